import { Archive, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { archiveLine } from '../../../shared/archive-wording.ts';
import { message } from '../../../shared/messages/message.ts';
import type { Scan } from '../../../shared/scan.ts';
import { startScan } from '../../state/session.ts';
import { attempt } from '../../ui/notify.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import './banner.css';

const MOST_LINES = 5;

/** What each archive adds, or the offer to look inside. */
export function ArchiveNotice({ scan }: { scan: Scan }): ReactNode {
  const { archives = [], archivesNotOpened } = scan.summary;
  const [dismissed, setDismissed] = useState<number>();
  if (dismissed === scan.id || (archives.length === 0 && !archivesNotOpened)) return null;
  const lines = archives.map((tally) => (
    <span key={tally.path} style={{ display: 'block' }} title={visibleText(tally.path)}>
      <strong>{visibleText(nameOf(tally.path))}</strong> · {archiveLine(tally)}
    </span>
  ));
  return (
    <section className="banner calm" aria-label={message('archive.heading')}>
      <Archive size={18} />
      <p role="status">
        {archivesNotOpened
          ? message('archive.not-opened', { count: archivesNotOpened })
          : lines.slice(0, MOST_LINES)}
        {lines.length > MOST_LINES && message('archive.more', { count: lines.length - MOST_LINES })}
      </p>
      {archivesNotOpened && (
        <button
          className="button"
          onClick={() => attempt(() => startScan({ ...scan.options, archives: true }))}
        >
          {message('archive.look-inside')}
        </button>
      )}
      <button
        className="button quiet icon"
        aria-label={message('common.dismiss')}
        title={message('common.dismiss')}
        onClick={() => setDismissed(scan.id)}
      >
        <X size={16} />
      </button>
    </section>
  );
}
