/** Reads files in full on a worker: their hash, and whether they are whole. */
import { basename } from 'node:path';
import type { Reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, errorCode, reasonOf, UserError } from '../../base/errors.ts';
import { createDigester, type Digester } from '../../system/digest.ts';
import { fullHash, outwaitTick, withOpen } from '../../system/read.ts';
import { CHANGED, isRegular, isUntouched, stateOf, type FileState } from '../../system/stat.ts';
import { openReader, type Ranges, type Reader } from '../reader.ts';
import { judge, type Verdict } from './integrity.ts';
import { zeroRunFinder } from './zero-runs.ts';

export interface Examined {
  state: FileState;
  hash: string;
  /** Absent if the bytes are those that were known, and so judged before. */
  verdict?: Verdict;
}

export interface Unread {
  failure: Reason;
  /** The drive failed to give its bytes. */
  isUnreadable: boolean;
}

let blake3: Digester | undefined;

export function withReader<Result>(path: string, control: Control, work: (reader: Reader) => Result): Result {
  const file = openReader(path, Infinity);
  try {
    return work({ size: file.size, read: (at, length) => (control.checkpoint(), file.read(at, length)) });
  } finally {
    file.close();
  }
}

export function hashWithZeros(path: string, size: number, control: Control): { hash: string; zeros: Ranges } {
  const [digester, finder] = [(blake3 ??= createDigester('blake3')), zeroRunFinder()];
  const both = { ...digester, update: (bytes: Buffer) => (digester.update(bytes), finder.add(bytes)) };
  return { hash: withOpen(path, (fd) => fullHash(both, fd, size, control)), zeros: finder.end() };
}

export interface Task {
  path: string;
  /** The hash under which it was last judged. */
  known?: string | undefined;
}

export function examine({ path, known }: Task, control: Control): Examined {
  const state = stateOf(path);
  if (!state || !isRegular(state)) throw new UserError(CHANGED);
  outwaitTick(state.mtime, Date.now(), control);
  const { hash, zeros } = hashWithZeros(path, state.size, control);
  const verdict =
    hash !== known && withReader(path, control, (reader) => judge(reader, basename(path), zeros));
  // A file that is being written would look cut off.
  if (!isUntouched(state, stateOf(path))) throw new UserError(CHANGED);
  return { state, hash, ...(verdict && { verdict }) };
}

/** After Cancel, it gives those that it finished. */
export function examineBatch(tasks: Task[], control: Control): (Examined | Unread)[] {
  const results: (Examined | Unread)[] = [];
  for (const task of tasks) {
    try {
      results.push(examine(task, control));
    } catch (error) {
      if (error instanceof Cancelled) break;
      results.push({ failure: reasonOf(error), isUnreadable: errorCode(error) === 'EIO' });
    }
  }
  return results;
}

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    examine: typeof examineBatch;
  }
}
