/** The reading that comes right before an action. For an exact copy, neither the cache nor a report is asked. */
import { readSync } from 'node:fs';
import { reason } from '../../../shared/reason.ts';
import type { Control } from '../base/control.ts';
import { UserError } from '../base/errors.ts';
import { createDigester, type Digester } from '../system/digest.ts';
import { fullHash, outwaitTick, withOpen } from '../system/read.ts';
import { isRegular, isUntouched, isUnwritten, stateOf, type FileState } from '../system/stat.ts';
import { recheck } from './recheck.ts';
import type { Step } from './step.ts';

const CHUNK = 256 * 1024;
const [ours, theirs] = [Buffer.allocUnsafeSlow(CHUNK), Buffer.allocUnsafeSlow(CHUNK)];
let blake3: Digester | undefined;

function fill(fd: number, buffer: Buffer, length: number, position: number): Buffer {
  for (let filled = 0; filled < length;) {
    const count = readSync(fd, buffer, filled, length - filled, position + filled);
    if (count === 0) throw new UserError(reason('compared-file-short'));
    filled += count;
  }
  return buffer.subarray(0, length);
}

/** Compares byte for byte. When the files are equal it returns their BLAKE3 hash, by which Undo knows the bytes. */
export function equalBytes(a: string, b: string, size: number, control: Control): string | undefined {
  const digester = (blake3 ??= createDigester('blake3'));
  digester.reset();
  return withOpen(a, (first) =>
    withOpen(b, (second) => {
      for (let at = 0; at < size; at += CHUNK) {
        control.checkpoint();
        const length = Math.min(CHUNK, size - at);
        const bytes = fill(first, ours, length, at);
        if (!bytes.equals(fill(second, theirs, length, at))) return undefined;
        digester.update(bytes);
        control.countRead(length);
      }
      return digester.hex();
    }),
  );
}

/** Whether this path is an ordinary file with exactly those bytes. */
export function holdsBytes(
  path: string,
  { size, hash }: { size: number; hash: string | null },
  control: Control,
): boolean {
  const state = stateOf(path);
  if (!state || !isRegular(state) || state.size !== size) return false;
  return withOpen(path, (fd) => fullHash((blake3 ??= createDigester('blake3')), fd, size, control)) === hash;
}

/** Both files as they were while they were compared. */
export interface Proof {
  state: FileState;
  keeperState: FileState;
  hash: string | null;
}

export function verify(step: Step, control: Control): Proof {
  const [state, keeperState] = [stateOf(step.path), stateOf(step.keeper)];
  // The journal holds the planned mode and owner, and Undo would bring those back.
  const isOwnedAsPlanned = (['mode', 'uid', 'gid'] as const).every((key) => state?.[key] === step.state[key]);
  // A link or an attribute moves the change time alone, so that is left to the reading below.
  if (!state || !isUnwritten(step.state, state) || !isOwnedAsPlanned)
    throw new UserError(reason('copy-changed-since-plan'));
  if (!isUnwritten(step.keeperState, keeperState)) throw new UserError(reason('keeper-changed-since-plan'));
  // From here on, any write shows in the times.
  for (const { mtime } of [state, keeperState]) outwaitTick(mtime, Date.now(), control);
  if (step.match !== 'identical') {
    if (!step.isSpent) recheck(step, state, keeperState, control);
    else if (!isUntouched(step.state, state)) throw new UserError(reason('copy-changed-since-plan'));
    return { state, keeperState, hash: null };
  }
  const hash = equalBytes(step.path, step.keeper, step.size, control);
  if (!hash) throw new UserError(reason('differs-from-keeper'));
  return { state, keeperState, hash };
}
