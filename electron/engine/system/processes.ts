import type { ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../base/errors.ts';

/** Loading it takes a file worker 10 ms, and few start a program. */
export const childProcess = (): typeof import('node:child_process') =>
  process.getBuiltinModule('node:child_process');

export function isAlive(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** How many files this process may have open. Only Linux tells; Node raises the limit as far as it may on every system. */
export function openFileLimit(): number {
  try {
    return Number(
      /^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity,
    );
  } catch {
    return Infinity;
  }
}

/** What one of Windows' own programs prints: nothing if it fails. */
export function askWindows(program: string, ...words: string[]): string {
  const path = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', `${program}.exe`);
  const { status, stdout } = childProcess().spawnSync(path, words, {
    encoding: 'utf8',
    windowsHide: true,
    timeout: 20_000,
  });
  return status === 0 ? stdout : '';
}

/** With the programs that it started: an ffmpeg from Chocolatey or Scoop is a shim, whose child does the work. */
export function killTree(child: ChildProcess): void {
  if (process.platform === 'win32' && child.pid && child.exitCode === null)
    askWindows('taskkill', '/pid', String(child.pid), '/t', '/f');
  child.kill('SIGKILL');
  // Any that is left ends at its next write, and is not waited for.
  for (const pipe of child.stdio) pipe?.destroy();
}
