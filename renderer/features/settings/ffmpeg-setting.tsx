import { useEffect, useRef, useState, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { FfmpegStatus } from '../../../shared/settings.ts';
import { useSession } from '../../state/session.ts';
import { askSettings, useSettings } from '../../state/settings.ts';
import { bridge } from '../../ui/bridge.ts';
import { markup } from '../../ui/markup.ts';
import { attempt } from '../../ui/notify.ts';
import { visibleText } from '../../ui/text/path-parts.ts';

function Status({ status: { path, named, source, install } }: { status: FfmpegStatus }): ReactNode {
  const program = path ?? named;
  if (program === null) {
    return (
      <div>
        <p>{message('ffmpeg.not-installed')}</p>
        <p className="settings-path muted small-text">
          {markup('ffmpeg.install', { command: <code>{word(install)}</code> })}
        </p>
      </div>
    );
  }
  return (
    <div>
      <p className="settings-path">{visibleText(program)}</p>
      {!path && <p className="problem small-text">{message('ffmpeg.unusable')}</p>}
      <p className="muted small-text">{message(`ffmpeg-source.${source}`)}</p>
    </div>
  );
}

export function FfmpegSetting(): ReactNode {
  const chosen = useSettings((settings) => settings.ffmpeg);
  const [status, setStatus] = useState<FfmpegStatus>();
  useEffect(() => {
    const look = (): void => attempt(async () => setStatus(await bridge.request('get-ffmpeg')));
    look();
    // The user may have been away to install it.
    window.addEventListener('focus', look);
    return () => window.removeEventListener('focus', look);
  }, [chosen]);
  const line = useRef<HTMLDivElement>(null);
  const isMissing = status?.path === null;
  useEffect(() => {
    // The scan on screen went without it, and its notice leads here.
    if (isMissing && useSession.getState().overview?.scan.summary.withoutFfmpeg)
      line.current?.scrollIntoView({ block: 'center' });
  }, [isMissing]);
  const ask = (request: 'choose-ffmpeg' | 'forget-ffmpeg'): void =>
    void askSettings(() => bridge.request(request));
  return (
    <div ref={line} className="setting-line">
      {status ? <Status status={status} /> : <p className="muted">{message('ffmpeg.looking')}</p>}
      {chosen && (
        <button className="button" onClick={() => ask('forget-ffmpeg')}>
          {message('ffmpeg.find-automatically')}
        </button>
      )}
      <button
        className="button"
        disabled={status?.source === 'environment'}
        onClick={() => ask('choose-ffmpeg')}
      >
        {message('ffmpeg.choose-ffmpeg')}
      </button>
    </div>
  );
}
