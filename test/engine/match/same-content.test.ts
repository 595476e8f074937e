import { existsSync, renameSync } from 'node:fs';
import { basename } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { openSite } from '../../support/cleaning.ts';
import { openEngine } from '../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';

const picture = (seed = 1) =>
  sharp(noise(seed, 160 * 160 * 3), { raw: { width: 160, height: 160, channels: 3 } });
const plain = await picture().jpeg().toBuffer();
const withExif = (IFD0: Record<string, string>) => picture().withExif({ IFD0 }).jpeg().toBuffer();
const commented = (jpeg: Buffer, text: string) =>
  Buffer.concat([
    jpeg.subarray(0, 2),
    Buffer.from([0xff, 0xfe, 0, text.length + 2]),
    Buffer.from(text),
    jpeg.subarray(2),
  ]);

async function scanned(files: Record<string, Buffer>, options = {}) {
  const engine = openEngine(writeTree(scratch(), files));
  const again = () => engine.scan({ match: 'same-content', ...options });
  const result = await again();
  const byName = Object.fromEntries(
    result.groups.flatMap((group) => group.files.map((file) => [basename(file.path), file])),
  );
  return { ...result, byName, again };
}

test('the richest copy is kept, and only copies that would lose nothing are marked', async () => {
  const { groups, byName, again } = await scanned({
    'bare.jpg': plain,
    'artist.jpg': await withExif({ Artist: 'A' }),
    'rich.jpg': await withExif({ Artist: 'A', Copyright: 'C' }),
    'rival.jpg': await withExif({ Artist: 'B' }),
    'motion.jpg': Buffer.concat([plain, noise(2, 500)]),
    'other.jpg': await picture(2).jpeg().toBuffer(),
  });
  expect(groups.map(({ match, files }) => [match, basename(files[0].path), files.length])).toEqual([
    ['same-content', 'rich.jpg', 5],
  ]);
  expect(groups[0].files.flatMap(({ keep, path }) => (keep ? [] : basename(path))).sort()).toEqual([
    'artist.jpg',
    'bare.jpg',
  ]);
  expect(byName['motion.jpg'].reason).toBe('removing it would lose: Data after the end');
  expect(byName['rival.jpg'].tagDifferences).toEqual([
    { tag: 'Artist', own: 'B', first: 'A' },
    { tag: 'Copyright', own: null, first: 'C' },
  ]);
  const second = await again();
  expect([second.summary.bytesRead, second.groups[0].markedFiles]).toEqual([0, 2]);
});

test('a keep rule that picks the poorer copy leaves the richer one unmarked', async () => {
  const { groups } = await scanned(
    { 'a.jpg': plain, 'longer.jpg': commented(plain, 'note') },
    { keep: ['shortest-path'] },
  );
  expect(groups[0].files.map(({ path, keep }) => [basename(path), keep])).toEqual([
    ['a.jpg', true],
    ['longer.jpg', true],
  ]);
});

test('another orientation is named, and neither copy is marked', async () => {
  const turned = (orientation: number) =>
    picture().withExif({}).withMetadata({ orientation }).jpeg().toBuffer();
  const { groups } = await scanned({ 'a.jpg': await turned(1), 'b.jpg': await turned(6) });
  expect(groups[0].files[1]).toMatchObject({ keep: true, differences: ['other tags', 'other orientation'] });
});

test.each(['jpeg', 'png', 'webp'] as const)(
  'a %s with an orientation or a colour profile on one side only is not marked, whichever is the keeper',
  async (format) => {
    const bare = await picture()[format]().toBuffer();
    const from = () => picture()[format]();
    const variants = {
      'other orientation': await from().withMetadata({ orientation: 6 }).toBuffer(),
      // Attached without converting, so that the pixels stay.
      'other colour profile': await from().withIccProfile('srgb').toBuffer(),
    };
    for (const [difference, bytes] of Object.entries(variants)) {
      for (const [first, second] of [
        [bare, bytes],
        [bytes, bare],
      ]) {
        const files = { [`a.${format}`]: first, [`longer.${format}`]: second };
        const { groups } = await scanned(files, { keep: ['shortest-path'] });
        expect(groups[0].files[1]).toMatchObject({
          keep: true,
          differences: expect.arrayContaining([difference]),
          reason: expect.stringContaining(difference),
        });
      }
    }
  },
);

