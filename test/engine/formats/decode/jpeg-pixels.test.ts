import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { jpegPixels } from '../../../../electron/engine/formats/decode/jpeg-pixels.ts';
import { mutationsOf } from '../../../support/mutations.ts';
import { picture } from '../../../support/pictures.ts';

// No side is a whole number of blocks.
const [WIDTH, HEIGHT] = [651, 397];

/** The mean difference from libjpeg and libvips, in levels: over all, and in the worst of the four outermost lines. */
async function difference(bytes, width, height) {
  const ours = jpegPixels(bytes, width, height);
  const theirs = await sharp(await sharp(bytes, { autoOrient: true }).png().toBuffer())
    .resize(width, height, { fit: 'fill' })
    .toColourspace('srgb')
    .raw()
    .toBuffer();
  expect(ours.length).toBe(theirs.length);
  const [rows, columns] = [new Array(height).fill(0), new Array(width).fill(0)];
  theirs.forEach((tone, at) => {
    const pixel = Math.floor(at / 3);
    rows[Math.floor(pixel / width)] += Math.abs(tone - ours[at]) / (3 * width);
    columns[pixel % width] += Math.abs(tone - ours[at]) / (3 * height);
  });
  const edges = [rows[0], rows.at(-1), columns[0], columns.at(-1)];
  return { mean: rows.reduce((sum, row) => sum + row) / height, edge: Math.max(...edges) };
}

test.each([
  ['subsampled', () => picture(1, WIDTH, HEIGHT).jpeg()],
  ['full colour', () => picture(2, WIDTH, HEIGHT).jpeg({ chromaSubsampling: '4:4:4', quality: 100 })],
  ['grey', () => picture(3, WIDTH, HEIGHT).toColourspace('b-w').jpeg()],
  ['with the sRGB profile', () => picture(4, WIDTH, HEIGHT).withIccProfile('srgb').jpeg()],
  ['in Display P3', () => picture(4, WIDTH, HEIGHT).withIccProfile('p3').jpeg()],
])('at every size it is what libjpeg and libvips make: %s', async (_, make) => {
  const bytes = await make().toBuffer();
  for (const scale of [1, 0.7, 0.4, 0.2]) {
    const { mean, edge } = await difference(bytes, Math.round(scale * WIDTH), Math.round(scale * HEIGHT));
    // Below a half, blocks are averaged first, which leaves the finest detail a little softer.
    expect(mean, `${scale}`).toBeLessThan(scale > 0.5 ? 1 : 2.5);
    expect(edge, `${scale}`).toBeLessThan(4);
  }
});

test.each([2, 3, 4, 5, 6, 7, 8])('orientation %i comes out upright', async (orientation) => {
  const plain = await picture(5, WIDTH, HEIGHT).jpeg().toBuffer();
  const bytes = await sharp(plain).withMetadata({ orientation }).jpeg().toBuffer();
  const [width, height] = orientation > 4 ? [HEIGHT, WIDTH] : [WIDTH, HEIGHT];
  expect((await difference(bytes, width, height)).mean).toBeLessThan(1);
});

test('what is cut off, progressive or CMYK is left to sharp', async () => {
  const whole = await picture(1, WIDTH, HEIGHT).jpeg().toBuffer();
  const others = [
    whole.subarray(0, -200),
    await sharp(whole).jpeg({ progressive: true }).toBuffer(),
    await sharp(whole).toColourspace('cmyk').jpeg().toBuffer(),
  ];
  expect(others.map((bytes) => jpegPixels(bytes, WIDTH, HEIGHT))).toEqual(others.map(() => undefined));
});

test('damaged bytes give pixels or nothing, and leave the decoder as it was', async () => {
  const whole = await picture(1, 64, 48).withIccProfile('p3').jpeg().toBuffer();
  const before = jpegPixels(whole, 40, 30);
  fc.assert(
    fc.property(mutationsOf(whole), (bytes) => {
      expect(jpegPixels(bytes, 40, 30)?.length ?? 3600).toBe(3600);
    }),
    { seed: 1, numRuns: 1500 },
  );
  expect(jpegPixels(whole, 40, 30)).toEqual(before);
});
