import { execFileSync } from 'node:child_process';
import { createCipheriv, createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { leaveOut } from './needs.ts';

/** A new empty folder, removed when the test ends. */
export function scratch(parent = tmpdir()): string {
  const folder = realpathSync.native(mkdtempSync(join(parent, 'twinsift-test-')));
  onTestFinished(() => {
    // `rm` also copes with paths past the system's length limit.
    if (process.platform === 'win32') rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    else execFileSync('rm', ['-rf', folder]);
  });
  return folder;
}

/** A folder on another volume than `scratch()`. */
export function otherVolume(): string {
  const volume = process.platform === 'linux' ? '/dev/shm' : process.env.TWINSIFT_SECOND_DRIVE;
  return scratch(volume || leaveOut('it needs a second volume, and TWINSIFT_SECOND_DRIVE names none'));
}

/** Writes files by relative path, making their folders. */
export function writeTree(root: string, files: Record<string, string | Uint8Array>): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

/** Random-looking bytes that depend on the seed alone. */
export function noise(seed: string | number, size: number): Buffer {
  const key = createHash('md5').update(String(seed)).digest();
  return createCipheriv('aes-128-ctr', key, key).update(Buffer.alloc(size));
}
