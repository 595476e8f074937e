import { CircleCheck, CircleDashed, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { GatherAccount } from '../../../shared/gather-view.ts';
import { verdictText } from '../../../shared/gather-wording.ts';
import type { SourceVerdict } from '../../../shared/gather.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { Callout } from '../../ui/callout.tsx';
import { cleanupStateText } from '../../ui/text/clean-labels.ts';
import { sentence } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';

const SHOWN_AT_ONCE = 50;
const MOST_NOTES = 5;
const ICONS = { safe: CircleCheck, afterwards: CircleDashed, keep: TriangleAlert };

function Verdict({ source, dryRun }: { source: SourceVerdict; dryRun: boolean }): ReactNode {
  const { path, files, left, safeToDelete, safeAfterwards } = source;
  const state = safeToDelete ? 'safe' : safeAfterwards ? 'afterwards' : 'keep';
  const Icon = ICONS[state];
  return (
    <li className="card source-verdict" data-state={state}>
      <Icon size={20} />
      <div>
        <p title={visibleText(path)}>
          <strong>{nameOf(path)}</strong>{' '}
          <span className="muted small-text">{message('common.file-count', { count: files })}</span>
        </p>
        <p className="small-text">
          {dryRun && left > 0
            ? message('gathering.will-be-left', { count: left })
            : visibleText(verdictText(source))}
        </p>
      </div>
    </li>
  );
}

/** Whether each source can go, and all that bears on it. */
export function Verdicts({ account }: { account: GatherAccount }): ReactNode {
  const { dryRun, summary, notes, cleanup } = account;
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  const sources = account.sources.toSorted((a, b) => Number(a.safeAfterwards) - Number(b.safeAfterwards));
  const lines = [
    summary.sidecars > 0 &&
      message(dryRun ? 'gather.will-write' : 'gather.wrote', { count: summary.sidecars }),
    summary.betterVersions > 0 && message('gather.better-versions', { count: summary.betterVersions }),
    summary.renamed > 0 && message('gather.renamed', { count: summary.renamed }),
    summary.undated > 0 && message('gather.undated', { count: summary.undated }),
    ...notes.slice(0, MOST_NOTES).map((note) => sentence(visibleText(word(note)))),
    notes.length > MOST_NOTES && message('gathering.more-notes', { count: notes.length - MOST_NOTES }),
    message('gathering.sources-untouched'),
  ];
  return (
    <section className="gather-verdicts" aria-label={message('gathering.verdicts')} tabIndex={0}>
      {cleanup && cleanup.state !== 'done' && <Callout tone="warning">{cleanupStateText(cleanup)}</Callout>}
      <h3 className="caption">{message('gathering.verdicts')}</h3>
      <ul>
        {sources.slice(0, shown).map((source) => (
          <Verdict key={source.path} source={source} dryRun={dryRun} />
        ))}
      </ul>
      {sources.length > shown && (
        <button className="button small" onClick={() => setShown(shown + SHOWN_AT_ONCE)}>
          {message('common.show-more', { count: sources.length - shown })}
        </button>
      )}
      {lines.map(
        (line, at) =>
          line && (
            <p key={at} className="muted small-text">
              {line}
            </p>
          ),
      )}
    </section>
  );
}
