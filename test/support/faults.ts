/** One fault at one step of a real job, and the check that it cost nothing. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UserError } from '../../electron/engine/base/errors.ts';
import { ACTIONS, type Action } from '../../shared/clean.ts';
import { word } from '../../shared/messages/word.ts';
import type { Match } from '../../shared/scan.ts';
import { openSite, quickFolder, treeOf, visible, type Site, type Tree } from './cleaning.ts';
import { nameBelow } from './slashes.ts';
import { copyForReflink, failure, withHook, type Hook } from './system-calls.ts';
import { xmp } from './xmp.ts';

export const KINDS = ['SIGKILL', 'ENOSPC', 'EACCES', 'EIO'] as const;

export interface Job {
  action: Action;
  job: 'clean' | 'undo' | 'empty';
  /** Which of the libraries below it runs on. */
  library: number;
  /** Runs on a pair of this match instead, whose keeper takes the copy's place. */
  place?: Match;
  /** With `place`: the keeper is this file on another volume, which holds `FAR`, and is copied into the library. */
  far?: string;
  /** With `place`: the keeper is of another format and is copied in with its video, and the copy has a sidecar. */
  brings?: true;
  /** Runs on a pair whose copy alone has stars instead, and whose keeper has a sidecar or none. */
  carry?: 'new' | 'existing';
}

export interface Fault extends Job {
  kind: (typeof KINDS)[number];
  step: number;
  /** How many calls in a row fail. A full disk stays full. */
  lasting: number;
}

export const JOBS: Omit<Job, 'library'>[] = [
  ...ACTIONS.flatMap((action) => [{ action, job: 'clean' } as const, { action, job: 'undo' } as const]),
  { action: 'quarantine', job: 'empty' },
  { action: 'trash', job: 'clean', place: 'similar' },
  { action: 'quarantine', job: 'undo', place: 'similar' },
  { action: 'quarantine', job: 'clean', place: 'identical' },
  { action: 'trash', job: 'undo', place: 'identical' },
  { action: 'quarantine', job: 'empty', place: 'identical' },
  { action: 'quarantine', job: 'clean', place: 'similar', brings: true },
  { action: 'trash', job: 'undo', place: 'similar', brings: true },
  { action: 'trash', job: 'clean', carry: 'new' },
  { action: 'delete', job: 'clean', carry: 'existing' },
  { action: 'quarantine', job: 'undo', carry: 'existing' },
  { action: 'delete', job: 'undo', carry: 'new' },
];

/** The one content that is meant to leave view. Undo must still bring it back. */
const LESSER = 'a lesser one';
/** The one content that is meant to come into view. */
export const FAR = 'one from afar';

export const LIBRARIES: { files: Record<string, string>; groups: string[][] }[] = [
  {
    files: { 'a.jpg': 'one', 'a.xmp': 'edits', 'old/a.jpg': 'one', 'old/a.xmp': 'edits' },
    groups: [['a.jpg', 'old/a.jpg']],
  },
  {
    files: { 'a.jpg': 'one', 'b.jpg': 'one', 'old/deep/a.jpg': 'one' },
    groups: [['a.jpg', 'b.jpg', 'old/deep/a.jpg']],
  },
  {
    files: {
      'a.jpg': 'one',
      'old/b.mp4': 'film'.repeat(70_000),
      'old/a.jpg': 'one',
      'b\udcff.mp4': 'film'.repeat(70_000),
      'only.jpg': 'two',
    },
    groups: [
      ['a.jpg', 'old/a.jpg'],
      ['old/b.mp4', 'b\udcff.mp4'],
    ],
  },
];

function libraryOf({ library, place, far, brings, carry }: Job) {
  if (carry) {
    const own = carry === 'existing' && { 'a.jpg.xmp': xmp('xmp:Label="Red"') };
    const files = { 'a.jpg': 'one', ...own, 'old/a.jpg': 'one', 'old/a.jpg.xmp': xmp('xmp:Rating="5"') };
    return { files, groups: [['a.jpg', 'old/a.jpg']] };
  }
  if (!place) return LIBRARIES[library];
  if (brings) {
    const own = { 'old/b.jpg': LESSER, 'old/b.jpg.xmp': xmp('xmp:Label="Red"') };
    return {
      files: { 'new/a.heic': 'one', 'new/a.mov': 'live', ...own },
      groups: [['new/a.heic', 'old/b.jpg']],
    };
  }
  if (far) return { files: { 'old/b.jpg': LESSER }, groups: [[far, 'old/b.jpg']] };
  return {
    files: { 'new/a.jpg': 'one', 'old/b.jpg': place === 'identical' ? 'one' : LESSER },
    groups: [['new/a.jpg', 'old/b.jpg']],
  };
}

function build(folder: string, job: Job): Site {
  const site = openSite(folder, libraryOf(job).files);
  fs.chmodSync(site.at('old'), 0o775);
  // Unlike the keeper's mode. A hard link may not widen it.
  fs.chmodSync(site.at(libraryOf(job).groups[0][1]), job.action === 'hardlink' ? 0o664 : 0o640);
  return site;
}

