import fs from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createControl } from '../../electron/engine/base/control.ts';
import { CLEAN_JOBS } from '../../electron/engine/jobs/clean/jobs.ts';
import { accountFor } from '../../electron/engine/jobs/gather/account.ts';
import { planGathering } from '../../electron/engine/jobs/gather/plan.ts';
import { runGathering } from '../../electron/engine/jobs/gather/run.ts';
import { listCleanups } from '../../electron/engine/store/journal/history.ts';
import { openJournal } from '../../electron/engine/store/journal/journal.ts';
import { openLibrary } from '../../electron/engine/store/library.ts';
import { DEFAULT_LAYOUT } from '../../shared/gather.ts';
import { word } from '../../shared/messages/word.ts';
import { treeOf } from './cleaning.ts';
import { picture } from './pictures.ts';
import { scratch, writeTree } from './scratch.ts';
import { nameBelow } from './slashes.ts';

export const dated = (seed: number, taken: string, width = 120) =>
  picture(seed, width, (2 * width) / 3)
    .withExif({ IFD2: { DateTimeOriginal: taken } })
    .jpeg({ quality: 92 })
    .toBuffer();

/** At noon on 16 September 2015, unless `more` says otherwise. */
export const takeoutJson = (more = {}) =>
  JSON.stringify({ title: 'a', imageViews: '3', photoTakenTime: { timestamp: '1442404800' }, ...more });

/** `lib` is the library, and every other name at the top is a source. */
export function openGathering(tree: Record<string, string | Uint8Array>, root = scratch()) {
  writeTree(root, tree);
  const dataDir = scratch();
  const library = openLibrary(dataDir, () => {});
  onTestFinished(() => library.close());
  const at = (name: string) => join(root, name);
  const setting = () => ({ dataDir, control: createControl(), notify() {}, report() {} });
  const plan = (options = {}) => {
    const sources = fs.readdirSync(root).flatMap((name) => (name === 'lib' ? [] : at(name)));
    const all = {
      sources,
      into: at('lib'),
      layout: DEFAULT_LAYOUT,
      match: 'identical',
      exclude: [],
      ...options,
    };
    return planGathering(library, all, setting());
  };
  const shown = (result) => ({
    ...result,
    outcomes: Object.fromEntries(result.files.map(({ path, outcome }) => [nameBelow(root, path), outcome])),
    safe: result.sources.flatMap(({ path, safeToDelete }) => (safeToDelete ? nameBelow(root, path) : [])),
    file: (name) => result.files.find(({ path }) => nameBelow(root, path) === name),
    why: (name) => word(result.files.find(({ path }) => nameBelow(root, path) === name).reason),
  });
  const run = async (made, without: number[] = []) =>
    shown(await runGathering(library, made, new Set(without), setting()));
  const libraryTree = () => (fs.existsSync(at('lib')) ? treeOf(at('lib')) : {});
  const contents = () =>
    Object.fromEntries(
      Object.entries(libraryTree()).flatMap(([name, { content }]) =>
        content === undefined ? [] : [[name, content]],
      ),
    );
  return {
    ...{ root, at, dataDir, plan, run, contents, libraryTree },
    preview: async (options = {}) => shown(accountFor(await plan(options), new Set())),
    gather: async (options = {}) => run(await plan(options)),
    names: () => Object.keys(contents()).sort(),
    undo: (cleanupId = 1) => CLEAN_JOBS.undo({ cleanupId }, setting()),
    /** Those with something to undo. */
    history() {
      const journal = openJournal(dataDir, () => {});
      const all = listCleanups(journal);
      journal.close();
      return all.filter(({ undoable }) => undoable > 0);
    },
    recover: () => CLEAN_JOBS.recover(undefined, setting()),
  };
}
