import { Undo2 } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Entry, ListedEntry } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { undoClean } from '../../state/work.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { FileList, type ListedFile } from '../../ui/file-list.tsx';
import { FilePager, FILES_A_PAGE } from '../../ui/file-pager.tsx';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { companionNote, entryLabel } from '../../ui/text/clean-labels.ts';
import { dateText, facts, sentence } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { usePages, type LoadPage } from '../../ui/use-pages.ts';
import { showHistory } from '../../state/history.ts';

function listed(entry: ListedEntry, isDated: boolean): ListedFile {
  const { path, keeper, size, state, reason, stored, keeperMovedTo, previewId, cleanup, companions } = entry;
  // Any file of a family brings back the rest, and a companion may be all that is still away.
  const undoable = [entry, ...companions].find((one) => one.undoable);
  const undo = (): void => undoable && undoClean(cleanup, [undoable.id]);
  const noteOf = (companion: Entry): string =>
    facts(
      companionNote(companion),
      companion.state === state ? '' : entryLabel(companion, cleanup.action),
      companion.reason && companion.reason !== reason ? sentence(word(companion.reason)) : '',
    );
  return {
    ...{ path, size, reason, previewId },
    keeper: state === 'refused' ? undefined : keeper,
    keeperLabel:
      cleanup.action === 'gather'
        ? message('gathering.from')
        : cleanup.action === 'repair'
          ? message('repair.from-label')
          : undefined,
    stored: state === 'done' && stored ? stored : undefined,
    notes: [
      keeperMovedTo &&
        message(entry.isKeeperCopied ? 'history.keeper-copied' : 'history.keeper-moved', {
          path: keeperMovedTo,
        }),
      entry.isCompanion && message('history.companion'),
      ...companions.map(noteOf),
    ],
    onContextMenu: (event) =>
      showContextMenu(event, [
        { label: message('history.undo-this-file'), enabled: undoable !== undefined, run: undo },
      ]),
    after: (
      <>
        {isDated && (
          <button
            className="button quiet small"
            title={message('history.show-clean-up')}
            onClick={() => showHistory(cleanup.id)}
          >
            {dateText(cleanup.started)}
          </button>
        )}
        <span className={state === 'refused' ? 'badge warning' : 'badge'}>
          {entryLabel(entry, cleanup.action)}
        </span>
        {undoable && (
          <button
            className="button small"
            aria-label={message('history.undo-path', { path: visibleText(path) })}
            onClick={undo}
          >
            <Undo2 size={14} /> {message('common.undo')}
          </button>
        )}
      </>
    ),
  };
}

interface Props {
  label: string;
  load: LoadPage<ListedEntry>;
  /** When it changes, the entries are loaded again. */
  version: unknown;
  /** For entries of several clean-ups: each says when its own was. */
  isDated?: boolean;
  /** Stands above the list, once it is known how many there are. */
  heading?: (total: number) => ReactNode;
}

export function EntryList({ label, load, version, isDated = false, heading }: Props): ReactNode {
  const { rows, total, problem, retry, show, edition } = usePages(load, version);
  const [turned, setTurned] = useState({ edition, first: 0 });
  const first = turned.edition === edition ? turned.first : 0;
  useEffect(() => show(first, first + FILES_A_PAGE - 1), [show, first]);

  if (problem !== null) return <LoadProblem problem={problem} retry={retry} />;
  const entries = Array.from({ length: FILES_A_PAGE }, (_, at) => rows.get(first + at) ?? []).flat();
  return (
    <>
      {total !== null && heading?.(total)}
      <FilePager offset={first} total={total ?? 0} onTurn={(to) => setTurned({ edition, first: to })} />
      <FileList
        key={`${edition} ${first}`}
        label={label}
        files={entries.map((entry) => listed(entry, isDated))}
      />
    </>
  );
}
