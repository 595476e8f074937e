/** Writes reports, whole or not at all, and never over another file: one slip after `-o` must not cost a sidecar, a playlist or a note. */
import { rmSync } from 'node:fs';
import { access, constants, lstat, open, readdir, readlink, rename, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import type { Writable } from 'node:stream';
import { extensionOf, kindByName } from '../../../shared/media.ts';
import { reason } from '../../../shared/reason.ts';
import { errorCode, reasonOf, UserError } from '../base/errors.ts';
import { fromNative, realPath, toNative } from '../base/paths.ts';
import { companionsAmong, hintsAtCompanions } from '../files/companions.ts';

const START_BYTES = 8192;

/** How our reports and catalogs begin, also after a spreadsheet or a formatter has saved them. */
const OWN_STARTS = [
  /^(?:Scan \d+|Backup check), .*, of /,
  /^(?:No scans yet\. |\s*Scan +Started +State )/,
  /^\{\s*"version":\s*\d+,\s*"(?:scan|scans|checked)":/,
  /^\{"format":"twinsift-catalog"/,
  /^"?(?:group\W+match\W+keep|status\W+path\W+size|relation\W+a\W+b)\W/,
  /^<!doctype html>[^]*<title>.* · Twinsift<\/title>/,
];
/** A line of the fdupes format, which has no heading. The last one that was read may be cut short. */
const ABSOLUTE_PATH = /^(?:$|\/|\\|[a-z](?::\\|:?$))/i;
const PLAYLISTS = new Set('m3u m3u8 pls xspf wpl asx'.split(' '));

/** Scripts write to such names again and again, and may have filtered or added to what is there. */
const OUTPUT_NAME =
  /\.(?:log|out|tmp)$|^(?:(?:twinsift|out|output|report|results?|dupes|duplicates|missing)[-_ \d]*)+(?:\.(?:txt|json|csv|html?))?$/i;
/** What a script leaves to reserve a name. */
const PLACEHOLDER = /^[a-z]{1,12}\s*$/;

async function startOf(path: string): Promise<string> {
  const file = await open(toNative(path));
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(START_BYTES));
    return buffer.toString('utf8', 0, bytesRead).replace(/^\ufeff/, '');
  } finally {
    await file.close();
  }
}

/** The name of a file that has this one as a companion, or would have. */
async function ownerOf(path: string): Promise<string | undefined> {
  const name = basename(path);
  if (!hintsAtCompanions(name)) return undefined;
  // A drop folder can be written to, though not listed.
  const listed = await readdir(toNative(dirname(path)), 'buffer').catch(() => []);
  const companions = companionsAmong([...new Set([name, ...listed.map(fromNative)])]);
  return [...companions].find(([, own]) => own.some((companion) => companion.name === name))?.[0];
}

async function checkNewName(path: string): Promise<void> {
  // No program takes a text file for a picture's metadata.
  const owner = extensionOf(path) !== 'txt' && (await ownerOf(path));
  if (owner) throw new UserError(reason('output-would-be-sidecar', { owner }));
}

async function checkReplaceable(path: string): Promise<void> {
  const name = basename(path);
  const start = await startOf(path);
  // No report holds a zero byte. Pictures, films and databases do, whatever they are called.
  if (kindByName(name) !== 'other' || start.includes('\0')) throw new UserError(reason('output-holds-data'));
  const isBlank = start.length < START_BYTES && start.trim() === '';
  if (isBlank || OWN_STARTS.some((own) => own.test(start))) return;

  const owner = await ownerOf(path);
  if (owner) throw new UserError(reason('output-is-sidecar', { owner }));
  const extension = extensionOf(name);
  const servesMedia =
    PLAYLISTS.has(extension) || (!/^(json|txt)$/.test(extension) && hintsAtCompanions(name));
  const isOutput =
    OUTPUT_NAME.test(name) ||
    PLACEHOLDER.test(start) ||
    start.split('\n').every((line) => ABSOLUTE_PATH.test(line));
  if (servesMedia || !isOutput) throw new UserError(reason('output-not-a-report'));
}

type Destination =
  | { type: 'standard'; stream: 'stdout' | 'stderr' }
  /** A device, a FIFO or an open descriptor: written to, never replaced. */
  | { type: 'device'; path: string }
  /** `mode` is that of the file to be replaced, if there is one. */
  | { type: 'file'; path: string; mode?: number };

const DESCRIPTOR = /^\/(?:dev|proc\/\d+)\/fd\/(\d+)$/;
const DATABASE_NAME = /\.(?:db|sqlite3?)(?:-wal|-shm|-journal)?$/i;
/** As many as Linux follows. */
const MAX_LINKS = 40;

function cannotWrite(path: string, error: unknown): UserError {
  return new UserError(reason('cannot-write', { path, reason: reasonOf(error) }), { cause: error });
}

async function follow(given: string, linksLeft: number): Promise<Destination> {
  if (given.endsWith('/') || given.endsWith(sep)) throw new UserError(reason('is-a-folder'));
  const folder = realPath(dirname(given));
  const path = join(folder, basename(given));

  // Behind /dev/stdout may lie a file that the shell opened, perhaps to append to it.
  const descriptor = DESCRIPTOR.exec(path)?.[1];
  if (descriptor === '1') return { type: 'standard', stream: 'stdout' };
  if (descriptor === '2') return { type: 'standard', stream: 'stderr' };

  const found = await (descriptor ? stat : lstat)(toNative(path)).catch((error: unknown) => {
    if (errorCode(error) !== 'ENOENT' || descriptor) throw error;
  });
  if (found?.isSymbolicLink()) {
    if (linksLeft === 0) throw new UserError(reason('output-link-loop'));
    const target = fromNative(await readlink(toNative(path), 'buffer'));
    // Not `join`, which would drop a `..` that follows another link.
    return follow(isAbsolute(target) ? target : folder + sep + target, linksLeft - 1);
  }
  if (found?.isDirectory()) throw new UserError(reason('is-a-folder'));
  if (found) await access(toNative(path), constants.W_OK);
  if (found && (descriptor || !found.isFile())) return { type: 'device', path };

  if (DATABASE_NAME.test(path)) throw new UserError(reason('output-named-as-database'));
  await (found ? checkReplaceable(path) : checkNewName(path));
  return { type: 'file', path, mode: found ? found.mode & 0o777 : undefined };
}

/** Where output named `path` really goes. Refuses what cannot be, or must not be, written. */
async function findDestination(path: string): Promise<Destination> {
  if (process.platform === 'win32' && /^(?:\\\\\.\\)?nul$/i.test(path)) {
    return { type: 'device', path: '\\\\.\\nul' };
  }
  try {
    return await follow(path, MAX_LINKS);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

export type Chunks = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

/** Short, so that it fits beside a report whose own name is as long as a name may be. */
function temporaryBeside(path: string): string | Buffer {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  return toNative(join(dirname(path), `.twinsift-${unique}.tmp`));
}

/** Writes at the reader's pace, and leaves the stream open. */
async function writeStream(chunks: Chunks, stream: Writable, signal?: AbortSignal): Promise<void> {
  // A failure reaches the write's callback. Without a listener it would also end the process.
  if (stream.listenerCount('error') === 0) stream.on('error', () => {});
  for await (const chunk of chunks) {
    await new Promise<void>((resolve, reject) => {
      const stop = (): void => reject(signal?.reason);
      signal?.addEventListener('abort', stop);
      stream.write(chunk, (error) => {
        signal?.removeEventListener('abort', stop);
        if (error) reject(error);
        else resolve();
      });
    });
  }
}

async function replaceWhole(
  chunks: Chunks,
  path: string,
  mode?: number,
  signal?: AbortSignal,
): Promise<void> {
  const temporary = temporaryBeside(path);
  const discard = (): void => {
    try {
      rmSync(temporary, { force: true });
    } catch {
      // The drive has gone, or Windows still holds the file. The first failure is the one to report.
    }
  };
  const file = await open(temporary, 'wx', mode);
  // At once, since the process may be ended before the write under way returns.
  signal?.addEventListener('abort', discard);
  process.on('exit', discard);
  try {
    try {
      await writeFile(file, chunks);
      // FAT and some shares have no modes to set.
      if (mode !== undefined) await file.chmod(mode).catch(() => {});
      await file.sync();
    } finally {
      await file.close();
    }
    signal?.throwIfAborted();
    await rename(temporary, toNative(path));
  } finally {
    signal?.removeEventListener('abort', discard);
    process.off('exit', discard);
    discard();
  }
}

/** Fails as `writeOutput` would, before any work is spent on what is to be written. */
export async function checkOutput(path: string): Promise<void> {
  const destination = await findDestination(path);
  if (destination.type !== 'file') return;
  // Only making a file proves that one can be made: permissions say nothing of /proc or a share.
  const probe = temporaryBeside(destination.path);
  try {
    await (await open(probe, 'wx')).close();
    rmSync(probe);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

export async function writeStandardOutput(chunks: Chunks, signal?: AbortSignal): Promise<void> {
  try {
    await writeStream(chunks, process.stdout, signal);
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new UserError(reason('cannot-write-standard-output', { reason: reasonOf(error) }), {
      cause: error,
    });
  }
}

export async function writeOutput(chunks: Chunks, path: string, signal?: AbortSignal): Promise<void> {
  const destination = await findDestination(path);
  try {
    if (destination.type === 'standard') await writeStream(chunks, process[destination.stream], signal);
    else if (destination.type === 'device')
      await writeFile(toNative(destination.path), chunks, { flag: 'a' });
    else await replaceWhole(chunks, destination.path, destination.mode, signal);
  } catch (error) {
    // Anything but a failed system call came from the source of the chunks, or from the signal.
    throw error instanceof Error && 'syscall' in error ? cannotWrite(path, error) : error;
  }
}
