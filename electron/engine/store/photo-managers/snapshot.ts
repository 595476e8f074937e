/** A private copy of another program's database. SQLite never opens the original, so it is not locked or changed. */
import {
  closeSync,
  constants,
  fstatSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { errorCode, reasonOf, UserError } from '../../base/errors.ts';
import { toNative } from '../../base/paths.ts';
import { connect, isDamage } from '../database.ts';
import { openTables, type Tables } from './tables.ts';

const MOST_BYTES = 16e9;
const CHUNK = 2 ** 20;
const ATTEMPTS = 3;
const SIGNATURE = 'SQLite format 3\0';

/** Work that is not yet in the main file, and what undoes work that is half in it. */
const PARTS = ['', '-wal', '-journal'];

/** SQLite locks these bytes and stores nothing in them. Windows refuses to read them while they are locked. */
const LOCKED_AT = 2 ** 30;
const LOCKED_BYTES = 512;

function stateOf(path: string): { stamp: string; bytes: number; parts: string[] } {
  const state = { stamp: '', bytes: 0, parts: [] as string[] };
  for (const part of PARTS) {
    const stats = statSync(toNative(path + part), { bigint: true, throwIfNoEntry: part === '' });
    if (!stats) continue;
    state.stamp += [part, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
    state.bytes += Number(stats.size);
    state.parts.push(part);
  }
  return state;
}

/** Tells trouble with the temporary folder from trouble with the catalog. */
function writing<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new UserError(reason('manager-catalog-not-copied', { reason: reasonOf(error) }));
  }
}

function copyPart(path: string, copy: string, part: string, control: Control): void {
  // It may be a pipe.
  const from = openSync(toNative(path + part), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  let to: number | undefined;
  try {
    const stats = fstatSync(from);
    if (!stats.isFile()) throw new UserError(reason('manager-catalog-not-sqlite'));
    const chunk = Buffer.alloc(CHUNK);
    readSync(from, chunk, 0, SIGNATURE.length, 0);
    if (part === '' && chunk.toString('latin1', 0, SIGNATURE.length) !== SIGNATURE)
      throw new UserError(reason('manager-catalog-not-sqlite'));
    const target = (to = writing(() => openSync(copy + part, 'w')));
    const write = (bytes: Buffer): void => writing(() => writeFileSync(target, bytes));
    for (let at = 0, got = 1; got > 0 && at < stats.size; at += got) {
      control.checkpoint();
      const isLocked = part === '' && at === LOCKED_AT;
      if (isLocked) chunk.fill(0, 0, LOCKED_BYTES);
      got = isLocked ? LOCKED_BYTES : readSync(from, chunk, 0, CHUNK - (at % CHUNK), at);
      write(chunk.subarray(0, got));
    }
    // A journal's last bytes can name another file, which SQLite would delete after rolling back.
    if (part === '-journal') write(Buffer.alloc(16));
  } finally {
    closeSync(from);
    if (to !== undefined) closeSync(to);
  }
}

/** Returns the bytes copied. */
function copyAtRest(path: string, copy: string, control: Control): number {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const { stamp, bytes, parts } = stateOf(path);
    if (bytes > MOST_BYTES)
      throw new UserError(reason('manager-catalog-too-large', { gigabytes: MOST_BYTES / 1e9 }));
    try {
      for (const part of parts) copyPart(path, copy, part, control);
      if (stateOf(path).stamp === stamp) return bytes;
    } catch (error) {
      // A journal comes and goes.
      if (errorCode(error) !== 'ENOENT') throw error;
    }
    for (const part of PARTS) rmSync(copy + part, { force: true });
  }
  throw new UserError(reason('manager-catalog-changing'));
}

export function withSnapshot<Result>(
  path: string,
  control: Control,
  read: (tables: Tables) => Result,
): Result {
  const folder = writing(() => mkdtempSync(join(tmpdir(), 'twinsift-catalog-')));
  try {
    const copy = join(folder, 'copy.db');
    const bytes = copyAtRest(path, copy, control);
    const db = connect(copy, 0, true);
    try {
      db.exec('PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON; PRAGMA locking_mode = EXCLUSIVE');
      db.exec('PRAGMA synchronous = OFF; PRAGMA query_only = ON');
      return read(openTables(db, bytes, control));
    } finally {
      db.close();
    }
  } catch (error) {
    throw isDamage(error) ? new UserError(reason('manager-catalog-damaged')) : error;
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
