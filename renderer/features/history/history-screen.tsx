import { History } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { markedOf, type Cleanup, type Tally } from '../../../shared/clean.ts';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { EmptyState } from '../../ui/empty-state.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { loadCleanups, useHistory } from '../../state/history.ts';
import { leaveHistory } from '../../state/session.ts';
import { showStep, undoClean } from '../../state/work.ts';
import { cleanupTitle, companionsText } from '../../ui/text/clean-labels.ts';
import { dateText, facts } from '../../ui/text/labels.ts';
import { useShortcuts } from '../../ui/use-shortcuts.ts';
import { CleanupDetail } from './cleanup-detail.tsx';
import { HistorySearch, SearchResults } from './history-search.tsx';
import './history-screen.css';

function sumOf(tallies: Tally[]): Tally {
  const sum = (key: keyof Tally): number => tallies.reduce((all, one) => all + one[key], 0);
  return { files: sum('files'), bytes: sum('bytes'), freedBytes: sum('freedBytes') };
}

function Quarantine({ cleanups }: { cleanups: Cleanup[] }): ReactNode {
  const all = cleanups.map(({ quarantined }) => quarantined);
  const held = { ...sumOf(all), along: sumOf(all.flatMap(({ along }) => along ?? [])) };
  const marked = markedOf(held);
  if (held.files === 0) return null;
  return (
    <div className="quarantine-card card">
      <p>
        <strong>{message('history.in-quarantine')}</strong>{' '}
        <span className="muted">
          {facts(
            message('common.file-count', { count: marked.files }),
            formatBytes(marked.bytes),
            companionsText(held, 'plus'),
          )}
        </span>
      </p>
      <button className="button" onClick={() => showStep({ name: 'confirm-empty', cleanupId: null, held })}>
        {message('history.empty-the-quarantine')}
      </button>
    </div>
  );
}

function CleanupButton({ cleanup, current }: { cleanup: Cleanup; current: boolean }): ReactNode {
  const { id, state, files, undone, undoable, quarantined, started } = cleanup;
  const choose = (): void => useHistory.setState({ chosenId: id, search: '' });
  const offer = (event: MouseEvent): void => {
    choose();
    showContextMenu(event, [
      {
        label: message(
          cleanup.action === 'gather'
            ? 'gathering.undo'
            : cleanup.action === 'repair'
              ? 'repair.undo'
              : 'history.undo-this-clean-up',
        ),
        enabled: undoable > 0 && state !== 'running',
        run: () => undoClean(cleanup),
      },
      quarantined.files > 0 && {
        label: message('history.empty-from-quarantine'),
        run: () => showStep({ name: 'confirm-empty', cleanupId: id, held: quarantined }),
      },
    ]);
  };
  return (
    <button className="cleanup-item" aria-current={current} onClick={choose} onContextMenu={offer}>
      <strong>{cleanupTitle(cleanup)}</strong> <span className="muted small-text">{dateText(started)}</span>{' '}
      {state !== 'done' && <span className="badge warning">{message(`cleanup-state.${state}.badge`)}</span>}
      {undone > 0 && (
        <span className="badge">
          {undone >= files ? message('history.undone') : message('history.partly-undone')}
        </span>
      )}
    </button>
  );
}

function Content(): ReactNode {
  const { cleanups, problem, chosenId, search } = useHistory();
  const words = search.trim();
  if (problem !== null) return <LoadProblem problem={problem} retry={() => void loadCleanups()} />;
  if (!cleanups) return null;
  const chosen = cleanups.find(({ id }) => id === chosenId) ?? cleanups[0];
  if (!chosen) {
    return (
      <EmptyState
        icon={History}
        title={message('history.no-clean-ups-yet')}
        text={message('history.no-clean-ups-note')}
      />
    );
  }
  return (
    <>
      <nav className="cleanups" aria-label={message('history.clean-ups')}>
        <HistorySearch />
        <h2 className="caption">{message('history.clean-ups')}</h2>
        <div className="cleanup-items">
          {cleanups.map((cleanup) => (
            <CleanupButton key={cleanup.id} cleanup={cleanup} current={cleanup === chosen && !words} />
          ))}
        </div>
        <Quarantine cleanups={cleanups} />
      </nav>
      {words ? <SearchResults search={words} /> : <CleanupDetail key={chosen.id} cleanup={chosen} />}
    </>
  );
}

export function HistoryScreen(): ReactNode {
  useShortcuts({ escape: leaveHistory });
  return (
    <main className="history-screen">
      <Content />
    </main>
  );
}
