import { useEffect, useState, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { CacheSize } from '../../../shared/settings.ts';
import { bridge } from '../../ui/bridge.ts';
import { messageOf } from '../../ui/notify.ts';

function sizeLine({ hashes, previews }: CacheSize): string {
  if (hashes + previews === 0) return message('settings.the-cache-is-empty');
  return message('settings.cache-size', { hashes, previews });
}

export function CacheSetting(): ReactNode {
  const [size, setSize] = useState<CacheSize>();
  const [clearing, setClearing] = useState(false);
  const [problem, setProblem] = useState<string>();
  const fail = (error: unknown): void => setProblem(messageOf(error));
  useEffect(() => void bridge.request('get-cache-size').then(setSize, fail), []);

  const idle = clearing || (size !== undefined && size.hashes + size.previews === 0);
  function clear(): void {
    if (idle) return;
    setClearing(true);
    setProblem(undefined);
    bridge
      .request('clear-cache')
      .then(() => bridge.request('get-cache-size'))
      .then(setSize, fail)
      .finally(() => setClearing(false));
  }

  return (
    <div className="setting-line">
      <div role="status">
        <p>
          {size ? sizeLine(size) : problem ? message('settings.size-unknown') : message('settings.measuring')}
        </p>
        <p className={problem ? 'problem small-text' : 'muted small-text'}>
          {problem ?? message('settings.clear-cache-note')}
        </p>
      </div>
      {/* Not `disabled`, which would drop the keyboard's focus. */}
      <button className="button" aria-disabled={idle} onClick={clear}>
        {clearing ? message('settings.clearing') : message('settings.clear-cache')}
      </button>
    </div>
  );
}
