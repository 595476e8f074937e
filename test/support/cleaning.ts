/** A library, a data folder and a trash in one folder, with the clean-up jobs run on them in this thread. */
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, posix } from 'node:path';
import { createControl } from '../../electron/engine/base/control.ts';
import { fromNative, makeFolders, toNative } from '../../electron/engine/base/paths.ts';
import { CLEAN_JOBS, openRecoveredJournal } from '../../electron/engine/jobs/clean/jobs.ts';
import { listCleanups, listEntries } from '../../electron/engine/store/journal/history.ts';
import type { Journal } from '../../electron/engine/store/journal/journal.ts';
import type { Action, MarkedFile, Marks } from '../../shared/clean.ts';
import type { Match } from '../../shared/scan.ts';
import { worded } from './worded.ts';

/** In memory where there is such a place: thousands of runs would otherwise wait for the disk. */
export function quickFolder(): string {
  const parent = process.platform === 'linux' && fs.existsSync('/dev/shm') ? '/dev/shm' : tmpdir();
  return fs.realpathSync(fs.mkdtempSync(join(parent, 'twinsift-test-')));
}

export type Tree = Record<string, { content?: string; mode: number; mtime?: bigint; links?: number }>;

/** Everything below a folder. */
export function treeOf(root: string, below = '', tree: Tree = {}): Tree {
  for (const entry of fs.readdirSync(toNative(join(root, below)), 'buffer')) {
    const name = posix.join(below, fromNative(entry));
    const stats = fs.lstatSync(toNative(join(root, name)), { bigint: true });
    tree[name] = { mode: Number(stats.mode) };
    if (stats.isDirectory()) treeOf(root, name, tree);
    if (!stats.isFile()) continue;
    const content = fs.readFileSync(toNative(join(root, name)), 'latin1');
    Object.assign(tree[name], { content, mtime: stats.mtimeNs, links: Number(stats.nlink) });
  }
  return tree;
}

/** The files that the user can see: none in the quarantine, and none under a temporary name. */
export function visible(tree: Tree): Record<string, string> {
  return Object.fromEntries(
    Object.entries(tree).flatMap(([name, { content }]) =>
      content === undefined || name.includes('.twinsift-') ? [] : [[name, content]],
    ),
  );
}

export function openSite(folder: string, files: Record<string, string> = {}, dataName = 'data') {
  const [root, dataDir, trash] = ['library', dataName, 'share/Trash'].map((name) => join(folder, name));
  const at = (name: string) => (isAbsolute(name) ? name : join(root, name));
  const notices: string[] = [];
  const notify = (notice: string) => void notices.push(worded(notice));
  let written = 0;

  function setting(control = createControl()) {
    process.env.XDG_DATA_HOME = dirname(trash);
    process.env.HOME = process.env.USERPROFILE = folder;
    return { dataDir, control, notify, report() {} };
  }
  /** Each file gets a time of its own, long past. */
  function write(name: string, content: string) {
    makeFolders(dirname(at(name)));
    fs.writeFileSync(toNative(at(name)), content);
    fs.utimesSync(toNative(at(name)), 1e9, 1e9 + ++written);
  }
  function marked(name: string, keep: boolean): MarkedFile {
    const { size, mtimeNs, ctimeNs } = fs.lstatSync(toNative(at(name)), { bigint: true });
    const [modified, changed] = [mtimeNs, ctimeNs].map((time) => Number(time / 1_000_000n));
    return { path: at(name), keep, protected: false, size: Number(size), modified, changed };
  }
  /** In each group the first file is the keeper, and the rest are marked. */
  const marks = (groups: string[][], match: Match = 'identical') => ({
    roots: [root],
    protect: [] as string[],
    groups: groups.map((names) => ({ match, files: names.map((name, index) => marked(name, index === 0)) })),
  });
  const plan = (marks: Marks, action: Action, removeEmptyFolders = false, noMerge = false) =>
    worded(
      CLEAN_JOBS.plan(
        { marks, options: { action, removeEmptyFolders, ...(noMerge && { noMerge }) } },
        setting(),
      ),
    );
  const carryOut = (made: ReturnType<typeof plan>, control = createControl()) =>
    worded(CLEAN_JOBS.clean(made, setting(control)));
  function inJournal<Result>(read: (journal: Journal) => Result): Result {
    const journal = openRecoveredJournal(dataDir, notify);
    try {
      return worded(read(journal));
    } finally {
      journal.close();
    }
  }
  const entries = (id = 1) => inJournal((journal) => listEntries(journal, id).rows);

  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    ...{ folder, root, dataDir, trash, notices, at, write, marks, plan, carryOut, entries },
    clean: (groups: string[][], action: Action, match?: Match) =>
      carryOut(plan(marks(groups, match), action)),
    undo: (cleanupId = 1, entryIds?: number[]) => worded(CLEAN_JOBS.undo({ cleanupId, entryIds }, setting())),
    empty: (cleanupId: number | null = null) => worded(CLEAN_JOBS.empty({ cleanupId }, setting())),
    history: () => inJournal(listCleanups),
    reasons: (id = 1) =>
      entries(id)
        .flatMap(({ reason }) => reason ?? [])
        .join('\n'),
    tree: () => treeOf(root),
    files: () => visible(treeOf(root)),
  };
}

export type Site = ReturnType<typeof openSite>;
