import { Clock, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { countOf, formatBytes } from '../../../shared/format.ts';
import type { Scan, ScanState } from '../../../shared/scan.ts';
import { attempt } from '../../ui/notify.ts';
import { forgetScan, loadRecent, openScan, useSession } from '../../state/session.ts';
import { dateText, facts, scanTitle } from '../../ui/text/labels.ts';
import './recent-scans.css';

const SHOWN_AT_FIRST = 4;
const UNFINISHED: Record<Exclude<ScanState, 'done'>, string> = {
  running: 'Still running',
  cancelled: 'Cancelled',
  failed: 'Failed',
  interrupted: 'Interrupted',
};

function outcome({ state, summary }: Scan): string {
  if (state !== 'done') return UNFINISHED[state];
  return summary.groups === 0
    ? 'No duplicates'
    : facts(
        countOf(summary.groups, 'group'),
        summary.reclaimableBytes > 0 ? formatBytes(summary.reclaimableBytes) : null,
      );
}

export function RecentScans(): ReactNode {
  const recent = useSession((session) => session.recent);
  const [all, setAll] = useState(false);
  useEffect(() => attempt(loadRecent), []);
  if (!recent?.length) return null;
  return (
    <section className="recent-scans" aria-label="Recent scans">
      <h2 className="caption">Recent scans</h2>
      <ul className="card">
        {(all ? recent : recent.slice(0, SHOWN_AT_FIRST)).map((scan) => (
          <li key={scan.id}>
            <button className="entry" onClick={() => attempt(() => openScan(scan.id))}>
              <Clock size={18} />
              <span className="entry-text">
                <strong className="one-line">{scanTitle(scan)}</strong>
                <span className="one-line muted small-text">
                  {facts(dateText(scan.started), countOf(scan.summary.files, 'file'))}
                </span>
              </span>
              <span className="muted">{outcome(scan)}</span>
            </button>
            <button
              className="button quiet icon"
              aria-label={`Forget the scan of ${scanTitle(scan)}`}
              title="Forget this scan. Your files stay as they are."
              disabled={scan.state === 'running'}
              onClick={() => attempt(() => forgetScan(scan.id))}
            >
              <X size={16} />
            </button>
          </li>
        ))}
      </ul>
      {recent.length > SHOWN_AT_FIRST && (
        <button className="button quiet small" onClick={() => setAll(!all)}>
          {all ? 'Show fewer' : `Show all ${countOf(recent.length, 'scan')}`}
        </button>
      )}
    </section>
  );
}
