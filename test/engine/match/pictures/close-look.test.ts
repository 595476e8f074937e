import { basename, join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { writeCopies } from '../../../bench/picture-copies.ts';
import { EDITS, writeCutOut } from '../../../bench/picture-edits.ts';
import { bubble, chart } from '../../../bench/picture-lookalikes.ts';
import { picture } from '../../../support/pictures.ts';
import { openEngine } from '../../../support/scanning.ts';
import { scratch, writeTree } from '../../../support/scratch.ts';
import { needs } from '../../../support/needs.ts';

const SIMILAR = { match: 'similar' } as const;
const photo = (seed: number) => picture(seed, 720, 480).jpeg({ quality: 95 }).toBuffer();
const svg = (body: string, width = 720, height = 480) =>
  Buffer.from(`<svg width="${width}" height="${height}" font-family="DejaVu Sans">${body}</svg>`);
const listed = ({ groups }) =>
  groups.map(({ match, files }) => [match, ...files.map(({ path }) => basename(path)).sort()]).sort();

test('everyday edits are found, with what was done to them, and the original comes first', async () => {
  needs('fonts');
  const { root, scan } = openEngine();
  const source = join(
    writeTree(scratch(), { 'a.jpg': await picture(6, 1200, 800).jpeg({ quality: 95 }).toBuffer() }),
    'a.jpg',
  );
  await writeCopies(source, join(root, 'a-'), 'edits', EDITS);
  const { groups } = await scan(SIMILAR);
  expect(groups.map(({ match, fileCount }) => [match, fileCount])).toEqual([
    ['similar', 1 + Object.keys(EDITS).length],
  ]);
  const [first, ...others] = groups[0].files;
  expect(basename(first.path)).toBe('a-original.jpg');
  const named = (...words: string[]) => expect.arrayContaining(words);
  expect(
    Object.fromEntries(others.map(({ path, differences }) => [basename(path).slice(2), differences])),
  ).toMatchObject({
    'levelled.jpg': named('turned a little', 'cropped'),
    'perspective.jpg': named('in another perspective'),
    'screenshot.png': named('with borders'),
    'story.jpg': named('with borders'),
    'text.jpg': ['watermarked'],
    'bar-over.jpg': ['watermarked'],
    'bar-below.jpg': ['with a caption bar'],
  });
});

test('a transparent picture is found in its copy on black', async () => {
  const { root, scan } = openEngine();
  await writeCutOut(join(writeTree(scratch(), { 'a.jpg': await photo(1) }), 'a.jpg'), join(root, 'a-'));
  expect(listed(await scan(SIMILAR))).toEqual([['similar', 'a-on-black.jpg', 'a-original.png']]);
});

test('one other digit, label, colour or speech bubble makes another picture', async () => {
  needs('fonts');
  const { root, scan } = openEngine();
  const rows = Array.from(
    { length: 20 },
    (_, row) => `<text x="40" y="${80 + 45 * row}" font-size="22">Item ${row * 37} at ${row * 113}.50</text>`,
  );
  const receipt = (total: string) =>
    sharp(
      svg(
        `<rect width="100%" height="100%" fill="white"/>${rows.join('')}<text x="300" y="1050" font-size="22">Total ${total}</text>`,
        620,
        1100,
      ),
    );
  const card = (ink: string) =>
    sharp(
      svg(
        `<rect width="100%" height="100%" fill="white"/><circle cx="90" cy="130" r="35" fill="red"/><path d="M120 170l50 20l-30 60z"/><text x="10" y="50" font-size="40" fill="${ink}">Joker</text>`,
        222,
        323,
      ),
    );
  const comic = async (words: string) =>
    sharp(await photo(3)).composite([{ input: await bubble(words), left: 300, top: 40 }]);
  const pictures = {
    'receipt-1.jpg': receipt('18.40'),
    'receipt-2.jpg': receipt('13.40'),
    'receipt-2-small.jpg': sharp(await receipt('13.40').png().toBuffer()).resize(400),
    'chart-1.png': chart('one'),
    'chart-2.png': chart('two'),
    'card-1.png': card('red'),
    'card-2.png': card('black'),
    'comic-1.jpg': await comic('one'),
    'comic-2.jpg': await comic('two'),
  };
  for (const [name, each] of Object.entries(pictures)) await each.toFile(join(root, name));
  expect(listed(await scan({ ...SIMILAR, strictness: 3 }))).toEqual([
    ['similar', 'receipt-2-small.jpg', 'receipt-2.jpg'],
  ]);
});

test('a person before a fixed camera is no watermark, and two parts of a scene are no copies', async () => {
  const { root, scan } = openEngine();
  const [room, wide] = [await photo(5), await photo(6)];
  const withPerson = (x: number, coat: string) =>
    sharp(room)
      .composite([
        {
          input: svg(
            `<g transform="translate(${x} 250)"><circle r="9" fill="#c98"/><path d="M-13 10h26v45h-4v40h-7v-38h-4v38h-7v-40h-4z" fill="${coat}"/></g>`,
          ),
        },
      ])
      .toBuffer();
  writeTree(root, {
    'empty.jpg': room,
    'dark.jpg': await withPerson(200, '#111'),
    'light.jpg': await withPerson(400, '#fff'),
    'red.jpg': await withPerson(560, '#f11'),
    'left.jpg': await sharp(wide).extract({ left: 0, top: 0, width: 560, height: 480 }).toBuffer(),
    'right.jpg': await sharp(wide).extract({ left: 160, top: 0, width: 560, height: 480 }).toBuffer(),
  });
  expect(listed(await scan(SIMILAR))).toEqual([]);
});

test('every frame and page counts, and a still is an excerpt of its animation', async () => {
  const { root, scan } = openEngine();
  const pages = async (seeds: number[], width = 360) =>
    sharp(
      await Promise.all(
        seeds.map((seed) =>
          picture(seed, 360, 240)
            .png()
            .toBuffer()
            .then((png) => sharp(png).resize(width).toBuffer()),
        ),
      ),
      { join: { animated: true } },
    );
  writeTree(root, {
    'film.webp': await (await pages([1, 2, 3])).webp({ quality: 90, effort: 0 }).toBuffer(),
    'film-small.webp': await (await pages([1, 2, 3], 300)).webp({ effort: 0 }).toBuffer(),
    'other-end.webp': await (await pages([1, 2, 4], 330)).webp({ effort: 0 }).toBuffer(),
    'still.png': await picture(1, 360, 240).resize(320).png().toBuffer(),
    'letter.tiff': await (await pages([5, 6])).tiff().toBuffer(),
    'other-letter.tiff': await (await pages([5, 7])).tiff().toBuffer(),
  });
  const result = await scan(SIMILAR);
  expect(listed(result)).toEqual([
    ['related', 'film.webp', 'other-end.webp', 'still.png'],
    ['related', 'letter.tiff', 'other-letter.tiff'],
    ['similar', 'film-small.webp', 'film.webp'],
  ]);
  const files = result.groups.flatMap((group) => group.files);
  expect(files.find(({ path }) => path.endsWith('still.png')).reason).toBe('one frame or page of it');
});

test('a rescan compares only what is new, also with pictures that rank after it', async () => {
  const { root, scan } = openEngine();
  const [first, second] = [await photo(1), await photo(2)];
  const small = (bytes: Buffer) => sharp(bytes).resize(400).toBuffer();
  const known = { 'a.jpg': first, 'a-small.jpg': await small(first), 'b-small.jpg': await small(second) };
  writeTree(root, known);
  await scan(SIMILAR);
  writeTree(root, { 'b.jpg': second });
  const again = await scan(SIMILAR);
  expect(listed(again)).toEqual([
    ['similar', 'a-small.jpg', 'a.jpg'],
    ['similar', 'b-small.jpg', 'b.jpg'],
  ]);
  const alone = openEngine();
  writeTree(alone.root, { 'b.jpg': second, 'b-small.jpg': known['b-small.jpg'] });
  expect(again.summary.bytesRead).toBeLessThan((await alone.scan(SIMILAR)).summary.bytesRead);
  const last = await scan(SIMILAR);
  expect([listed(last), last.summary.bytesRead]).toEqual([listed(again), 0]);
});
