/**
 * What the owner has after a default clean-up of a messy tree. The oracle knows only what the test laid out,
 * and reads the disk itself, never a mount.
 */
import fs from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ACTIONS } from '../../../shared/clean.ts';
import { openCli } from '../../support/cli.ts';
import { testOnDrives, unmount } from '../../support/drives.ts';
import { needs } from '../../support/needs.ts';
import { jpeg } from '../../support/pictures.ts';
import { writeTree } from '../../support/scratch.ts';
import { VIEWS } from '../../support/views.ts';

const BINS = ['.Trash-1000/files', 'Takeout/Google Photos/Trash', 'Pictures/.dtrash', 'synced/.sync/Archive'];
const PASSING = ['card/DCIM/100CANON', '.cache/viewer'];
const LASTING = ['Pictures', 'Pictures/2019', 'old laptop/My Pictures', 'Takeout/Google Photos/Holiday'];
const SIDECARS = ['.xmp', '.jpg.xmp', '.jpg.supplemental-metadata.json', '.MP4', '.AAE'];
const RULES = [
  'oldest',
  'newest',
  'shortest-path',
  'largest',
  'prefer:card',
  'prefer:Takeout',
  'prefer:.cache',
];

const whole = await Promise.all([1, 2, 3].map((seed) => jpeg(seed)));
const cutOff = whole.map((bytes) => bytes.subarray(0, bytes.length >> 1));
const sometimes = <Value>(value: fc.Arbitrary<Value>) =>
  fc.oneof(fc.constant(undefined), fc.constant(undefined), value);

const messyTree = fc.record({
  files: fc.array(
    fc.record({
      folder: fc.constantFrom(...LASTING, ...LASTING, ...PASSING, ...BINS),
      name: fc.constantFrom('IMG_1', 'IMG_2', 'IMG_3', 'beach'),
      content: fc.constantFrom(...whole, ...whole, ...cutOff),
      age: fc.integer({ min: 0, max: 2 }),
      sidecar: sometimes(fc.tuple(fc.constantFrom(...SIDECARS), fc.constantFrom('one edit', 'another edit'))),
      use: sometimes(fc.constantFrom('symbolic link', 'playlist', 'hard link')),
    }),
    { minLength: 10, maxLength: 20 },
  ),
  rules: fc.uniqueArray(fc.constantFrom(...RULES), { maxLength: 2 }),
  match: fc.constantFrom('identical', 'identical', 'same-content', 'similar'),
  action: fc.constantFrom(...ACTIONS.filter((action) => action !== 'reflink')),
});

type MessyTree = typeof messyTree extends fc.Arbitrary<infer Value> ? Value : never;

function layOut(disk: string, { files }: MessyTree): void {
  for (const folder of ['Albums', 'card', 'Takeout', '.cache'])
    fs.mkdirSync(join(disk, folder), { recursive: true });
  files.forEach(({ folder, name, content, age, sidecar, use }, index) => {
    const path = join(disk, folder, `${name}.jpg`);
    if (fs.existsSync(path)) return;
    writeTree(dirname(path), {
      [basename(path)]: content,
      ...(sidecar && { [name + sidecar[0]]: sidecar[1] }),
    });
    fs.utimesSync(path, 1e9, 1e9 + 1e7 * age);
    const [user, target] = [join(disk, 'Albums', String(index)), relative(join(disk, 'Albums'), path)];
    if (use === 'symbolic link') fs.symlinkSync(target, `${user}.jpg`);
    if (use === 'playlist') fs.writeFileSync(`${user}.m3u`, `#EXTM3U\n${target}\n`);
    if (use === 'hard link' && LASTING.includes(folder)) fs.linkSync(path, `${user}.jpg`);
  });
}

/** What an owner would find: contents, each picture with its sidecar, and what links and playlists lead to. */
function holdings(disk: string) {
  const read = (path: string) => (fs.existsSync(path) ? fs.readFileSync(path, 'base64') : 'nothing');
  const found = { contents: new Set<string>(), pairs: new Set<string>(), orphans: [] as string[], uses: {} };
  for (const entry of fs.readdirSync(disk, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    const place = relative(disk, path);
    if (
      entry.isDirectory() ||
      BINS.some((bin) => place.startsWith(bin)) ||
      /\.twinsift-|\.Trash-/.test(place)
    )
      continue;
    if (entry.isSymbolicLink()) found.uses[place] = read(path);
    else if (path.endsWith('.m3u'))
      found.uses[place] = read(resolve(dirname(path), fs.readFileSync(path, 'utf8').split('\n')[1]));
    else found.contents.add(read(path));
    const ending = SIDECARS.findLast((one) => path.endsWith(one));
    const owner = ending && `${path.slice(0, -ending.length)}.jpg`;
    if (owner && !fs.existsSync(owner)) found.orphans.push(place);
    else if (owner) found.pairs.add(`${read(owner)} ${ending} ${read(path)}`);
  }
  return found;
}

/** Returns how many files went. */
async function cleanUp(tree: MessyTree, view?: string): Promise<number> {
  const cli = openCli();
  const disk = join(cli.cwd, 'disk');
  layOut(disk, tree);
  const before = holdings(disk);
  const second = join(cli.cwd, 'a second path');
  if (view) VIEWS[view](disk, second);
  else fs.symlinkSync(disk, second);
  const rules = tree.rules.flatMap((rule) => ['--keep', rule.replace(':', `:${second}/`)]);
  const scan = await cli.run('scan', disk, second, '--match', tree.match, ...rules, '-o', 'report.json');
  expect(scan.status, scan.stderr).toBe(0);
  const clean = await cli.run('clean', 'report.json', '--action', tree.action, '--yes', '--format', 'json');
  unmount(second);
  expect(holdings(disk)).toEqual(before);
  return JSON.parse(clean.stdout).cleanup?.files ?? 0;
}

async function expectNoLoss(views: (string | undefined)[], seed: number, numRuns: number): Promise<void> {
  let removed = 0;
  let run = 0;
  await fc.assert(
    fc.asyncProperty(
      messyTree,
      async (tree) => void (removed += await cleanUp(tree, views[run++ % views.length])),
    ),
    { seed, numRuns, endOnFailure: true },
  );
  // A clean-up that refuses everything loses nothing either.
  expect(removed).toBeGreaterThan(numRuns);
}

test(
  'a default clean-up of a messy tree leaves every content, companion, link and playlist',
  () => expectNoLoss([undefined], 1, 20),
  300_000,
);

testOnDrives(
  'the same holds when the tree is also scanned through a mount',
  () => (needs('time'), expectNoLoss(Object.keys(VIEWS), 2, 27)),
  300_000,
);
