/** What the times of two paths say of their being one file. A copy can be given any time but these two. */

export interface Times {
  mtime: bigint;
  ctime: bigint;
  /** Whether a disk told them. A share or a FUSE program may round, shift or invent them. */
  isFromDisk: boolean;
}

const SECOND = 1_000_000_000n;
/** FAT keeps even seconds. */
const ROUNDING = 2n * SECOND;
/** A server in another time zone shifts all times by a multiple of this. */
const ZONE_STEP = 15n * 60n * SECOND;
/** Longer than a mount is expected to keep a file's times in its cache. */
const CACHE_AGE = 24n * 3600n * SECOND;

const distance = (a: bigint, b: bigint): bigint => (a > b ? a - b : b - a);

export function haveEqualMtime(a: bigint, b: bigint): boolean {
  const shift = (distance(a, b) + ROUNDING) % ZONE_STEP;
  return distance(a, b) <= CACHE_AGE && shift <= 2n * ROUNDING;
}

/** rclone, sshfs and exFAT give the modification time for the change time. */
const hidesCtime = ({ mtime, ctime, isFromDisk }: Times): boolean => !isFromDisk && mtime === ctime;

/** `equal`: as no copy would have them. `unclear`: a copy and the file itself would both look so. */
export function compareTimes(a: Times, b: Times): 'equal' | 'different' | 'unclear' {
  if (!haveEqualMtime(a.mtime, b.mtime)) return 'different';
  if (hidesCtime(a) || hidesCtime(b)) return 'unclear';
  // SMB passes on tenths of a microsecond, and some servers whole seconds.
  const precision = a.ctime % SECOND === 0n || b.ctime % SECOND === 0n ? ROUNDING : 1000n;
  return distance(a.ctime - a.mtime, b.ctime - b.mtime) <= precision ? 'equal' : 'different';
}

/** Whether either file changed so lately that a cache may still show it as it was before. */
export function isRecent(...files: Pick<Times, 'mtime' | 'ctime'>[]): boolean {
  const since = BigInt(Date.now()) * 1_000_000n - CACHE_AGE;
  return files.some(({ mtime, ctime }) => ctime > since || mtime > since);
}

/** A creation time never changes, so no cache can be behind. One that a mount invents is not after `mtime`. */
export function wereMadeApart(...[a, b]: [Times & { birth: bigint }, Times & { birth: bigint }]): boolean {
  const isTrue = ({ birth, mtime, ctime, isFromDisk }: typeof a): boolean =>
    birth > 0n && birth !== ctime && (isFromDisk || birth > mtime + ROUNDING);
  return isTrue(a) && isTrue(b) && !haveEqualMtime(a.birth, b.birth);
}
