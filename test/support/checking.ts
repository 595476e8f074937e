import fs from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createControl } from '../../electron/engine/base/control.ts';
import { checkForDamage, resolveCheck, resultOf } from '../../electron/engine/jobs/check/check.ts';
import { repairFiles } from '../../electron/engine/jobs/check/repair.ts';
import { CLEAN_JOBS } from '../../electron/engine/jobs/clean/jobs.ts';
import { openLibrary } from '../../electron/engine/store/library.ts';
import { DEFAULT_CHECK_OPTIONS } from '../../shared/check.ts';
import { scratch, writeTree } from './scratch.ts';
import { nameBelow } from './slashes.ts';

export const zeroed = (bytes: Buffer, at = bytes.length >> 1, length = 1024) =>
  Buffer.from(bytes).fill(0, at, at + length);
export const cut = (bytes: Buffer, share = 0.6) => bytes.subarray(0, Math.floor(bytes.length * share));

/** `lib` is checked, and `backup` is looked in. */
export function openChecking(tree: Record<string, string | Uint8Array>, folder?: string) {
  // In memory where that can be had, since every step of a repair waits for the disk.
  const parent = process.platform === 'linux' ? '/dev/shm' : undefined;
  const [root, dataDir] = [writeTree(folder ?? scratch(parent), tree), scratch(parent)];
  const library = openLibrary(dataDir, () => {});
  onTestFinished(() => library.close());
  const at = (name: string) => join(root, name);
  const setting = () => ({ dataDir, control: createControl(), notify() {}, report() {} });
  /** Leaves the same modification time every time. */
  const put = (name: string, bytes: Uint8Array) => (
    fs.writeFileSync(at(name), bytes),
    fs.utimesSync(at(name), 1e9, 1e9)
  );
  for (const name of Object.keys(tree)) fs.utimesSync(at(name), 1e9, 1e9);
  async function check(more = {}, watch = setting()) {
    const sources = fs.existsSync(at('backup')) ? [at('backup')] : [];
    const options = { ...DEFAULT_CHECK_OPTIONS, paths: [at('lib')], sources, standIns: false, ...more };
    const checked = await checkForDamage(library, resolveCheck(dataDir, options), watch);
    const result = resultOf(checked);
    const named = result.damaged.map(({ path, damage, goodCopy }) => [
      nameBelow(at('lib'), path),
      [damage, goodCopy && nameBelow(root, goodCopy.path)],
    ]);
    const repair = async () => (
      await repairFiles(library, checked, result.damaged, setting()),
      resultOf(checked)
    );
    return { ...result, checked, found: Object.fromEntries(named), repair };
  }
  return {
    ...{ at, library, put, check, setting },
    read: (name: string) => fs.readFileSync(at(name)),
    names: () => fs.readdirSync(at('lib')).sort(),
    undo: (cleanupId = 1) => CLEAN_JOBS.undo({ cleanupId }, setting()),
    empty: () => CLEAN_JOBS.empty({ cleanupId: null }, setting()),
    recover: () => CLEAN_JOBS.recover(undefined, setting()),
  };
}