/** Brings the library to where the job starts, and runs the job with the hook in place. */
export function runJob(folder: string, named: Job, hook: Hook): void {
  const { action, job, place } = named;
  const site = openSite(folder);
  const marks = site.marks(libraryOf(named).groups, place);
  if (place) marks.groups[0].files[1].givesPlace = true;
  const plan = site.plan(
    named.far || named.brings ? { ...marks, library: [site.at('old')] } : marks,
    action,
    true,
  );
  assert.equal(plan.summary.moves, place ? 1 : 0);
  assert.equal(plan.carries.length, named.carry || named.brings ? 1 : 0);
  if (job !== 'clean') assert.equal(withHook(copyForReflink, () => site.carryOut(plan)).refused, 0);
  const run = { clean: () => site.carryOut(plan), undo: () => site.undo(), empty: () => site.empty() }[job];
  withHook((call, args) => (copyForReflink(call, args), hook(call, args)), run);
}

function inQuickFolder<Result>(work: (folder: string) => Result): Result {
  const folder = quickFolder();
  try {
    return work(folder);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** The calls that the job makes when nothing goes wrong. */
export function stepsOf(job: Job): string[] {
  const run = () =>
    inQuickFolder((folder) => {
      const calls: string[] = [];
      build(folder, job);
      runJob(folder, job, (call) => void calls.push(call));
      return calls;
    });
  // The first run also loads modules.
  run();
  return run();
}

function injectError(folder: string, fault: Fault): void {
  let step = 0;
  try {
    runJob(folder, fault, (call, args) => {
      if (step++ < fault.step || step > fault.step + fault.lasting) return;
      // A write that fails leaves part of a file.
      const partial = { copyFile: args[1], writeFile: args[0] }[call];
      if (partial && fault.kind !== 'EACCES') fs.writeFileSync(partial, 'o');
      throw failure(fault.kind);
    });
  } catch (error) {
    const said = error instanceof UserError ? word(error.reason) : String(error);
    if (!/ENOSPC|EACCES|EIO|disk is full|permission denied|input\/output/.test(said)) throw error;
  }
  assert.ok(step > fault.step, 'the job reached the step');
}

function check(site: Site, before: Tree, far?: string): void {
  // A sidecar's facts may have moved to another, as an attribute or as an element.
  const factsIn = (content: string) =>
    content.includes('rdf:RDF')
      ? Array.from(
          content.matchAll(/(Rating|Label)(?:="|[^<>=]*(?:="[^"]*")?>)(\w+)/g),
          ([, name, value]) => `${name} ${value}`,
        )
      : [content];
  const contents = (tree: Tree) =>
    new Set(
      Object.values(visible(tree))
        .filter((content) => content !== LESSER && content !== FAR)
        .flatMap(factsIn),
    );
  assert.deepEqual(
    contents(site.tree()),
    contents(before),
    'every content is in view straight after the fault',
  );
  const [cleanup] = site.history();
  const settled = site.tree();
  assert.deepEqual(
    Object.keys(settled).filter((name) => /\.twinsift-\w+\.(old|new)$/.test(name)),
    [],
  );
  if (cleanup) {
    assert.notEqual(cleanup.state, 'running');
    for (const { state, path } of site.entries()) {
      assert.notEqual(state, 'pending');
      if (state !== 'done' && state !== 'emptied')
        assert.ok(path === far ? fs.existsSync(far) : nameBelow(site.root, path) in settled);
    }
    assert.deepEqual(site.undo().refused, []);
  }
  // A fault while tidying may leave the quarantine's empty folders and its note.
  const isLitter = (name: string, content?: string) =>
    name.startsWith('.twinsift-quarantine') && (content === undefined || name.endsWith('README.txt'));
  const after = Object.entries(site.tree()).filter(([name, { content }]) => !isLitter(name, content));
  assert.deepEqual(Object.fromEntries(after), before);
  if (fs.existsSync(site.trash)) assert.deepEqual(visible(treeOf(site.trash)), {});
}

const VICTIM = fileURLToPath(new URL('fault-victim.ts', import.meta.url));

/** Runs and checks each fault. Returns a description of each that did harm. */
export function survive(faults: Fault[]): string[] {
  const harm: string[] = [];
  for (let from = 0; from < faults.length; from += 100) {
    inQuickFolder((parent) => {
      const cases = faults.slice(from, from + 100).map((fault, index) => {
        const site = build(join(parent, String(index)), fault);
        return { fault, site, before: site.tree() };
      });
      const kills = cases.filter(({ fault }) => fault.kind === 'SIGKILL');
      if (kills.length > 0) {
        const input = JSON.stringify(kills.map(({ fault, site }) => [site.folder, fault]));
        const { signal, status, stderr } = spawnSync(process.execPath, [VICTIM], { input });
        // Windows has no signals: a process that is killed there ends with 1.
        assert.equal(signal ?? status, process.platform === 'win32' ? 1 : 'SIGKILL', String(stderr));
        assert.match(String(stderr), /^at the last step$/m);
      }
      for (const { fault, site, before } of cases) {
        try {
          if (fault.kind !== 'SIGKILL') injectError(site.folder, fault);
          check(site, before, fault.far);
        } catch (error) {
          harm.push(`${JSON.stringify(fault)}: ${String(error).slice(0, 600)}`);
        }
      }
    });
  }
  return harm;
}
