import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { UserError } from '../../../../electron/engine/base/errors.ts';
import { toNative } from '../../../../electron/engine/base/paths.ts';
import { bmpPixels } from '../../../../electron/engine/formats/bmp.ts';
import { openDecoder } from '../../../../electron/engine/formats/decode/decoder.ts';
import { claiming, ffmpeg, heic, nef, saved } from '../../../support/media-files.ts';
import { needs } from '../../../support/needs.ts';
import { difference, jpeg, picture } from '../../../support/pictures.ts';
import { scratch } from '../../../support/scratch.ts';

const png = (seed = 1, width = 120, height = 80) => picture(seed, width, height).png().toBuffer();

describe.each(['process', 'thread'] as const)('previews in a %s', (isolation) => {
  const decoder = openDecoder({ isolation, size: 1 });
  afterAll(() => decoder.close());
  const preview = (bytes, side = 60) => decoder.preview(saved(bytes), side);

  async function expectPreview(file, original, size, side = 60) {
    const { type, bytes } = await preview(file, side);
    const { width, height, format, orientation } = await sharp(bytes).metadata();
    expect([type, format, orientation, width, height]).toEqual(['image/jpeg', 'jpeg', undefined, ...size]);
    expect(await difference(bytes, original)).toBeLessThan(8);
  }

  test.each(['jpeg', 'png', 'webp', 'gif', 'tiff', 'avif'] as const)(
    '%s is shrunk to fit',
    async (format) => {
      await expectPreview(await picture(1).toFormat(format).toBuffer(), await png(), [60, 40]);
    },
  );

  test.each(['bgr24', 'bgra', 'rgb565le', 'rgb555le', 'gray', 'monob'])(
    'BMP of %s keeps its colours',
    async (depth) => {
      const bmp = ffmpeg('a.bmp', `-pix_fmt ${depth}`, saved(await png(), 'a.png'));
      await expectPreview(readFileSync(bmp), readFileSync(ffmpeg('b.png', '-pix_fmt rgb24', bmp)), [60, 40]);
    },
  );

  test('grey, 16-bit and CMYK pictures come out as sRGB', async () => {
    for (const space of ['b-w', 'rgb16', 'cmyk']) {
      const file = await picture(1).toColourspace(space).tiff({ compression: 'lzw' }).toBuffer();
      await expectPreview(file, await sharp(file).png().toBuffer(), [60, 40]);
    }
  });

  test('a small picture is not enlarged', async () => {
    await expectPreview(await jpeg(1), await png(), [120, 80], 500);
  });

  test.each([2, 3, 4, 5, 6, 7, 8])(
    'orientation %i is upright, in a JPEG and in a RAW file',
    async (orientation) => {
      const tagged = await picture(1).withMetadata({ orientation }).jpeg().toBuffer();
      const size = orientation > 4 ? [40, 60] : [60, 40];
      await expectPreview(tagged, tagged, size);
      await expectPreview(nef(await jpeg(1), orientation), tagged, size);
    },
  );

  test('a RAW preview that no directory lists is found', async () => {
    await expectPreview(
      Buffer.concat([Buffer.from('\0MRM'), await jpeg(2, 30, 20), await jpeg(1)]),
      await png(),
      [60, 40],
    );
  });

  test('HEIC is upright, and its thumbnail serves when it is large enough', async () => {
    const [main, thumbnail] = [await png(1, 240, 160), await png(3)];
    const file = heic(main, thumbnail, { turns: 1 });
    await expectPreview(file, await sharp(thumbnail).rotate(270).toBuffer(), [40, 60]);
    await expectPreview(file, await sharp(main).rotate(270).toBuffer(), [120, 180], 180);
    await expect(preview(file.subarray(0, -500), 180)).rejects.toThrow('damaged');
  });

  test('transparency is kept', async () => {
    const { type, bytes } = await preview(await picture(1).ensureAlpha(0.5).png().toBuffer());
    expect([type, (await sharp(bytes).stats()).isOpaque]).toEqual(['image/webp', false]);
  });

  test.each(['mp3', 'flac', 'm4a'])('%s shows its cover', async (extension) => {
    const options = '-f lavfi -i sine=d=1 -map 0 -map 1 -c:v copy -disposition:v attached_pic';
    const song = ffmpeg(`a.${extension}`, options, saved(await jpeg(1), 'cover.jpg'));
    await expectPreview(readFileSync(song), await png(), [60, 40]);
  });

  test('a cut-off JPEG shows what is left', async () => {
    const whole = await jpeg(1, 600, 400);
    expect((await sharp((await preview(whole.subarray(0, whole.length / 2))).bytes).metadata()).width).toBe(
      60,
    );
  });

  test('what cannot be shown is refused with a reason', async () => {
    const refusals = [
      [
        saved(claiming(await jpeg(1), 40_000, 25_000)),
        'the picture is too large to decode (40000 × 25000 pixels)',
      ],
      [
        saved(Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'), 'a.png'),
        'it is not a picture in a known format',
      ],
      [saved((await png()).subarray(0, 40)), 'the file is cut off or damaged'],
      [ffmpeg('a.mp4', '-f lavfi -i testsrc=d=0.1'), 'videos have no preview'],
      [ffmpeg('a.wav', '-f lavfi -i sine=d=0.1'), 'it has no cover art'],
      [join(scratch(), 'gone.jpg'), 'no such file or folder'],
    ];
    for (const [path, reason] of refusals) {
      const error = await decoder.preview(path, 60).catch((refusal) => refusal);
      expect(error).toBeInstanceOf(UserError);
      expect(error.message).toBe(reason);
      // The code crosses from the decoder too.
      expect(JSON.parse(error.reason)[0]).toMatch(/^(?!unexpected)[a-z-]+$/);
    }
  });

  test('a name need not be UTF-8', async () => {
    needs('byte names');
    const path = join(scratch(), 'caf\udce9.jpg');
    writeFileSync(toNative(path), await jpeg(1));
    expect((await decoder.preview(path, 60)).type).toBe('image/jpeg');
  });
});

test('BMP run lengths, literal runs and jumps land on the right pixels', () => {
  const header = Buffer.alloc(54);
  Object.entries({ 10: 62, 14: 40, 18: 3, 22: 2, 28: 8, 30: 1 }).forEach(
    ([at, value]) => (header[at] = value),
  );
  const [palette, bottom, top] = ['00000100' + '00000200', '0003010001000000', '00020100' + '0201' + '0001'];
  const { data } = bmpPixels(Buffer.concat([header, Buffer.from(palette + bottom + top, 'hex')]));
  expect([...data.filter((_, i) => i % 3 === 0)]).toEqual([0, 2, 2, 2, 1, 2]);
});
