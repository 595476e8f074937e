/** Copies files, verified and never overwriting. A copy gets its name only once it is whole. */
import { existsSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { basename, dirname, join, parse, relative } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { BackupResult, CopyOutcome } from '../../../../shared/backup.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, errorCode, reasonOf, UserError, type Notify } from '../../base/errors.ts';
import { childPath, lineage, toNative } from '../../base/paths.ts';
import type { Identity } from '../../files/identity/same-file.ts';
import { openJournal, type Journal } from '../../store/journal/journal.ts';
import {
  forgetCopies,
  readCopies,
  recordCopies,
  tryCopyLock,
  type CopyRow,
} from '../../store/journal/queries.ts';
import type { Watch } from '../../system/job.ts';
import { CHANGED, isRegular, isUntouched, stateOf, toState, type FileState } from '../../system/stat.ts';
import { inBatches } from '../batches.ts';
import { absentFolders, destinationTest, resolveDestination } from '../destination.ts';
import { discard, flushFolder, removeIfEmpty, renameNoReplace } from '../disk.ts';
import { openPlaces, type Places } from '../places.ts';
import { chunksOf, createReadBuffer, openForReading, readBack, writeChecked } from '../write-checked.ts';
import type { Operation } from './operation.ts';

const PROGRESS_MS = 150;

/** Copies the missing files of a check, and sets `copiedTo` on each. */
export async function copyMissing(
  { options: { sources }, missing }: BackupResult,
  folder: string,
  { control, onProgress }: Watch,
  { dataDir, notify }: { dataDir: string; notify: Notify },
): Promise<CopyOutcome> {
  const destination = resolveDestination(sources, folder);
  const places = openPlaces([]);
  const { identity } = places;
  const placeOf = layoutOf(sources);
  const checkFolder = destinationTest(identity, sources);
  const buffer = createReadBuffer();
  const outcome: CopyOutcome = { copied: 0, bytes: 0, refused: [], cancelled: false };
  const totalBytes = missing.reduce((sum, { size }) => sum + size, 0);
  const progress = {
    stage: reason('stage.copying'),
    files: 0,
    totalFiles: missing.length,
    bytes: 0,
    totalBytes,
  };
  let told = -Infinity;
  function advance(bytes: number): void {
    progress.bytes += bytes;
    if (performance.now() - told < PROGRESS_MS) return;
    told = performance.now();
    onProgress?.({ ...progress });
  }

  function intend(file: BackupResult['missing'][number]): CopyRow & { file: typeof file; target: string } {
    const target = join(destination, placeOf(file.path));
    const temporary = childPath(dirname(target), `.twinsift-${crypto.randomUUID()}.tmp`);
    return { file, target, temporary, volume: volumeOf(dirname(target), places) };
  }

  async function copyOne({ file, target, temporary }: ReturnType<typeof intend>): Promise<void> {
    const made = absentFolders(dirname(target));
    const bytesAfter = progress.bytes + file.size;
    let source: FileHandle | undefined;
    try {
      await control.yieldOrCancel();
      if (file.archive) throw new UserError(reason('member-not-copied'));
      // For each file, since a link inside the destination may lead back into the source.
      checkFolder(dirname(target));
      source = await openForReading(file.path);
      const state = toState(await source.stat({ bigint: true }));
      const task = { path: file.path, source, state, target, temporary, identity, buffer, control, advance };
      await copy.verify(task);
      await copy.apply(task);
      file.copiedTo = target;
      outcome.copied++;
      outcome.bytes += file.size;
    } catch (error) {
      made.forEach(removeIfEmpty);
      if (error instanceof Cancelled) return void (outcome.cancelled = true);
      outcome.refused.push({ path: file.path, reason: reasonOf(error) });
    } finally {
      await source?.close().catch(() => {});
    }
    progress.files++;
    advance(bytesAfter - progress.bytes);
  }

  const journal = openJournal(dataDir, notify);
  let release: (() => void) | undefined;
  try {
    recoverCopies(journal);
    while (!(release = tryCopyLock(journal, 'shared'))) await setTimeout(50);
    for (const batch of inBatches(missing, ({ size }) => size)) {
      const rows = batch.map(intend);
      try {
        recordCopies(journal, rows);
      } catch (error) {
        outcome.refused.push(...batch.map(({ path }) => ({ path, reason: reasonOf(error) })));
        continue;
      }
      for (const row of rows) if (!outcome.cancelled) await copyOne(row);
      // Those that were copied have had their folders flushed.
      const ended = rows.filter((row) => row.file.copiedTo === row.target || isCleared(row, journal, places));
      try {
        forgetCopies(journal, ended);
      } catch {
        // The copies may have filled the journal's disk. The next start finds nothing to remove.
      }
      if (outcome.cancelled) break;
    }
    return outcome;
  } finally {
    release?.();
    journal.close();
  }
}

interface CopyTask {
  path: string;
  /** The open file at `path`, and its state when it was opened. */
  source: FileHandle;
  state: FileState;
  target: string;
  temporary: string;
  identity: Identity;
  buffer: Buffer;
  control: Control;
  advance: (bytes: number) => void;
  /** Set by `verify`: a copy from an earlier run is as good as a new one. */
  isThere?: boolean;
}

/** It has no `undo`: a copy may be the only backup by then. */
const copy: Operation<CopyTask, CopyRow, Promise<void>> = {
  async verify(task) {
    const { path, state, target, identity, buffer, control } = task;
    const there = stateOf(target);
    if (!there) return;
    task.isThere =
      isRegular(there) &&
      there.size === state.size &&
      identity.compare({ ...state, path }, { ...there, path: target }) === 'different' &&
      (await readBack(target, buffer, control)) === (await readBack(path, buffer, control));
    if (!task.isThere) throw new UserError(reason('target-occupied', { path: target }));
  },
  async apply({ path, source, state, target, temporary, buffer, control, advance, isThere }) {
    if (isThere) return;
    try {
      await writeChecked(temporary, chunksOf(source, buffer, control), state, { buffer, control, advance });
      if (!isUntouched(state, stateOf(path))) throw new UserError(CHANGED);
      renameNoReplace(temporary, target);
    } finally {
      discard(temporary);
    }
    // The name must outlast a power cut too.
    flushFolder(dirname(target));
  },
  recover({ temporary }) {
    if (!stateOf(temporary)) return;
    discard(temporary);
    flushFolder(dirname(temporary));
  },
};

/** Removes the temporary files of copies that were killed, unless one is running now. */
export function recoverCopies(journal: Journal): void {
  const release = readCopies(journal).length > 0 && tryCopyLock(journal, 'exclusive');
  if (!release) return;
  try {
    const places = openPlaces([]);
    forgetCopies(
      journal,
      readCopies(journal).filter((row) => isCleared(row, journal, places)),
    );
  } finally {
    release();
  }
}

/** Removes the row's temporary file. False if its drive is away or refuses: then the next start tries again. */
function isCleared(row: CopyRow, journal: Journal, places: Places): boolean {
  try {
    copy.recover(row, journal);
    return places.isPluggedIn({ path: row.temporary, volume: row.volume });
  } catch (error) {
    return errorCode(error) === 'ENAMETOOLONG';
  }
}

function volumeOf(folder: string, places: Places): string {
  try {
    return places.volume([...lineage(folder)].find((above) => existsSync(toNative(above))) ?? folder);
  } catch {
    // The copy will fail too, and give the reason.
    return parse(folder).root;
  }
}

/** Returns what gives a file's place below the destination. Each source becomes a folder of its own name. */
function layoutOf(sources: string[]): (path: string) => string {
  const names = new Map<string, string>();
  const taken = new Set<string>();
  // The destination may not tell letter cases or forms of an accent apart.
  const fold = (name: string): string => name.normalize().toLowerCase();
  for (const source of sources) {
    const own = basename(source) || source.replace(/\W/g, '') || 'drive';
    const state = stateOf(source);
    const end = state && isRegular(state) ? /(?<=.)(?=\.[^.]*$)|$/ : /$/;
    let name = own;
    for (let number = 2; taken.has(fold(name)); number++) name = own.replace(end, ` (${number})`);
    taken.add(fold(name));
    names.set(source, name);
  }
  return (path) => {
    const source = [...lineage(path)].findLast((above) => names.has(above)) ?? path;
    return join(names.get(source) ?? '', relative(source, path));
  };
}
