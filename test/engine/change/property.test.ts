import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ACTIONS } from '../../../shared/clean.ts';
import { openSite, quickFolder, type Site } from '../../support/cleaning.ts';
import { has } from '../../support/needs.ts';
import { copyForReflink, withHook } from '../../support/system-calls.ts';

/** Off Linux there is no folder in memory, and a run takes far longer. */
const SHARE = process.platform === 'linux' ? 1 : 0.1;

const NAMES = ['', 'x/', 'x/y/'].flatMap((folder) =>
  ['a.jpg', 'b.jpg', 'c.png', 'a.xmp'].map((name) => folder + name),
);

const scenario = fc.record({
  files: fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom('one', 'two', 'three')), {
    minLength: 4,
    selector: ([name]) => name,
  }),
  // Honest groups in a random order, and groups that a careless report made up.
  keeps: fc.array(fc.nat(3), { minLength: 12, maxLength: 12 }),
  invented: fc.array(fc.array(fc.nat(), { minLength: 2, maxLength: 3 }), { maxLength: 2 }),
  action: fc.constantFrom(...ACTIONS),
  removeEmptyFolders: fc.boolean(),
});
const edits = fc.array(
  fc.record({
    step: fc.nat(130),
    file: fc.nat(),
    how: fc.constantFrom('write', 'save', 'delete', 'move', ...(has('symlinks') ? ['link'] : [])),
  }),
  { minLength: 1, maxLength: 5 },
);
type Value<Of> = Of extends fc.Arbitrary<infer Made> ? Made : never;

function inSite(
  { files, keeps, invented, action, removeEmptyFolders }: Value<typeof scenario>,
  work: (site: Site, clean: () => number) => void,
) {
  const folder = quickFolder();
  try {
    const site = openSite(folder, Object.fromEntries(files));
    const honest = [...Map.groupBy(files, ([, content]) => content).values()].map((group) =>
      group.map(([name]) => name),
    );
    const marks = site.marks([
      ...honest,
      ...invented.map((group) => group.map((index) => files[index % files.length][0])),
    ]);
    marks.groups
      .flatMap((group) => group.files)
      .forEach((file, index) => (file.keep = file.keep !== (keeps[index] === 3)));
    const plan = site.plan(marks, action, removeEmptyFolders);
    work(site, () => site.carryOut(plan).files);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

const contents = (site: Site) => new Set(Object.values(site.files()));

test('left alone, a clean-up keeps every content in view, and undo restores the tree exactly', () => {
  let removed = 0;
  const property = fc.property(scenario, (made) =>
    inSite(made, (site, clean) => {
      const [before, all] = [site.tree(), contents(site)];
      removed += withHook(copyForReflink, clean);
      expect(contents(site)).toEqual(all);
      expect(site.undo().refused).toEqual([]);
      expect(site.tree()).toEqual(before);
    }),
  );
  fc.assert(property, { seed: 3, numRuns: 200 * SHARE, unbiased: true });
  expect(removed).toBeGreaterThan(100 * SHARE);
});

test('with edits between any two system calls, every content that the user did not destroy stays in view', () => {
  let made = 0;
  const property = fc.property(scenario, edits, (chosen, edits) =>
    inSite(chosen, (site, clean) => {
      const owed = contents(site);
      function interfere({ file, how }: (typeof edits)[number]) {
        const now = site.files();
        const names = Object.keys(now);
        if (names.length === 0) return;
        const name = names[file % names.length];
        const [path, fresh] = [site.at(name), `edit ${made++}`];
        if (how === 'move') return fs.renameSync(path, `${path}.${made}`);
        if (how !== 'write') fs.unlinkSync(path);
        if (how === 'link') fs.symlinkSync(site.at(names[0]), path);
        if (how === 'write' || how === 'save') {
          fs.writeFileSync(path, fresh);
          owed.add(fresh);
        }
        // The user destroyed it, if this was the last copy in view.
        if (!contents(site).has(now[name])) owed.delete(now[name]);
      }
      let step = 0;
      withHook((call, args) => {
        copyForReflink(call, args);
        // No system can check a name and replace it in one call: docs/safety.md states that limit.
        if (call === 'rename' && chosen.action.endsWith('link')) return;
        for (const edit of edits) if (edit.step === step) interfere(edit);
        step++;
      }, clean);
      for (const next of [() => {}, site.history, site.empty, site.undo]) {
        next();
        expect([...owed].filter((content) => !contents(site).has(content))).toEqual([]);
      }
    }),
  );
  fc.assert(property, { seed: 3, numRuns: 400 * SHARE, unbiased: true });
  expect(made).toBeGreaterThan(300 * SHARE);
});
