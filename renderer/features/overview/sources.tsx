import type { ReactNode } from 'react';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { showOnly, showView } from '../../state/review.ts';
import { isBelow, nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { useWaste } from './use-waste.ts';
import './sources.css';

const SHOWN = 5;

/** What each of the scanned folders gives up. Of a single folder, each folder in it. */
export function Sources({ overview }: { overview: ScanOverview }): ReactNode {
  const { roots } = overview.scan.options;
  const { map } = useWaste(overview, null, roots.length === 1);
  // A folder that gives up nothing is worth saying too: it may be the library.
  const spared =
    map?.folder === null && roots.length <= SHOWN
      ? roots.filter((root) => !map.parts.some(({ path }) => path !== null && isBelow(root, path)))
      : [];
  const parts = [...(map?.parts ?? []), ...spared.map((path) => ({ path, bytes: 0, files: 0 }))];
  const shown = parts.length > SHOWN ? parts.slice(0, SHOWN - 1) : parts;
  const rest = parts.slice(shown.length);
  const sum = (field: 'bytes' | 'files'): number => rest.reduce((all, part) => all + part[field], 0);
  const rows = rest.length > 0 ? [...shown, { path: null, bytes: sum('bytes'), files: sum('files') }] : shown;
  const most = Math.max(1, ...rows.map(({ bytes }) => bytes));
  return (
    <section className="sources" aria-label={message('sum-up.sources')}>
      <h3 className="caption">{message('sum-up.sources')}</h3>
      <ul>
        {rows.map(({ path, bytes, files }, at) => (
          <li key={at}>
            <button
              title={path === null ? undefined : visibleText(path)}
              onClick={() => (path === null ? showView('overview') : showOnly({ folder: path }))}
            >
              <strong className="one-line">
                {path === null ? message('overview.smaller-folders') : nameOf(path)}
              </strong>{' '}
              <span className="muted small-text">
                {files === 0
                  ? message('sum-up.keeps-all')
                  : `${message('common.file-count', { count: files })} · ${formatBytes(bytes)}`}
              </span>
              <span className="source-bar">
                <i style={{ width: `${(100 * bytes) / most}%` }} />
              </span>
            </button>
          </li>
        ))}
      </ul>
    </section>
  );
}
