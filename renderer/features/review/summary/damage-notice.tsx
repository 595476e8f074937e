import { useEffect, useState, type ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { Scan } from '../../../../shared/scan.ts';
import { checkScanned } from '../../../state/check.ts';
import { bridge } from '../../../ui/bridge.ts';
import { Callout } from '../../../ui/callout.tsx';
import { attempt } from '../../../ui/notify.ts';

/** A scan meets damage only by chance, so this leads to the job that looks for it. */
export function DamageNotice({ scan: { id, state, options } }: { scan: Scan }): ReactNode {
  const [metIn, setMetIn] = useState<number>();
  useEffect(() => {
    if (state !== 'running')
      attempt(async () =>
        setMetIn((await bridge.request('scan-met-damage', { scanId: id })) ? id : undefined),
      );
  }, [id, state]);
  if (metIn !== id) return null;
  return (
    <Callout tone="warning">
      <p className="summary-notice">
        {message('checking.scan-met-damage')}{' '}
        <button className="button small" onClick={() => checkScanned(options.roots, options.protect)}>
          {message('check.title')}
        </button>
      </p>
    </Callout>
  );
}
