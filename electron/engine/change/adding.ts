/**
 * Adds files to a library, a batch at a time: the intent is journalled, each file is written under a temporary name and
 * read back, its hash is journalled, and only then does it get its name. Nothing is overwritten.
 */
import { randomBytes } from 'node:crypto';
import { dirname } from 'node:path';
import type { Metadata } from '../../../shared/metadata.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { memoize } from '../base/collections.ts';
import type { Control } from '../base/control.ts';
import { Cancelled, errorCode, reasonOf, UserError } from '../base/errors.ts';
import { childPath } from '../base/paths.ts';
import { NO_FILE, record, type Journal, type JournalEntry } from '../store/journal/journal.ts';
import { recordIntents, type Origin } from '../store/journal/origins.ts';
import { realFolder, stateOf, type FileState } from '../system/stat.ts';
import { flushEnded, inBatches } from './batches.ts';
import { absentFolders } from './destination.ts';
import { discard, renameNoReplace } from './disk.ts';
import { driveRecorder } from './drives.ts';
import { removeMadeFolders } from './operations/add-file.ts';
import { writeSidecars } from './operations/write-sidecar.ts';
import { openPlaces } from './places.ts';
import { createReadBuffer, writeChecked } from './write-checked.ts';

export interface Addition {
  target: string;
  /** The file that History names as its source. */
  from: string;
  origins: Origin[];
  size: number;
  /** Undo takes the files of one family back together. */
  family: number;
  isCompanion: boolean;
  /** The hash that the plan relied on, if it knew one. */
  hash?: string | undefined;
  /** Set once it is in the library and on the disk, or has failed. */
  result?: 'done' | Reason;
  /** Why its content may never come. */
  cause?: Reason | undefined;
}

export interface Content {
  /** `buffer` is this file's to use until its last chunk has been taken. */
  chunks(buffer: Buffer): AsyncIterable<Buffer> | Iterable<Buffer>;
  like: Pick<FileState, 'mode' | 'atime' | 'mtime'>;
  /** It must be read to its end before the next is asked for. */
  isStream?: boolean;
}

/** Facts for a sidecar that the library already has, with that sidecar and its owner as the plan saw them. */
export interface Amendment {
  addition: Addition;
  facts: Metadata;
  before: FileState;
  keeper: string;
  keeperState: FileState;
}

export interface Adding {
  journal: Journal;
  cleanup: number;
  /** The library, or the nearest folder above it that exists, and that folder's device when the plan was made. */
  base: { path: string; device: bigint };
  control: Control;
  advance: (files: number, bytes: number) => void;
}

/** A drive confirms several flushes at the price of one. */
const LANES = 8;
/** After one of these, every further file would fail too. */
const HOPELESS = ['ENOSPC', 'EDQUOT', 'EROFS'];

function entryMaker({ journal, cleanup, base }: Adding): (addition: Addition) => JournalEntry {
  const places = openPlaces([]);
  const drives = driveRecorder(journal, places);
  return ({ target, from, size, family, isCompanion }) => {
    const volume = places.volume(base.path);
    const temporary = childPath(dirname(target), `.twinsift-${randomBytes(6).toString('hex')}.tmp`);
    return {
      ...{ ...NO_FILE, cleanup, action: 'gather', state: 'intended', family, companion: isCompanion },
      ...{ path: target, keeper: from, aside: temporary, temporary, size, volume },
      drive: drives.changing(volume, base.path),
    };
  };
}

/** A link that was put in since the plan could lead out of the library. */
function checkReal(folder: string): void {
  const existing = dirname(absentFolders(folder).at(-1) ?? childPath(folder, 'file'));
  if (realFolder(existing) !== existing)
    throw new UserError(reason('gather.folder-is-link', { path: existing }));
}

