/** What a test may need that some systems lack. A test that is left out always has its cause from here. */
import { TestRunner } from 'vitest';
import { hasGlibc } from './glibc.ts';

const onWindows = process.platform === 'win32';
const offLinux = process.platform !== 'linux';
const underWine = Boolean(process.env.TWINSIFT_WINE);

/** For each need, the cause of its absence here, if it is absent. */
const LACKING = {
  time: !process.env.TWINSIFT_LONG_TESTS && 'it is long; `.ci/run` runs it, as does TWINSIFT_LONG_TESTS=1',
  // What only Linux has.
  'byte names': offLinux && 'only Linux allows names that are not UTF-8',
  '/proc': offLinux && "it uses Linux's /proc, /sys or /dev",
  'Linux calls': offLinux && "it is about Linux's own system calls",
  'Linux tools': offLinux && "it uses Linux's own programs, such as jdupes, script or unshare",
  'Linux path limit': offLinux && "it is about Linux's limit of 4,096 bytes in a path",
  'FreeDesktop trash': offLinux && "it is about Linux's FreeDesktop.org trash",
  'letter case': offLinux && 'it needs two names that differ only in letter case or Unicode form',
  reflinks: offLinux && 'Twinsift makes reflinks on Linux alone',
  nanoseconds: offLinux && 'only on Linux can Twinsift set a time to the nanosecond',
  'no display': offLinux && 'only Linux can be without a display',
  'x64 objdump': (offLinux || process.arch !== 'x64') && 'it needs the GNU objdump of Linux on x64',
  glibc: !hasGlibc() && "it is about glibc's loader",
  // What Windows lacks.
  'any name': onWindows && 'it is about names that Windows forbids',
  'POSIX paths': onWindows && 'its stored data was recorded with the paths of Linux',
  modes: onWindows && 'Windows has no POSIX modes or owners',
  FIFOs: onWindows && 'Windows has no FIFOs among its files',
  signals: onWindows && 'Windows has no POSIX signals',
  shell: onWindows && 'it needs a POSIX shell',
  // What Windows has and Wine lacks.
  python: underWine && 'there is no Windows python3 under Wine',
  ffmpeg: underWine && 'there is no Windows ffmpeg under Wine',
  exiftool: underWine && 'there is no Windows exiftool under Wine',
  symlinks: underWine && 'Wine makes no symbolic links or junctions',
  'long paths': underWine && "Wine's realpath fails past 260 characters",
  'read-only links':
    underWine && 'Wine removes a name of a read-only file only by making all its names writable',
  fonts: underWine && 'Wine has no font for the text in test pictures',
  'developer tools': underWine && 'there is no Windows npm or git under Wine',
};

export type Need = keyof typeof LACKING;

/** For a test of which only a part has the need. */
export const has = (need: Need): boolean => !LACKING[need];

/** Ends the running test as left out. The run names it, with the cause. */
export function leaveOut(cause: string): never {
  const test = TestRunner.getCurrentTest();
  if (!test) throw new Error(`Outside a test, nothing can be left out: ${cause}`);
  return test.context.skip(cause);
}

/** Leaves the running test out where the system lacks one of these. A fixture may call it for its tests. */
export function needs(...all: Need[]): void {
  const cause = all.map((need) => LACKING[need]).find(Boolean);
  if (cause) leaveOut(cause);
}
