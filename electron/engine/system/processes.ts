import type { ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { errorCode } from '../base/errors.ts';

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
  const { spawnSync } = createRequire(import.meta.url)(
    'node:child_process',
  ) as typeof import('node:child_process');
  const path = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', `${program}.exe`);
  const { status, stdout } = spawnSync(path, words, { encoding: 'utf8', windowsHide: true, timeout: 20_000 });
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
