import { dirname, join, sep } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isWithin, lineage } from '../../../electron/engine/base/paths.ts';
import { compareFolders } from '../../../electron/engine/match/folders/pairs.ts';
import { buildTree, UNKNOWN, type Item } from '../../../electron/engine/rules/folder-tree.ts';
import { native, slashed } from '../../support/slashes.ts';

/** Content 0 is the empty file. */
type Placed = [folder: string, content: number];

const sizeOf = (content: number) => Math.max(0, content) * 10;

function compare(files: Placed[], roots = [sep]) {
  const items = new Map<string, Item[]>();
  files.forEach(([folder, content], index) => {
    const item = { path: join(folder, String(index)), size: sizeOf(content), content, frees: true };
    items.set(folder, [...(items.get(folder) ?? []), item]);
  });
  const tree = finish(buildTree({ roots: new Set(roots), unlisted: new Set(), items, views: [] }));
  return finish(compareFolders(tree)).map((pair) => ({ ...pair, a: pair.a.path, b: pair.b.path }));
}

function finish<Result>(steps: Generator<void, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

const told = (tree: Record<string, number[]>) =>
  compare(
    Object.entries(tree).flatMap(([folder, all]) => all.map((one): Placed => [native(`/${folder}`), one])),
  ).map(({ a, b, relation, notKnown }) => slashed(`${a} ${notKnown ? 'perhaps in' : relation} ${b}`));

test('the highest contained folder is told of, in the lowest folder that holds it', () => {
  const old = { 'old/pics/x': [1, 2], 'old/pics/y': [3, 4], 'old/docs': [5] };
  const archive = { 'disk/archive/x': [1, 2], 'disk/archive/z': [3, 4, 6], 'disk/films': [70] };
  expect(told({ ...old, ...archive })).toEqual(['/old/pics contained /disk/archive']);
});

test('identical folders give one pair fewer than there are folders, and none for their subfolders', () => {
  const copies = ['a', 'b', 'c', 'd'].flatMap((name) => [
    [`${name}/x`, [1, 2]],
    [`${name}/y`, [3]],
  ]);
  expect(told(Object.fromEntries(copies))).toEqual(['/b identical /a', '/c identical /a', '/d identical /a']);
});

test('copies within one of two identical folders are still told of', () => {
  expect(told({ 'a/x': [1], 'a/y': [1], a: [2], 'b/x': [1], 'b/y': [1], b: [2] })).toEqual([
    '/b identical /a',
    '/a/y identical /a/x',
  ]);
});

test('folders that mostly overlap are one pair, and one file in common is none', () => {
  const tree = { 'a/x': [11, 12, 1], 'a/y': [13, 14, 2], 'b/x': [11, 12, 3], 'b/y': [13, 14, 4] };
  expect(told({ ...tree, c: [90, 5], d: [90, 6] })).toEqual(['/a overlap /b']);
});

test('what could not be examined leaves that side not known, and the other side as it is', () => {
  expect(told({ a: [1, UNKNOWN], b: [1, 2] })).toEqual(['/a perhaps in /b']);
  expect(told({ a: [1], b: [1, UNKNOWN] })).toEqual(['/a contained /b']);
});

test('a folder that is in very many others is told of in ten', () => {
  const albums = Array.from({ length: 300 }, (_, index) => [`album ${index}`, [1, index + 2]]);
  expect(told({ logo: [1], ...Object.fromEntries(albums) })).toHaveLength(10);
});

const folder = fc
  .array(fc.constantFrom('a', 'b', 'c'), { minLength: 1, maxLength: 3 })
  .map((names) => join(sep, ...names));
const content = fc.oneof({ arbitrary: fc.nat(6), weight: 15 }, fc.constant(UNKNOWN));
const trees = fc
  .tuple(
    fc.array(fc.tuple(folder, content), { maxLength: 20, size: 'max' }),
    fc.array(fc.tuple(folder, folder), { maxLength: 3 }),
  )
  .map(([files, copies]) =>
    copies.reduce<Placed[]>(
      (all, [from, to]) => [
        ...all,
        ...all
          .filter(([at]) => isWithin(at, from))
          .map(([at, one]): Placed => [to + at.slice(from.length), one]),
      ],
      files,
    ),
  );

function closure(edges: [string, string][]): (from: string) => Set<string> {
  const next = Map.groupBy(edges, ([from]) => from);
  return (from) => {
    const reached = new Set([from]);
    for (const at of reached) for (const [, to] of next.get(at) ?? []) reached.add(to);
    return reached;
  };
}

function checkAgainstBruteForce(files: Placed[], roots: string[]) {
  const pairs = compare(files, roots);
  const folders = [...new Set(files.flatMap(([at]) => [...lineage(at)]))].filter((at) => at !== sep);
  const held = new Map(
    folders.map((at) => [at, files.filter(([path]) => isWithin(path, at)).map(([, one]) => one)]),
  );
  const known = (at: string) => held.get(at)!.filter((one) => one !== UNKNOWN);
  const unknown = (at: string) => held.get(at)!.length - known(at).length;
  const only = (a: string, b: string) => known(a).filter((one) => !held.get(b)!.includes(one));
  const bytes = (all: number[]) => all.reduce((sum, one) => sum + sizeOf(one), 0);
  const apart = (a: string, b: string) => !isWithin(a, b) && !isWithin(b, a);
  const contained = (a: string, b: string) => unknown(a) === 0 && only(a, b).length === 0;

  for (const pair of pairs) {
    const { a, b } = pair;
    const sharedBytes = bytes(known(a)) - bytes(only(a, b));
    const relation = !contained(a, b) ? 'overlap' : contained(b, a) ? 'identical' : 'contained';
    expect(pair).toEqual({
      a,
      b,
      relation,
      sharedFiles: known(a).length - only(a, b).length,
      sharedBytes,
      saving: sharedBytes,
      onlyInA: only(a, b).length,
      onlyInB: only(b, a).length,
      onlyInABytes: bytes(only(a, b)),
      onlyInBBytes: bytes(only(b, a)),
      unknownInA: unknown(a),
      unknownInB: unknown(b),
      notKnown: relation === 'overlap' && only(a, b).length * only(b, a).length === 0,
    });
    expect(apart(a, b) && sharedBytes > 0 && 2 * sharedBytes >= bytes(known(a))).toBe(true);
    expect(contained(b, a)).toBe(relation === 'identical');
  }
  expect(new Set(pairs.map(({ a, b }) => [a, b].sort().join())).size).toBe(pairs.length);
  expect(pairs).toEqual(pairs.toSorted((x, y) => y.saving - x.saving));

  // A pair is implied if it follows from told pairs step by step, or lies inside an implied pair.
  const edges = folders.map((at): [string, string] => [at, dirname(at)]);
  for (const { a, b, relation } of pairs) {
    if (relation !== 'overlap') edges.push([a, b]);
    if (relation === 'identical') edges.push([b, a]);
  }
  const above = (at: string, other: string) => [...lineage(at)].filter((up) => apart(up, other));
  const truths = folders.flatMap((a) =>
    folders
      .filter((b) => apart(a, b) && bytes(known(a)) > 0 && contained(a, b))
      .map((b): [string, string] => [a, b]),
  );
  let open = truths;
  for (let before = Infinity; open.length < before;) {
    before = open.length;
    const follows = closure(edges);
    const reach = new Map(folders.map((at) => [at, follows(at)]));
    const isImplied = ([a, b]: [string, string]) =>
      above(a, b).some((x) => above(b, a).some((y) => reach.get(x)!.has(y) || reach.get(y)!.has(x)));
    edges.push(...open.filter(isImplied));
    open = open.filter((pair) => !isImplied(pair));
  }
  expect(open).toEqual([]);
  return pairs.map(({ relation, notKnown }) => (notKnown ? 'not known' : relation));
}

test('on random trees every told pair is true, and every contained or identical pair is implied', () => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(trees, fc.constantFrom([sep], ['/a', '/b', '/c', '/a/b'].map(native)), (files, roots) => {
      for (const relation of checkAgainstBruteForce(files, roots)) seen.add(relation);
    }),
    { seed: 20_000, numRuns: 1500 },
  );
  expect([...seen].sort()).toEqual(['contained', 'identical', 'not known', 'overlap']);
});
