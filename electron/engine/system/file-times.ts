/** Sets a file's times. Node stops at microseconds, so on Linux another program sets the nanoseconds. */
import { spawnSync } from 'node:child_process';
import { closeSync, constants, futimesSync, openSync, readlinkSync, readSync, writeSync } from 'node:fs';

const SECOND = 1_000_000_000n;

/** For an open file, in nanoseconds. */
export function setTimes(fd: number, atime: bigint, mtime: bigint): void {
  // As text, since Node takes a negative number to mean now. The half keeps a double from rounding down.
  const seconds = (time: bigint): string => String((Number(time / 1000n) + 0.5) / 1e6);
  const isWhole = mtime % SECOND === 0n;
  futimesSync(fd, seconds(atime), isWhole ? String(mtime / SECOND) : seconds(mtime));
  if (isWhole || mtime < 0n || process.platform !== 'linux' || askHelper(fd, mtime)) return;
  // GNU touch takes `-` for the file that is its output.
  const exact = `@${mtime / SECOND}.${String(mtime % SECOND).padStart(9, '0')}`;
  spawnSync('touch', ['-c', '-m', '-d', exact, '-'], { stdio: ['ignore', fd, 'ignore'] });
}

/** The number of utimensat(2). */
const UTIMENSAT: Partial<Record<string, number>> = { x64: 280, arm64: 88 };

/**
 * `touch` takes one time for each start; this takes a line for each file, until its pipe is closed. Node's own
 * pipes cannot be waited for synchronously, so it makes two, prints their paths and goes into the background.
 */
const HELPER = `
  use Config; $Config{ptrsize} == 8 or die;
  pipe my $requests, my $their_requests or die;
  pipe my $their_answers, my $answers or die;
  my $pid = fork // die;
  if ($pid) { print join ' ', map { "/proc/$pid/fd/" . fileno $_ } $their_requests, $their_answers; exit }
  close STDOUT;
  alarm 60;
  my ($AT_FDCWD, $UTIME_OMIT) = (-100, (1 << 30) - 2);
  while (<$requests>) {
    alarm 0; close $their_requests; close $their_answers;
    my ($call, $file, $seconds, $nanoseconds) = split;
    my $times = pack 'q4', 0, $UTIME_OMIT, $seconds, $nanoseconds;
    syswrite $answers, syscall($call, $AT_FDCWD, $file, $times, 0) == 0 ? 'y' : 'n';
  }`;

/** One for each thread, whose end closes the pipes. Null once it has failed. */
let helper: [requests: number, answers: number] | null | undefined;

function startHelper(): [number, number] | null {
  // In a sandbox, /proc may number processes differently.
  if (!UTIMENSAT[process.arch] || readlinkSync('/proc/self') !== String(process.pid)) return null;
  const { stdout } = spawnSync('perl', ['-e', HELPER], {
    cwd: '/',
    env: { PATH: process.env.PATH },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [, requests, answers] = /^(\/proc\/\d+\/fd\/\d+) (\/proc\/\d+\/fd\/\d+)$/.exec(stdout ?? '') ?? [];
  return requests && answers ? [openSync(requests, constants.O_WRONLY), openSync(answers, 'r')] : null;
}

function askHelper(fd: number, mtime: bigint): boolean {
  try {
    if (helper === undefined) helper = startHelper();
    if (!helper) return false;
    const file = `/proc/${process.pid}/fd/${fd}`;
    writeSync(helper[0], `${UTIMENSAT[process.arch]} ${file} ${mtime / SECOND} ${mtime % SECOND}\n`);
    const answer = Buffer.alloc(1);
    readSync(helper[1], answer);
    return answer.toString() === 'y';
  } catch {
    helper?.forEach((end) => closeSync(end));
    helper = null;
    return false;
  }
}
