/** Planning and running a clean-up, and what can be done about earlier ones, for a caller that holds no session. */
import { existsSync } from 'node:fs';
import { basename, join, normalize, relative } from 'node:path';
import type {
  CleanOptions,
  Cleanup,
  Entry,
  Marks,
  Outcome,
  PlannedFile,
  Tally,
} from '../../../../shared/clean.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Skip } from '../../../../shared/scan.ts';
import type { Caller } from '../../base/control.ts';
import { BadCall, reasonOf } from '../../base/errors.ts';
import { absolutePath, lineage, realPath, toNative } from '../../base/paths.ts';
import { plannedFiles, type Plan } from '../../change/plan.ts';
import { commonFolder, readBounded, readReport, readReportFile } from '../../report/read/report.ts';
import type { ReadReport } from '../../report/read/values.ts';
import { listCleanups, listEntries, unsettledCleanups } from '../../store/journal/history.ts';
import type { Journal } from '../../store/journal/journal.ts';
import { LIBRARY_FILE, withLibrary } from '../../store/library.ts';
import { scannedFolders } from '../../store/scans/scans.ts';
import { runCleanJob, type JobSetting } from '../clean/thread.ts';
import { fromJournal } from './recovery.ts';

async function load(source: string): Promise<ReadReport> {
  try {
    return await readReport(await (source === '-' ? readBounded(process.stdin) : readReportFile(source)));
  } catch (error) {
    throw new BadCall(
      source === '-'
        ? reason('cannot-use-standard-input', { reason: reasonOf(error) })
        : reason('cannot-use-report', { source, reason: reasonOf(error) }),
    );
  }
}

/** `source` is a file, or `-` for standard input. */
export async function marksOfReport({ dataDir, notify }: Caller, source: string): Promise<Marks> {
  const { format, undecided, ...marks } = await load(source);
  const { roots, protect, groups } = marks;
  if (undecided > 0) notify(reason('report-undecided', { count: undecided }));
  if (roots.length > 0) return marks;

  // Spelled as a scan stores them, or its protected folders would be missed: Windows takes slashes too.
  const paths = groups.flatMap(({ files }) => files.map(({ path }) => normalize(path)));
  const mayBeStored = format === 'csv' && existsSync(join(dataDir, LIBRARY_FILE));
  const scanned =
    mayBeStored && (await withLibrary(dataDir, notify, async (library) => scannedFolders(library, paths)));
  if (scanned) return { ...scanned, groups };
  const common = commonFolder(paths);
  return { roots: common ? [common] : [], protect, groups };
}

export async function plan(
  setting: JobSetting,
  marks: Marks,
  options: CleanOptions,
  { dryRun }: { dryRun: boolean },
): Promise<{ plan: Plan; files: PlannedFile[] }> {
  const made = await runCleanJob('plan', { marks, options, rehearses: !dryRun }, setting);
  return { plan: made, files: plannedFiles(made) };
}

/** `refused` is all that was marked or planned and not done, with its cause. */
export async function clean(setting: JobSetting, plan: Plan): Promise<{ cleanup: Cleanup; refused: Skip[] }> {
  const cleanup = await runCleanJob('clean', plan, setting);
  return { cleanup, refused: await refusalsOf(setting, plan, cleanup) };
}

async function refusalsOf(caller: Caller, plan: Plan, cleanup: Cleanup): Promise<Skip[]> {
  const { id, state, error, files, refused, movedKeepers = 0 } = cleanup;
  const isComplete = files === plan.summary.files && movedKeepers === plan.summary.moves;
  const read = (journal: Journal): Entry[] => listEntries(journal, id, 0, isComplete ? refused : -1).rows;
  const entries = isComplete && refused === 0 ? [] : ((await fromJournal(caller, read)) ?? []);
  const cause =
    error ?? (state === 'cancelled' ? reason('cleanup-cancelled') : reason('drive-did-not-confirm'));
  const left = entries
    .filter((entry) => entry.state === 'refused' || entry.state === 'pending')
    .map(({ path, reason }) => ({ path, reason: reason ?? cause }));
  if (isComplete) return left;
  const byPath = new Map(entries.map((entry) => [entry.path, entry]));
  for (const { path, keeper, keeperMovesTo } of plannedFiles(plan)) {
    const entry = byPath.get(path);
    if (!entry) left.push({ path, reason: cause });
    else if (keeperMovesTo && entry.state === 'done' && !entry.keeperMovedTo && !byPath.has(keeper))
      left.push({
        path: keeper,
        reason: reason('keeper-not-moved', { name: basename(path), reason: cause }),
      });
  }
  return left;
}

