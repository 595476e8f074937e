/** Reads files for copying and verifying, without blocking the thread that answers requests. */
import { constants, existsSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import type { BackupResult, CopyOutcome } from '../../../../shared/backup.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, errorCode, sentenceOf, UserError } from '../../base/errors.ts';
import { absolutePath, lineage, toNative } from '../../base/paths.ts';
import { openIdentity, type Identity } from '../../files/identity/same-file.ts';
import { areaOf } from '../../files/identity/within.ts';
import { surroundingsFinder } from '../../files/passed-over.ts';
import { createDigester } from '../../system/digest.ts';
import type { Watch } from '../../system/job.ts';
import {
  CHANGED,
  isDirectory,
  isRegular,
  isUntouched,
  realFolder,
  stateOf,
  toState,
} from '../../system/stat.ts';
import { removeIfEmpty, writeVerified } from '../disk.ts';

declare const WebAssembly: { Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer } };

// A pipe or a link put in a file's place must be neither waited for nor followed. Windows has neither flag.
const READ_ONLY = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0) | (constants.O_NOFOLLOW ?? 0);

/** 1 MiB. Direct reads need memory that starts on a page, and only WebAssembly's is sure to. */
export const createReadBuffer = (): Buffer => Buffer.from(new WebAssembly.Memory({ initial: 16 }).buffer);

export function openForReading(path: string, flags = 0): Promise<FileHandle> {
  return open(toNative(path), READ_ONLY | flags);
}

/** Each chunk is good until the next is asked for. */
export async function* chunksOf(file: FileHandle, buffer: Buffer, control: Control): AsyncGenerator<Buffer> {
  const stats = await file.stat();
  if (!stats.isFile()) throw new UserError('it is not a regular file');
  for (let at = 0; at < stats.size;) {
    if (control.isCancelled()) throw new Cancelled();
    const { bytesRead } = await file.read(buffer, 0, buffer.length, at);
    if (bytesRead === 0) throw new UserError('shorter than its listed size');
    at += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** The hash of what is on the drive, past the system's cache where it allows that. */
export async function readBack(path: string, buffer: Buffer, control: Control): Promise<string> {
  async function hashWith(flags: number): Promise<string> {
    const file = await openForReading(path, flags);
    try {
      const digester = createDigester('blake3');
      for await (const chunk of chunksOf(file, buffer, control)) digester.update(chunk);
      return digester.hex();
    } finally {
      await file.close();
    }
  }
  return hashWith(constants.O_DIRECT ?? 0).catch((error: unknown) => {
    if (errorCode(error) !== 'EINVAL') throw error;
    return hashWith(0);
  });
}

// Copies the missing files of a check. Each source becomes a folder of its own name.

const PROGRESS_MS = 150;

/** The folders that are still to be made for this one, deepest first. */
const absentFolders = (folder: string): string[] =>
  [...lineage(folder)].filter((above) => !existsSync(toNative(above)));

/** Returns the test that gives a folder's real path, or throws if a copy there would be no backup. */
function destinationTest(identity: Identity, sources: string[]): (folder: string) => string {
  const area = areaOf(identity, sources);
  const surroundingsOf = surroundingsFinder();
  return (folder) => {
    const highest = absentFolders(folder).at(-1);
    const existing = highest === undefined ? folder : dirname(highest);
    const real = realFolder(existing);
    if (!isDirectory(stateOf(real) ?? { mode: 0 })) throw new UserError('a file is in the place of a folder');
    if (area.holdsFolder(real))
      throw new UserError('a copy there would lie inside the source, and be lost with it');
    const path = join(real, relative(existing, folder));
    const { fleeting } = surroundingsOf(path);
    if (fleeting) throw new UserError(`a copy there would not last (${fleeting})`);
    return path;
  };
}

export function resolveDestination(sources: string[], folder: string): string {
  try {
    return destinationTest(openIdentity(), sources)(absolutePath(folder));
  } catch (error) {
    throw new UserError(`cannot copy to ${folder}: ${sentenceOf(error)}`);
  }
}

/** Returns the function that gives a file's place below the destination. */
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

async function copyFile(
  identity: Identity,
  path: string,
  target: string,
  buffer: Buffer,
  control: Control,
  onBytes: (count: number) => void,
): Promise<void> {
  const source = await openForReading(path);
  try {
    const state = toState(await source.stat({ bigint: true }));
    const there = stateOf(target);
    if (there) {
      // A copy from an earlier run is as good as a new one.
      const mayBeCopy =
        isRegular(there) &&
        there.size === state.size &&
        identity.compare({ ...state, path }, { ...there, path: target }) === 'different';
      if (mayBeCopy && (await readBack(target, buffer, control)) === (await readBack(path, buffer, control)))
        return;
      throw new UserError(`another file is at ${target}`);
    }
    const digester = createDigester('blake3');
    async function* content(): AsyncGenerator<Buffer> {
      for await (const chunk of chunksOf(source, buffer, control)) {
        digester.update(chunk);
        yield chunk;
        onBytes(chunk.length);
      }
    }
    await writeVerified(target, content(), state, async (written) => {
      const isEqual = (await readBack(written, buffer, control)) === digester.hex();
      if (!isUntouched(state, stateOf(path))) throw new UserError(CHANGED);
      if (!isEqual) throw new UserError('the copy read back differently; the drive may be failing');
    });
  } finally {
    await source.close();
  }
}

/** Sets `copiedTo` on each file that it copies. */
export async function copyMissing(
  { options: { sources }, missing }: BackupResult,
  folder: string,
  { control, onProgress }: Watch,
): Promise<CopyOutcome> {
  const destination = resolveDestination(sources, folder);
  const identity = openIdentity();
  const [placeOf, checkFolder, buffer] = [
    layoutOf(sources),
    destinationTest(identity, sources),
    createReadBuffer(),
  ];
  const outcome: CopyOutcome = { copied: 0, bytes: 0, refused: [], cancelled: false };
  const totalBytes = missing.reduce((sum, { size }) => sum + size, 0);
  const progress = {
    stage: 'Copying and verifying',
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

  for (const file of missing) {
    const target = join(destination, placeOf(file.path));
    const made = absentFolders(dirname(target));
    const bytesAfter = progress.bytes + file.size;
    try {
      await control.yieldOrCancel();
      // For each file, since a link inside the destination may lead back into the source.
      checkFolder(dirname(target));
      await copyFile(identity, file.path, target, buffer, control, advance);
      file.copiedTo = target;
      outcome.copied++;
      outcome.bytes += file.size;
    } catch (error) {
      made.forEach(removeIfEmpty);
      if (error instanceof Cancelled) return { ...outcome, cancelled: true };
      outcome.refused.push({ path: file.path, reason: sentenceOf(error) });
    }
    progress.files++;
    advance(bytesAfter - progress.bytes);
  }
  return outcome;
}
