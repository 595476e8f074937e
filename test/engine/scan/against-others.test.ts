import { execFileSync } from 'node:child_process';
import { cpSync, linkSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openCli } from '../../support/cli.ts';
import { has, needs } from '../../support/needs.ts';
import { namesOf, openEngine } from '../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';

test("on a real tree of thousands of files, the groups are exactly jdupes'", async () => {
  needs('Linux tools');
  const cli = openCli();
  for (const name of [
    'eslint',
    'zod',
    'playwright-core',
    '@types',
    'music-metadata',
    '@typescript-eslint',
    'fast-check',
    '@radix-ui',
  ]) {
    const from = fileURLToPath(new URL(`../../../node_modules/${name}`, import.meta.url));
    cpSync(from, join(cli.cwd, name), {
      recursive: true,
      filter: (path) => basename(path) !== 'node_modules',
    });
  }
  cpSync(join(cli.cwd, 'playwright-core'), join(cli.cwd, 'backup'), { recursive: true });
  const { matchSets } = JSON.parse(
    execFileSync('jdupes', ['-r', '-q', '-j', cli.cwd], { maxBuffer: 1e8 }).toString(),
  );
  const theirs = matchSets.map(({ fileList }) => ({
    files: fileList.map(({ filePath }) => ({ path: filePath })),
  }));
  const { groups, summary } = await cli.json('scan', '.', '--all-files');
  expect(summary.files).toBeGreaterThan(3000);
  expect(groups.length).toBeGreaterThan(100);
  expect(namesOf(cli.cwd, groups)).toEqual(namesOf(cli.cwd, theirs));
});

const content = fc.record({
  size: fc.constantFrom(0, 1, 700, 1025, 65_536, 131_072, 131_073, 300_000),
  flipped: fc.constantFrom(undefined, undefined, 0, 0.5, 1),
});
const path = fc
  .tuple(fc.array(fc.constantFrom('a', has('letter case') ? 'A' : 'B', 'b c'), { maxLength: 3 }), fc.nat(9))
  .map(([folders, name]) => [...folders, `${name}.jpg`].join('/'));
const tree = fc.dictionary(path, content, { minKeys: 8, maxKeys: 40 });

function bytesOf({ size, flipped }) {
  const bytes = noise(size, size);
  if (flipped !== undefined && size > 0) bytes[Math.floor(flipped * (size - 1))] ^= 1;
  return bytes;
}

function bruteForce(files: Record<string, Buffer>) {
  const names = Object.keys(files)
    .filter((name) => files[name].length > 0)
    .sort();
  const sets = names.map((name) => names.filter((other) => files[other].equals(files[name])));
  return sets.filter((set, index) => set.length > 1 && set[0] === names[index]).sort();
}

test('on random trees, before and after random edits, the groups are those of brute force', async () => {
  await fc.assert(
    fc.asyncProperty(tree, tree, fc.boolean(), async (before, edits, spins) => {
      const { root, scan } = openEngine(scratch());
      const files = {};
      for (const changes of [before, edits]) {
        for (const [name, recipe] of Object.entries(changes)) files[name] = bytesOf(recipe);
        writeTree(root, Object.fromEntries(Object.keys(changes).map((name) => [name, files[name]])));
        linkSync(join(root, Object.keys(changes)[0]), join(root, 'z-link.jpg'));
        // Each way of reading has to go on from what the other left in the cache.
        const drive = spins === (changes === before) ? 'spinning' : 'flash';
        expect((await scan({ drive })).names).toEqual(bruteForce(files));
        rmSync(join(root, 'z-link.jpg'));
      }
    }),
    { seed: 2026, numRuns: 15 },
  );
});
