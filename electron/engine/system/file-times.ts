import { spawnSync } from 'node:child_process';
import { futimesSync } from 'node:fs';

const SECOND = 1_000_000_000n;

/** Sets an open file's times, given in nanoseconds. */
export function setTimes(fd: number, atime: bigint, mtime: bigint): void {
  // As text, since Node takes a negative number to mean now. The half keeps a double from rounding down.
  const seconds = (time: bigint): string => String((Number(time / 1000n) + 0.5) / 1e6);
  const isWhole = mtime % SECOND === 0n;
  futimesSync(fd, seconds(atime), isWhole ? String(mtime / SECOND) : seconds(mtime));
  if (isWhole || mtime < 0n || process.platform !== 'linux') return;
  // Node stops at microseconds. GNU touch does not, and takes `-` for the file that is its output.
  const exact = `@${mtime / SECOND}.${String(mtime % SECOND).padStart(9, '0')}`;
  spawnSync('touch', ['-c', '-m', '-d', exact, '-'], { stdio: ['ignore', fd, 'ignore'] });
}
