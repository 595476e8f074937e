/** Which files share their blocks with a clone or a snapshot, so that removing them frees less than their size. */
import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, openSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { memoize } from '../base/collections.ts';
import type { Control } from '../base/control.ts';
import { toNative } from '../base/paths.ts';
import { openFileLimit } from './processes.ts';

/** By their numbers in statfs(2): Btrfs, XFS, bcachefs and OCFS2 flag shared extents. ZFS has clones, and does not. */
const FLAGS_CLONES = new Set([0x9123683e, 0x58465342, 0xca451a4e, 0x7461636f]);
const ZFS = 0x2fc12fc1;

/** From e2fsprogs, since Node cannot make the FIEMAP call. It needs no root, but is seldom on a user's PATH. */
const FILEFRAG = ['/usr/sbin/filefrag', '/sbin/filefrag', '/usr/bin/filefrag'];
const FILES_PER_CALL = 256;
const FIRST_FD = 3;

export interface Clones {
  shared: Set<string>;
  /** Some of the files may be clones although they are not listed, as on APFS, ReFS and ZFS. */
  isUnsure: boolean;
}

function typeOf(folder: string): number {
  try {
    return statfsSync(toNative(folder)).type >>> 0;
  } catch {
    // Its files have gone too.
    return 0;
  }
}

/** Files go by descriptor, so no name has to survive an argument or be told from the output. */
function measure(program: string, paths: string[], clones: Clones): void {
  const opened = paths.flatMap((path) => {
    try {
      return [{ path, fd: openSync(toNative(path), constants.O_NONBLOCK | constants.O_NOFOLLOW) }];
    } catch {
      return [];
    }
  });
  let measured = 0;
  try {
    const { stdout } = spawnSync(program, ['-v', ...opened.map((_, at) => `/dev/fd/${FIRST_FD + at}`)], {
      stdio: ['ignore', 'pipe', 'ignore', ...opened.map(({ fd }) => fd)],
      env: { LC_ALL: 'C' },
      encoding: 'latin1',
      maxBuffer: 256 * 1024 * 1024,
      timeout: 60_000,
    });
    let isShared = false;
    for (const line of (stdout ?? '').split('\n')) {
      isShared ||= /^ *\d+:.*\bshared\b/.test(line);
      const file = opened[Number(/^\/dev\/fd\/(\d+): \d+ extents? found/.exec(line)?.[1]) - FIRST_FD];
      if (!file) continue;
      measured++;
      if (isShared) clones.shared.add(file.path);
      isShared = false;
    }
  } finally {
    for (const { fd } of opened) closeSync(fd);
  }
  if (measured < paths.length) clones.isUnsure = true;
}

/** Blocks its thread. On a filesystem without clones it costs one call for each folder. */
export function findClones(paths: string[], control?: Control): Clones {
  if (process.platform !== 'linux') return { shared: new Set(), isUnsure: paths.length > 0 };
  const typeAt = memoize(typeOf);
  const clones = { shared: new Set<string>(), isUnsure: paths.some((path) => typeAt(dirname(path)) === ZFS) };
  const flagged = paths.filter((path) => FLAGS_CLONES.has(typeAt(dirname(path))));
  if (flagged.length === 0) return clones;
  const program = FILEFRAG.find((path) => existsSync(path));
  if (!program) return { ...clones, isUnsure: true };
  const perCall = Math.min(FILES_PER_CALL, Math.ceil(openFileLimit() / 8));
  for (let at = 0; at < flagged.length; at += perCall) {
    control?.checkpoint();
    measure(program, flagged.slice(at, at + perCall), clones);
  }
  return clones;
}

declare module './worker-pool.ts' {
  interface FileJobs {
    clones: typeof findClones;
  }
}
