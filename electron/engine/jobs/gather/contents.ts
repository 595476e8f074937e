/** The bytes of what a gathering writes: from loose files, from archives in one pass each, and from facts. */
import { reason } from '../../../../shared/reason.ts';
import { Cancelled, reasonOf, UserError } from '../../base/errors.ts';
import type { Addition, Content } from '../../change/adding.ts';
import { chunksOf, openForReading } from '../../change/write-checked.ts';
import { allFiles, pathOf, stampOf, type FileTable } from '../../files/file-table.ts';
import { keepsRest, parseSidecar, readSidecarBytes } from '../../formats/metadata/sidecar.ts';
import { addToXmp } from '../../formats/metadata/write-xmp.ts';
import type { OpenArchives } from '../../match/archives.ts';
import { instantOf } from '../../rules/gather/dates.ts';
import { saysAll } from '../../rules/metadata.ts';
import type { Control } from '../../base/control.ts';
import { CHANGED, CTIME, MTIME, stateOf } from '../../system/stat.ts';
import type { Item } from './item.ts';
import type { Write } from './landing.ts';

export type Task = [Write, Addition];

/** A member up to this size is held in memory, so that the next can be read while it is flushed. */
const LARGEST_HELD = 8 * 1024 * 1024;
const NEW_FILE_MODE = 0o666;

const nanoseconds = (milliseconds: number): bigint => BigInt(Math.round(milliseconds)) * 1_000_000n;

function likeOf({ taken, from, facts }: Write, table: FileTable): Content['like'] {
  const atime = nanoseconds(Date.now());
  if (facts || !from) return { mode: NEW_FILE_MODE, atime, mtime: atime };
  const own = from.modified === undefined ? stampOf(table, from.file, MTIME) : nanoseconds(from.modified);
  // A card marks every file as a program. A private file stays private.
  const mode = NEW_FILE_MODE & (from.archive ? ~0 : (stateOf(from.path)?.mode ?? ~0));
  return { mode, atime, mtime: taken ? nanoseconds(instantOf(taken)) : own };
}

export function isAsListed(
  table: FileTable,
  { file, path, size }: Pick<Item, 'file' | 'path' | 'size'>,
): boolean {
  try {
    const now = stateOf(path);
    return (
      now?.size === size &&
      now.mtime === stampOf(table, file, MTIME) &&
      now.ctime === stampOf(table, file, CTIME)
    );
  } catch {
    return false;
  }
}

/** Gives the addition its cause, and goes on. */
function attempt(addition: Addition, make: () => Content): [Addition, Content][] {
  try {
    return [[addition, make()]];
  } catch (error) {
    addition.result = reasonOf(error);
    return [];
  }
}

export function* looseContents(
  tasks: Task[],
  table: FileTable,
  control: Control,
): Generator<[Addition, Content]> {
  for (const [write, addition] of tasks) {
    const from = write.from!;
    async function* chunks(buffer: Buffer): AsyncGenerator<Buffer> {
      const source = await openForReading(from.path);
      try {
        yield* chunksOf(source, buffer, control);
      } finally {
        await source.close();
      }
      if (!isAsListed(table, from)) throw new UserError(CHANGED);
    }
    yield* attempt(addition, () => ({ chunks, like: likeOf(write, table) }));
  }
}

/** `bases` is given the bytes of the members that are its keys. */
export async function* memberContents(
  archives: OpenArchives,
  tasks: Task[],
  table: FileTable,
  bases: Map<string, Buffer | undefined>,
): AsyncGenerator<[Addition, Content]> {
  const byPath = new Map(tasks.map((task) => [task[0].from!.path, task]));
  const isWanted = (path: string): boolean => byPath.has(path) || bases.has(path);
  const problems = new Map(archives.problems.map((skip) => [skip.path, skip.reason]));
  for (const [{ from }, addition] of tasks)
    addition.cause = problems.get(from!.path) ?? problems.get(from!.archive!);
  const wanted = allFiles(archives.table).filter((file) => isWanted(pathOf(archives.table, file)));
  for (const archive of new Set(wanted.map(archives.archiveOf))) {
    try {
      for await (const { file, chunks } of archives.read(
        wanted.filter((one) => archives.archiveOf(one) === archive),
      )) {
        const path = pathOf(archives.table, file);
        const [write, addition] = byPath.get(path) ?? [];
        if (write && addition && addition.size > LARGEST_HELD && !bases.has(path)) {
          yield [addition, { chunks: () => chunks, like: likeOf(write, table), isStream: true }];
          continue;
        }
        const held: Buffer[] = [];
        try {
          for await (const chunk of chunks) held.push(Buffer.from(chunk));
        } catch (error) {
          if (error instanceof Cancelled) throw error;
          if (addition) addition.result = reasonOf(error);
          continue;
        }
        if (bases.has(path)) bases.set(path, Buffer.concat(held));
        if (write && addition) yield [addition, { chunks: () => held, like: likeOf(write, table) }];
      }
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      for (const [{ from }, addition] of tasks)
        if (from!.archive === archive) addition.cause = reasonOf(error);
    }
  }
}

/** New sidecars. Each is read again before it is written, and must hold all that it is meant to. */
export function* sidecarContents(
  tasks: Task[],
  table: FileTable,
  bases: Map<string, Buffer | undefined>,
): Generator<[Addition, Content]> {
  for (const [write, addition] of tasks) {
    const { from, facts = {}, target } = write;
    yield* attempt(addition, () => {
      const base = from && (from.archive ? bases.get(from.path) : readSidecarBytes(from.path));
      if (from && !base) throw new UserError(CHANGED);
      const bytes = addToXmp(base, facts);
      const [now, earlier] = [bytes, base].map((one) => one && parseSidecar(target, one));
      if (!now || !saysAll(now.says, facts) || !keepsRest(now, earlier))
        throw new UserError(reason('sidecar-read-back-differs'));
      return { chunks: () => [bytes], like: likeOf(write, table) };
    });
  }
}