/** `contents` gives some or all of `additions`, best in their order. Throws only for Cancel, or if the journal fails. */
export async function addFiles(
  adding: Adding,
  additions: Addition[],
  contents: AsyncIterable<[Addition, Content]> | Iterable<[Addition, Content]>,
): Promise<void> {
  const { journal, base, control, advance } = adding;
  const entryFor = entryMaker(adding);
  const batchOf = new Map<Addition, Addition[]>();
  for (const batch of inBatches(additions, ({ size }) => size))
    for (const one of batch) batchOf.set(one, batch);
  const open = new Map<Addition, JournalEntry>();
  const lanes = new Set<Promise<void>>();
  const buffers: Buffer[] = [];
  let hopeless: Reason | undefined;

  function fail(addition: Addition, error: unknown): void {
    addition.result = reasonOf(error);
    if (HOPELESS.includes(errorCode(error))) hopeless = addition.result;
  }

  function checkDrive(): void {
    // An unplugged drive may leave an empty folder, on another drive.
    if (stateOf(base.path)?.device !== base.device) hopeless = reason('drive-unplugged');
    if (hopeless) throw new UserError(hopeless);
  }

  function intend(batch: Addition[]): void {
    const absent = memoize((folder) => absentFolders(folder).length);
    const intents = batch
      .filter(({ result }) => !result)
      .map((one) => ({
        one,
        entry: entryFor(one),
        origins: one.origins,
        madeFolders: absent(dirname(one.target)),
      }));
    recordIntents(journal, intents);
    for (const { one, entry } of intents) open.set(one, entry);
  }

  let check = memoize(checkReal);
  async function write(addition: Addition, entry: JournalEntry, { chunks, like }: Content): Promise<void> {
    const buffer = buffers.pop() ?? createReadBuffer();
    try {
      checkDrive();
      check(dirname(entry.path));
      let size = 0;
      const setting = { buffer, control, advance: (bytes: number) => ((size += bytes), advance(0, bytes)) };
      const hash = await writeChecked(entry.temporary, chunks(buffer), like, setting);
      if (addition.hash && addition.hash !== hash) throw new UserError(reason('copy-changed-since-plan'));
      Object.assign(entry, { state: 'held', hash, size });
    } catch (error) {
      fail(addition, error);
    }
    buffers.push(buffer);
    advance(1, 0);
  }

  function name(addition: Addition, entry: JournalEntry): void {
    try {
      if (entry.state === 'held') renameNoReplace(entry.temporary, entry.path);
      if (entry.state === 'held') return void (entry.state = 'done');
    } catch (error) {
      fail(addition, error);
    }
    try {
      discard(entry.temporary);
      if (stateOf(base.path)?.device === base.device) entry.state = 'refused';
    } catch {
      // It stays unfinished, and the next start looks again.
    }
    entry.reason = (addition.result as Reason | undefined) ?? addition.cause ?? reason('gather.interrupted');
  }

  async function commit(): Promise<void> {
    await Promise.all(lanes);
    const batch = [...open];
    const entries = [...open.values()];
    open.clear();
    check = memoize(checkReal);
    try {
      record(
        journal,
        entries.filter(({ state }) => state === 'held'),
      );
    } catch (error) {
      // The copies may have filled the journal's own drive. A file without a record gets no name.
      for (const entry of entries) discard(entry.temporary);
      throw error;
    }
    for (const [addition, entry] of batch) name(addition, entry);
    for (const entry of entries) if (entry.state === 'refused') removeMadeFolders(journal, entry);
    flushEnded(
      entries.filter(({ state }) => state === 'done'),
      () => 'held',
    );
    record(journal, entries);
    for (const [addition, { state, reason: why }] of batch)
      if (state === 'done') addition.result = 'done';
      else if (state === 'held' && why) addition.result ??= why;
  }

  try {
    for await (const [addition, content] of contents) {
      if (control.isCancelled() || hopeless) break;
      if (!open.has(addition)) {
        await commit();
        await control.yieldOrCancel();
        intend(batchOf.get(addition)!);
      }
      const lane: Promise<void> = write(addition, open.get(addition)!, content).then(
        () => void lanes.delete(lane),
      );
      lanes.add(lane);
      if (content.isStream) await lane;
      else if (lanes.size >= LANES) await Promise.race(lanes);
    }
  } finally {
    await commit();
  }
  if (control.isCancelled()) throw new Cancelled();
  if (hopeless) for (const addition of additions) addition.result ??= hopeless;
}

/** Each entry is journalled first: a sidecar that none depends on would be restored at the next start. */
export function amendSidecars(adding: Adding, amendments: Amendment[]): void {
  const { journal, cleanup, control, advance } = adding;
  const entryFor = entryMaker(adding);
  for (const batch of inBatches(amendments, () => 0)) {
    if (control.isCancelled()) throw new Cancelled();
    const intents = batch.map(({ addition }) => ({
      addition,
      entry: { ...entryFor(addition), state: 'done', size: 0, sidecar: addition.target } as JournalEntry,
      origins: addition.origins,
      madeFolders: 0,
    }));
    recordIntents(journal, intents);
    const { failures } = writeSidecars(
      { journal, cleanup, places: openPlaces([]) },
      batch.map(({ addition, ...carry }) => ({ ...carry, path: addition.target })),
      new Map(batch.map(({ addition, before }) => [addition.target, before])),
    );
    for (const { addition, entry } of intents) {
      const failure = failures.get(addition.target);
      addition.result = failure ?? 'done';
      if (failure) Object.assign(entry, { state: 'refused', reason: failure });
    }
    record(
      journal,
      intents.map(({ entry }) => entry),
    );
    advance(batch.length, 0);
  }
}
