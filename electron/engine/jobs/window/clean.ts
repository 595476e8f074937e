/** The window's plans, clean-ups and History. Whatever changes a file or the journal runs on the clean-up thread. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ListedEntry, Marks } from '../../../../shared/clean.ts';
import type { Handlers } from '../../../../shared/ipc.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Page } from '../../../../shared/review.ts';
import { isFileUse } from '../../../../shared/scan.ts';
import { createControl, type Control } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import type { Plan } from '../../change/plan.ts';
import { isLive, MARKED } from '../../rules/marks.ts';
import { readTransaction } from '../../store/database.ts';
import { listCleanups } from '../../store/journal/history.ts';
import { JOURNAL_FILE, openJournal, type Journal } from '../../store/journal/journal.ts';
import { listMarkedEntries, searchEntries } from '../../store/journal/listing.ts';
import { hasUnfinished } from '../../store/journal/queries.ts';
import type { Library } from '../../store/library.ts';
import { readChoice, shownGroups } from '../../store/review/choices.ts';
import { foldersOf, getScan } from '../../store/scans/scans.ts';
import { runCleanJob, type JobSetting } from '../clean/thread.ts';
import { applyCleanups } from '../review/apply-cleanups.ts';
import { previewOf } from './plan-preview.ts';
import type { Activity, Session } from './session.ts';

/** The input of a clean-up, as plain data. Groups without marks are in it too: a companion that they keep must stay. */
export function readMarks(library: Library, scanId: number): Marks {
  const { state, options } = getScan(library, scanId);
  if (state === 'running') throw new UserError(reason('cleanup-waits-for-scan'));
  const groups = readTransaction(library, () =>
    shownGroups(library, scanId).flatMap((id) => {
      const choice = readChoice(library, id);
      if (!choice) return [];
      const { match, marks, keeper, place } = choice;
      const files = [...new Set([keeper, ...marks.keys()])]
        .filter((index) => isLive(marks[index]))
        .map((index) => {
          const file = choice.files[index]!;
          const { path, size, modified, changed, protected: guarded } = file;
          const { usedBy, otherNames, damaged, quality, edits } = file.ties ?? {};
          return {
            path,
            size,
            modified,
            changed,
            protected: guarded,
            keep: marks[index] !== MARKED,
            ...(index === place && { givesPlace: true }),
            ...(usedBy && { usedBy }),
            ...(otherNames && { otherNames }),
            ...(damaged && { damaged }),
            ...(quality !== undefined && { quality, edited: edits !== undefined }),
            ...(usedBy && !usedBy.every(isFileUse) && { inCatalog: true }),
          };
        });
      return [{ match, files }];
    }),
  );
  return { ...foldersOf(options), groups };
}

type Cleaning =
  | 'plan-clean'
  | 'start-clean'
  | 'cancel-work'
  | 'list-cleanups'
  | 'list-entries'
  | 'search-history'
  | 'undo-clean'
  | 'empty-quarantine';

const NO_ENTRIES: Page<ListedEntry> = { total: 0, rows: [] };

function withPictures({ total, rows }: Page<ListedEntry>, { previewIdOf }: Session): Page<ListedEntry> {
  const pictured = (entry: ListedEntry): ListedEntry => {
    const { state, path, stored, keeper, keeperMovedTo } = entry;
    // Another file may have come to the path that a removed one left.
    const isRemoved = entry.cleanup.action !== 'gather' && (state === 'done' || state === 'emptied');
    const own = isRemoved && entry.cleanup.action !== 'repair' ? stored : path;
    const [first, ...orElse] = [own, keeperMovedTo, keeper].flatMap((place) => place || []);
    return first === undefined
      ? entry
      : { ...entry, previewId: previewIdOf(first, { orElse, edition: entry.id }) };
  };
  return { total, rows: rows.map(pictured) };
}

/** The one plan, clean-up, undo or emptying that the window may have running. */
export function cleaning(session: Session): Activity<Handlers<Cleaning>> {
  const { dataDir, notify } = session;
  let running: { control: Control; isPlan: boolean; ended: Promise<unknown> } | undefined;
  let shown: { id: number; plan: Plan } | undefined;
  let plans = 0;
  let recovering: Promise<void> | undefined;
  const hasJournal = (): boolean => existsSync(join(dataDir, JOURNAL_FILE));

  // If the library cannot take the results now, the next request for that scan tries again and reports it.
  const updateLibrary = (): Promise<void> => session.use(applyCleanups).catch(() => {});

  function recover(): Promise<void> {
    const setting = { dataDir, control: createControl(), notify, onProgress() {} };
    return (recovering ??= runCleanJob('recover', undefined, setting)
      .then(updateLibrary)
      .finally(() => (recovering = undefined)));
  }
  // If this fails, History tries again and shows why.
  if (hasJournal()) recover().catch(() => {});

  async function stop(): Promise<void> {
    running?.control.cancel();
    await running?.ended;
  }

  async function run<Result>(job: (setting: JobSetting) => Promise<Result>, isPlan = false): Promise<Result> {
    // A plan that is still being made is for a choice that the user has since changed.
    while (running?.isPlan) await stop();
    if (running) throw new UserError(reason('cleanup-running'));
    const control = createControl();
    const result = job({
      dataDir,
      control,
      notify,
      onProgress: (progress) => session.emit('work-progress', progress),
    });
    const ended = Promise.allSettled([result])
      .then(() => (isPlan ? undefined : updateLibrary()))
      .then(() => (running = undefined));
    running = { control, isPlan, ended };
    await ended;
    return result;
  }

  function inJournal<Result>(read: (journal: Journal) => Result): Result {
    const journal = openJournal(dataDir, notify);
    try {
      return read(journal);
    } finally {
      journal.close();
    }
  }

  async function readHistory<Result>(read: (journal: Journal) => Result, empty: Result): Promise<Result> {
    if (!hasJournal()) return empty;
    // A command may have been killed since the start, or a drive plugged in again.
    const isChanging = running !== undefined && !running.isPlan;
    if (recovering || (!isChanging && inJournal(hasUnfinished))) await recover();
    return inJournal(read);
  }

  return {
    async stop() {
      await Promise.allSettled([stop(), recovering]);
    },
    isBusy: () => running !== undefined,
    handlers: {
      async 'plan-clean'({ scanId, ...options }) {
        const marks = await session.useScan(scanId, (library) => readMarks(library, scanId));
        shown = {
          plan: await run(
            (setting) => runCleanJob('plan', { marks, options, rehearses: true }, setting),
            true,
          ),
          id: ++plans,
        };
        return previewOf(shown.id, shown.plan, session);
      },
      'start-clean'({ planId }) {
        if (shown?.id !== planId) throw new UserError(reason('plan-outdated'));
        const { plan } = shown;
        shown = undefined;
        return run((setting) => runCleanJob('clean', plan, setting));
      },
      'undo-clean': (argument) => run((setting) => runCleanJob('undo', argument, setting)),
      'empty-quarantine': (argument) => run((setting) => runCleanJob('empty', argument, setting)),
      'cancel-work': stop,
      'list-cleanups': () => readHistory(listCleanups, []),
      'list-entries': ({ cleanupId, offset, limit }) =>
        readHistory(
          (journal) => withPictures(listMarkedEntries(journal, cleanupId, offset, limit), session),
          NO_ENTRIES,
        ),
      'search-history': ({ search, offset, limit }) =>
        readHistory(
          (journal) => withPictures(searchEntries(journal, search, offset, limit), session),
          NO_ENTRIES,
        ),
    },
  };
}
