import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { word } from '../../../shared/reason.ts';
import type { Scan, ScanState } from '../../../shared/scan.ts';
import { attempt } from '../../ui/notify.ts';
import { refreshOverview, startScan } from '../../state/session.ts';
import { facts } from '../../ui/text/labels.ts';
import './banner.css';

const GO_ON = 'There may be more copies. Scanning again picks up the work already done.';
const TEXTS: Record<Exclude<ScanState, 'done'>, [what: string, next: string]> = {
  running: ['This scan is still running elsewhere.', 'You see what it has found so far.'],
  cancelled: ['This scan was cancelled.', GO_ON],
  interrupted: ['This scan was interrupted.', GO_ON],
  failed: ['This scan failed.', 'Your files were not changed.'],
};

export function UnfinishedBanner({ scan }: { scan: Scan }): ReactNode {
  if (scan.state === 'done') return null;
  const [what, next] = TEXTS[scan.state];
  return (
    <section className="banner" aria-label="Unfinished scan">
      <TriangleAlert size={18} />
      <p role="status">
        <strong>{what}</strong> {facts(scan.error && word(scan.error), next)}
      </p>
      {scan.state === 'running' ? (
        <button className="button" onClick={() => attempt(refreshOverview)}>
          Refresh
        </button>
      ) : (
        <button className="button" onClick={() => attempt(() => startScan(scan.options))}>
          Scan again
        </button>
      )}
    </section>
  );
}