/** The clean-up that was named, or else all, newest first. */
export async function history(caller: Caller, id: number | undefined): Promise<Cleanup[]> {
  const all = (await fromJournal(caller, listCleanups)) ?? [];
  const chosen = all.filter((cleanup) => id === undefined || cleanup.id === id);
  if (id !== undefined && chosen.length === 0) throw new BadCall(reason('no-such-cleanup', { id }));
  return chosen;
}

export async function entries(caller: Caller, id: number): Promise<Entry[]> {
  return (await fromJournal(caller, (journal) => listEntries(journal, id).rows)) ?? [];
}

interface UndoRequest {
  cleanupId: number;
  entryIds?: number[];
}

/** Without `id` or `files`, the latest clean-up that has something to undo. */
export async function planUndo(
  caller: Caller,
  id: number | undefined,
  files?: string[],
): Promise<UndoRequest[]> {
  const unsettled = (await fromJournal(caller, unsettledCleanups)) ?? [];
  const cleanups = (await history(caller, id)).filter(
    (cleanup) => cleanup.undoable > 0 || unsettled.includes(cleanup.id),
  );
  const [latest] = cleanups;
  if (!latest)
    throw new BadCall(id === undefined ? reason('nothing-to-undo') : reason('nothing-to-undo-in', { id }));
  if (!files) return [{ cleanupId: latest.id }];
  return (await fromJournal(caller, (journal) => requestsFor(journal, cleanups, files))) ?? [];
}

/** As the journal spells it. The file is gone, and its folder may be, so links are resolved above that. */
function journalPath(given: string): string {
  const path = absolutePath(given);
  const folder = [...lineage(path)].slice(1).find((above) => existsSync(toNative(above)));
  return folder ? join(realPath(folder), relative(folder, path)) : path;
}

/** Each file from the latest of these clean-ups that can bring it back. */
function requestsFor(journal: Journal, cleanups: Cleanup[], files: string[]): UndoRequest[] {
  const wanted = new Set(files.map(journalPath));
  // A file that is gone cannot be asked for its letter case, which Windows and macOS ignore.
  const spellings = new Map(
    process.platform === 'linux' ? [] : [...wanted].map((path) => [path.toLowerCase(), path]),
  );
  const take = (path: string): boolean =>
    wanted.delete(path) || wanted.delete(spellings.get(path.toLowerCase()) ?? '');
  const requests = cleanups.flatMap(({ id }) => {
    const entries = wanted.size > 0 ? listEntries(journal, id).rows : [];
    const entryIds = entries.filter(({ path, undoable }) => undoable && take(path)).map((entry) => entry.id);
    return entryIds.length > 0 ? [{ cleanupId: id, entryIds }] : [];
  });
  const [unknown] = wanted;
  if (unknown) throw new BadCall(reason('nothing-to-undo-for', { path: unknown }));
  return requests;
}

export function undo(setting: JobSetting, requests: UndoRequest[]): Promise<Outcome> {
  return inTurn(setting, requests, (request) => runCleanJob('undo', request, setting));
}

/** What lies in the quarantine, and from which clean-ups, oldest first. */
export async function planEmptying(
  caller: Caller,
  id: number | undefined,
): Promise<{ held: Tally; cleanupIds: number[] }> {
  const cleanups = (await history(caller, id)).filter(({ quarantined }) => quarantined.files > 0);
  return {
    held: total(cleanups.map(({ quarantined }) => quarantined)),
    cleanupIds: cleanups.map((cleanup) => cleanup.id).reverse(),
  };
}

/** By id, so that a clean-up made while the user was being asked is not emptied unseen. */
export function empty(setting: JobSetting, cleanupIds: number[]): Promise<Outcome> {
  return inTurn(setting, cleanupIds, (cleanupId) => runCleanJob('empty', { cleanupId }, setting));
}

async function inTurn<Step>(
  { control }: JobSetting,
  steps: Step[],
  run: (step: Step) => Promise<Outcome>,
): Promise<Outcome> {
  const outcomes: Outcome[] = [];
  for (const step of steps) if (!control.isCancelled()) outcomes.push(await run(step));
  const editedSidecars = outcomes.flatMap((outcome) => outcome.editedSidecars ?? []);
  return {
    ...total(outcomes),
    cancelled: control.isCancelled(),
    refused: outcomes.flatMap(({ refused }) => refused),
    ...(editedSidecars.length > 0 && { editedSidecars }),
  };
}

function total(tallies: Tally[]): Tally {
  const sum = (field: keyof Tally): number => tallies.reduce((so, tally) => so + tally[field], 0);
  return { files: sum('files'), bytes: sum('bytes'), freedBytes: sum('freedBytes') };
}