test('an orientation of 1 equals none, whichever is the keeper', async () => {
  const exif = Buffer.from('ffe100224578696600004d4d002a00000008000101120003000000010001000000000000', 'hex');
  const upright = Buffer.concat([plain.subarray(0, 2), exif, plain.subarray(2)]);
  expect((await sharp(upright).metadata()).orientation).toBe(1);
  for (const [first, second] of [
    [plain, upright],
    [upright, plain],
  ]) {
    const { byName } = await scanned({ 'a.jpg': first, 'longer.jpg': second }, { keep: ['shortest-path'] });
    expect(byName['longer.jpg'].keep).toBe(false);
  }
});

function retaggedSite() {
  const site = openSite(scratch());
  const rich = commented(commented(plain, 'caption'), 'title');
  writeTree(site.root, {
    'k.jpg': rich,
    'twin.jpg': rich,
    'x.jpg': commented(plain, 'caption'),
    'y.jpg': commented(plain, 'another'),
  });
  return site;
}

test.each(['same-content', 'similar'] as const)('only an exact copy stands in for a %s keeper', (match) => {
  const site = retaggedSite();
  const marks = site.marks([['k.jpg', 'x.jpg', 'y.jpg']], match);
  marks.groups[0].files[2].keep = true;
  const [exact] = site.marks([['k.jpg', 'twin.jpg']]).groups;
  exact.files[1].keep = true;
  renameSync(site.at('k.jpg'), site.at('k.away'));
  expect(site.carryOut(site.plan(marks, 'quarantine'))).toMatchObject({ files: 0, refused: 1 });
  expect(site.reasons()).toBe('the copy to keep is no longer there');
  expect(existsSync(site.at('x.jpg'))).toBe(true);

  marks.groups.push(exact);
  site.carryOut(site.plan(marks, 'quarantine'));
  expect(site.entries(2)).toMatchObject([
    { path: site.at('x.jpg'), keeper: site.at('twin.jpg'), state: 'done' },
  ]);
});

test('a copy with tags that the keeper lacks goes only if the plan has named them', () => {
  const site = retaggedSite();
  const plan = () => site.plan(site.marks([['k.jpg', 'x.jpg', 'y.jpg']], 'same-content'), 'quarantine');
  const silent = plan();
  expect(silent.rounds.flat(2).map(({ warnings }) => warnings)).toEqual([
    undefined,
    [{ code: 'loses', text: 'removing it would lose: Comment' }],
  ]);
  silent.rounds = [[silent.rounds[0][1].map((step) => ({ ...step, namedLosses: [] }))]];
  expect(site.carryOut(silent)).toMatchObject({ files: 0, refused: 1 });
  expect(site.reasons()).toBe('the plan did not say that removing it would lose: Comment');
  expect(site.carryOut(plan())).toMatchObject({ files: 2, refused: 0 });
});

test.each([
  ['x.jpg', 'same-content', 'similar'],
  ['twin.jpg', 'identical', 'same-content'],
] as const)('the plan names the loss of %s, whose %s keeper goes as a %s copy', (name, own, next) => {
  const site = retaggedSite();
  const marks = site.marks([['k.jpg', name]], own);
  marks.groups.push(...site.marks([['y.jpg', 'k.jpg']], next).groups);
  const [[first]] = site.plan(marks, 'quarantine').rounds[0];
  expect(first.path).toBe(site.at(name));
  expect(first.warnings).toContainEqual({
    code: 'loses',
    text: expect.stringContaining('the copy to keep goes too'),
  });
});

test('cut-off copies are skips and never match, not even each other', async () => {
  const cut = plain.subarray(0, -500);
  const { groups, skips } = await scanned({ 'a.jpg': plain, 'b.jpg': cut, 'c.jpg': commented(cut, 'note') });
  expect(groups).toEqual([]);
  expect(Object.keys(skips).sort()).toEqual(['b.jpg', 'c.jpg']);
  expect(skips['b.jpg']).toMatch(/cut off/);
});

test('a clean-up reads the payloads, and refuses what a report only calls the same', async () => {
  const site = openSite(scratch());
  const late = Buffer.from(plain);
  late[late.length - 100] ^= 1;
  writeTree(site.root, {
    'a.jpg': commented(plain, 'note'),
    'b.jpg': plain,
    'c.jpg': late,
    'd.jpg': noise(3, 99),
  });
  await site.clean([['a.jpg', 'b.jpg', 'c.jpg', 'd.jpg']], 'quarantine', 'same-content');
  expect(['a', 'b', 'c', 'd'].map((name) => existsSync(site.at(`${name}.jpg`)))).toEqual([
    true,
    false,
    true,
    true,
  ]);
  expect(site.reasons()).toMatch(/content differs/);
});
