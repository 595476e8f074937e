import { Clock, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import type { RecentScan } from '../../../shared/review.ts';
import { attempt } from '../../ui/notify.ts';
import { forgetScan, loadRecent, openScan, useSession } from '../../state/session.ts';
import { dateText, facts, scanTitle } from '../../ui/text/labels.ts';
import './recent-scans.css';

const SHOWN_AT_FIRST = 4;

function outcome({ state, summary, now }: RecentScan): string {
  if (state !== 'done') return message(`scan-state.${state}`);
  if (!now) return message('start.cleaned-since');
  if (summary.groups === 0)
    return message(now.files < summary.files ? 'start.cleaned' : 'common.no-duplicates');
  // Not the count of groups, which is the report's: Review joins those of one photo.
  return now.markedBytes > 0
    ? message('start.can-go', { amount: formatBytes(now.markedBytes) })
    : message('start.to-review');
}

export function RecentScans(): ReactNode {
  const recent = useSession((session) => session.recent);
  const [all, setAll] = useState(false);
  useEffect(() => attempt(loadRecent), []);
  if (!recent?.length) return null;
  return (
    <section className="recent-scans" aria-label={message('start.recent-scans')}>
      <h2 className="caption">{message('start.recent-scans')}</h2>
      <ul className="card">
        {(all ? recent : recent.slice(0, SHOWN_AT_FIRST)).map((scan) => (
          <li key={scan.id}>
            <button className="entry" onClick={() => attempt(() => openScan(scan.id))}>
              <Clock size={18} />
              <span className="entry-text">
                <strong className="one-line">{scanTitle(scan)}</strong>
                <span className="one-line muted small-text">
                  {facts(
                    dateText(scan.started),
                    scan.now && message('common.file-count', { count: scan.now.files }),
                  )}
                </span>
              </span>
              <span className="muted">{outcome(scan)}</span>
            </button>
            <button
              className="button quiet icon"
              aria-label={message('start.forget-named', { name: scanTitle(scan) })}
              title={message('start.forget-this-scan')}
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
          {all ? message('start.show-fewer') : message('start.show-all', { count: recent.length })}
        </button>
      )}
    </section>
  );
}
