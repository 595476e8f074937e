import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { jpegMeans } from '../../../../electron/engine/formats/decode/jpeg-dc.ts';
import { mutationsOf } from '../../../support/mutations.ts';
import { picture } from '../../../support/pictures.ts';
import { noise } from '../../../support/scratch.ts';

const [WIDTH, HEIGHT] = [328, 200];
const grain = () =>
  sharp(
    noise(1, WIDTH * HEIGHT).map((byte) => 64 + (byte >> 1)),
    { raw: { width: WIDTH, height: HEIGHT, channels: 1 } },
  );

test.each([
  ['subsampled', () => picture(1, WIDTH, HEIGHT).jpeg()],
  [
    'full colour, with the standard tables',
    () => picture(2, WIDTH, HEIGHT).jpeg({ chromaSubsampling: '4:4:4', optimiseCoding: false }),
  ],
  [
    'progressive, with the last bit of each mean sent later',
    () => picture(4, WIDTH, HEIGHT).jpeg({ progressive: true, quality: 30, chromaSubsampling: '4:4:4' }),
  ],
  ['progressive and subsampled', () => picture(4, WIDTH, HEIGHT).jpeg({ progressive: true })],
  ['progressive, with a scan for each component', () => picture(4, WIDTH, HEIGHT).jpeg({ mozjpeg: true })],
  ['grey', () => picture(3, WIDTH, HEIGHT).toColourspace('b-w').jpeg()],
  ['so fine that blocks have no end code', () => grain().jpeg({ quality: 100 })],
])("each block's mean is what libjpeg decodes: %s", async (_, make) => {
  const bytes = await make().toBuffer();
  const rgb = await sharp(bytes).toColourspace('srgb').raw().toBuffer();
  const { width, values } = jpegMeans(bytes);
  let worst = 0;
  for (let top = 0; top < HEIGHT; top += 8) {
    for (let left = 0; left < WIDTH; left += 8) {
      let sum = 0;
      for (let pixel = 0; pixel < 64; pixel++) {
        const at = 3 * ((top + (pixel >> 3)) * WIDTH + left + (pixel & 7));
        sum += 0.299 * rgb[at] + 0.587 * rgb[at + 1] + 0.114 * rgb[at + 2];
      }
      worst = Math.max(worst, Math.abs(sum / 64 - values[(top / 8) * width + left / 8]));
    }
  }
  expect(worst).toBeLessThan(2);
});

test('what is cut off or CMYK is left to the full decoder', async () => {
  const whole = await picture(1, WIDTH, HEIGHT).jpeg().toBuffer();
  const others = [
    whole.subarray(0, whole.length - 200),
    (await sharp(whole).jpeg({ progressive: true }).toBuffer()).subarray(0, -200),
    await sharp(whole).toColourspace('cmyk').jpeg().toBuffer(),
  ];
  expect(others.map(jpegMeans)).toEqual([undefined, undefined, undefined]);
});

test.each([false, true])('damaged bytes give means or nothing (progressive: %s)', async (progressive) => {
  const whole = await picture(1, 64, 48).jpeg({ progressive }).toBuffer();
  fc.assert(
    fc.property(mutationsOf(whole), (bytes) => {
      expect(jpegMeans(bytes)?.values.every(Number.isFinite)).not.toBe(false);
    }),
    { seed: 1, numRuns: 1500 },
  );
});
