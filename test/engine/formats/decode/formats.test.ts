import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { crc32 } from 'node:zlib';
import { ImageMagick, initializeImageMagick } from '@imagemagick/magick-wasm';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openDecoder } from '../../../../electron/engine/formats/decode/decoder.ts';
import { openFrames } from '../../../../electron/engine/formats/decode/open-frames.ts';
import { openPicture } from '../../../../electron/engine/formats/decode/open-picture.ts';
import { countPages } from '../../../../electron/engine/formats/decode/pages.ts';
import { undecodableReason } from '../../../../electron/engine/formats/decode/undecodable.ts';
import { describeFile } from '../../../../electron/engine/formats/describe.ts';
import { kindByName } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { ffmpeg, heic, nef, saved, tiff, TIFF_PAYLOAD_AT } from '../../../support/media-files.ts';
import { difference, jpeg, picture } from '../../../support/pictures.ts';

beforeAll(() =>
  initializeImageMagick(
    readFileSync(createRequire(import.meta.url).resolve('@imagemagick/magick-wasm/magick.wasm')),
  ),
);

const png = (seed = 1, width = 120, height = 80) => picture(seed, width, height).png().toBuffer();
const copied = (bytes: Uint8Array) => Buffer.from(bytes);
const converted = (bytes: Buffer, format) => ImageMagick.read(bytes, (image) => image.write(format, copied));
const cut = (bytes: Buffer) => bytes.subarray(0, Math.floor(0.7 * bytes.length));

function box(type: string, content: Buffer) {
  const bytes = Buffer.concat([Buffer.from(`\0\0\0\0${type}`), content]);
  bytes.writeUInt32BE(bytes.length);
  return bytes;
}

function bareJxl(png: Buffer) {
  const file = converted(png, 'JXL');
  return file[0] === 0xff ? file : file.subarray(file.indexOf('jxlc') + 4);
}

const boxedJxl = (png: Buffer) =>
  Buffer.concat([
    box('JXL ', Buffer.from('0d0a870a', 'hex')),
    box('ftyp', Buffer.from('jxl \0\0\0\0jxl ')),
    box('jxlc', bareJxl(png)),
  ]);

/** With an `eXIf` chunk that says "turn right", just before the chunk named. */
function turnedPng(png: Buffer, before: string) {
  const body = Buffer.concat([Buffer.from('eXIf'), tiff([{ 274: 6 }]).subarray(0, 26)]);
  const chunk = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
  chunk.writeUInt32BE(body.length - 4);
  chunk.writeUInt32BE(crc32(body), chunk.length - 4);
  const at = png.indexOf(before) - 4;
  return Buffer.concat([png.subarray(0, at), chunk, png.subarray(at)]);
}

/** The same coded data under another frame marker and precision. */
function recoded(jpeg: Buffer, marker: number, bits = 8) {
  const copy = Buffer.from(jpeg);
  const at = copy.indexOf('ffc00011', 0, 'hex');
  [copy[at + 1], copy[at + 4]] = [marker, bits];
  return copy;
}

/** A one-colour sensor of 120 by 80, bright on the left, and no preview. */
function dng(orientation: number) {
  const sensor = Buffer.from(Array.from({ length: 120 * 80 }, (_, at) => (at % 120 < 60 ? 200 : 4)));
  const size = { 256: 120, 257: 80, 258: 8, 259: 1, 262: 34892, 277: 1, 278: 80 };
  const data = { 273: TIFF_PAYLOAD_AT, 279: sensor.length };
  const file = tiff([{ ...size, ...data, 271: 'Test', 274: orientation, 50706: 0x01040000 }], sensor);
  // LibRaw takes these for 16-bit values, whatever their stated type.
  for (let at = 10; at < 10 + 12 * file.readUInt16BE(8); at += 12) {
    if (![258, 259, 262, 274, 277].includes(file.readUInt16BE(at))) continue;
    file.writeUInt16BE(3, at + 2);
    file.copyWithin(at + 8, at + 10, at + 12);
  }
  return file;
}

describe.each(['process', 'thread'] as const)('in a %s', (isolation) => {
  const decoder = openDecoder({ isolation, size: 1 });
  afterAll(() => decoder.close());

  test.each([
    ['bare JPEG XL', 'jxl', 0, bareJxl],
    ['JPEG XL in its container', 'jxl', 0, boxedJxl],
    ['PSD', 'psd', 0, (png) => converted(png, 'PSD')],
    ['PSB', 'psd', 0, (png) => converted(png, 'PSB')],
    ['JPEG 2000', 'jp2', 0, (png) => converted(png, 'JP2')],
    ['PNG with an orientation before its pixels', 'png', 90, (png) => turnedPng(png, 'IDAT')],
    ['PNG with an orientation after its pixels', 'png', 90, (png) => turnedPng(png, 'IEND')],
  ])('%s is measured and shown upright', async (_, format, turn, make) => {
    const path = saved(make(await png()));
    const [width, height] = turn ? [80, 120] : [120, 80];
    expect((await describeFile(path)).info).toEqual({ kind: 'image', format, width, height });
    const { bytes } = await decoder.preview(path, 120);
    expect(await sharp(bytes).metadata()).toMatchObject({ width, height });
    expect(
      await difference(
        bytes,
        await sharp(await png())
          .rotate(turn)
          .toBuffer(),
      ),
    ).toBeLessThan(8);
  });

  test('a RAW file without a preview is developed, upright', async () => {
    const { bytes } = await decoder.preview(saved(dng(6)), 120);
    expect(await sharp(bytes).metadata()).toMatchObject({ width: 80, height: 120 });
    const [top, bottom] = await sharp(bytes).resize(1, 2, { fit: 'fill' }).greyscale().raw().toBuffer();
    expect(top).toBeGreaterThan(bottom + 100);
  });

  test('a small RAW preview is shown when the sensor data cannot be read, but never stands for the picture', async () => {
    const path = saved(nef(await jpeg(1)));
    expect((await decoder.preview(path, 700)).type).toBe('image/jpeg');
    await expect(openPicture(path, 700)).rejects.toThrow('cannot be decoded');
  });
});

describe('frames and pages', () => {
  const seeds = [1, 2, 3];
  const stills = () => Promise.all(seeds.map((seed) => png(seed)));
  async function animated(format, options = {}) {
    return sharp(await stills(), { join: { animated: true } })
      .toFormat(format, options)
      .toBuffer();
  }
  const filmed = async (name: string, options: string) =>
    readFileSync(ffmpeg(name, options, saved(await animated('gif'), 'a.gif')));

  test.each([
    ['GIF', () => animated('gif')],
    ['WebP', () => animated('webp', { quality: 95 })],
    ['TIFF', () => animated('tiff', { compression: 'lzw' })],
    ['APNG', () => filmed('a.apng', '-pix_fmt rgba -fps_mode passthrough')],
    [
      'JPEG XL',
      async () =>
        ImageMagick.readCollection(await animated('gif', { delay: [100, 100, 100] }), (all) =>
          all.write('JXL', copied),
        ),
    ],
  ])('each frame of %s is counted and decoded', async (_, make) => {
    const path = saved(await make());
    expect(await countPages(path)).toBe(3);
    const { rgb, ...size } = await openFrames(path, 60);
    expect(size).toEqual({ width: 60, height: 40, count: 3 });
    for (const [page, still] of (await stills()).entries()) {
      const frame = sharp(rgb.subarray(page * 7200, (page + 1) * 7200), {
        raw: { width: 60, height: 40, channels: 3 },
      });
      expect(await difference(await frame.png().toBuffer(), still)).toBeLessThan(8);
      const opened = await openPicture(path, 60, 'truncated', page);
      expect(await difference(await opened.removeAlpha().png().toBuffer(), still)).toBeLessThan(8);
    }
    await expect(openPicture(path, 60, 'none', 3)).rejects.toThrow('not supported');
  });

  test("a TIFF's reduced copy is no page", async () => {
    const page = (width: number, at: number) => ({
      256: width,
      257: 1,
      258: 8,
      262: 1,
      273: TIFF_PAYLOAD_AT + at,
      279: width,
    });
    const path = saved(tiff([page(2, 0), { 254: 1, ...page(1, 2) }, page(3, 3)], Buffer.alloc(6)));
    expect(await countPages(path)).toBe(2);
    expect((await (await openPicture(path, 1, 'none', 1)).metadata()).width).toBe(3);
  });

  test.each([
    ['a second view', 0x020002, 2],
    ['a gain map', 0, 1],
  ])('the pictures of a JPEG with %s are counted', async (_, type, count) => {
    const [first, second] = [await jpeg(1), await jpeg(2, 60, 40)];
    const index = Buffer.alloc(66);
    index.write('ffe200404d504600' + '4d4d002a00000008' + '0001b0020007000000200000001a', 'hex');
    [type, second.length, first.length + index.length - 10].forEach((value, at) =>
      index.writeUInt32BE(value, 50 + 4 * at),
    );
    const path = saved(Buffer.concat([first.subarray(0, 2), index, first.subarray(2), second]));
    expect(await countPages(path)).toBe(count);
    expect((await (await openPicture(path, 1, 'none', count - 1)).metadata()).width).toBe(120 / count);
  });

  test("a HEIC's thumbnail is no page, and does not hide that the file is cut off", async () => {
    const file = heic(await png(1, 240, 160), await png(1));
    expect(await countPages(saved(file))).toBe(1);
    await expect(openPicture(saved(file.subarray(0, -100)), 60, 'truncated')).rejects.toThrow('cut off');
  });
});

describe('why a picture does not decode', () => {
  async function why(bytes: Buffer) {
    const path = saved(bytes);
    try {
      await (await openPicture(path, 700, 'truncated')).raw().toBuffer();
      return undefined;
    } catch (cause) {
      return undecodableReason(path, cause);
    }
  }

  test('12-bit JPEG does decode', async () => {
    expect(await why(recoded(await jpeg(1), 0xc1, 12))).toBeUndefined();
  });

  test('a coding that no decoder has is not called damage', async () => {
    for (const marker of [0xc5, 0xf7])
      expect(await why(recoded(await jpeg(1), marker))).toBe(
        reason('coding-unsupported', { format: 'JPEG' }),
      );
    const page = { 256: 4, 257: 1, 258: 8, 262: 1, 273: TIFF_PAYLOAD_AT, 279: 4 };
    for (const compression of [34712, 34925, 50000])
      expect(await why(tiff([{ ...page, 259: compression }], Buffer.alloc(4)))).toBe(
        reason('coding-unsupported', { format: 'TIFF' }),
      );
    expect(await why(Buffer.from('gimp xcf v011\0'))).toBe(reason('format-unsupported', { format: 'XCF' }));
  });

  test('a file that is cut off is called damaged', async () => {
    const still = await png();
    const files = [
      await jpeg(1, 600, 400),
      still,
      await picture(1).webp().toBuffer(),
      converted(still, 'PSD'),
      boxedJxl(still),
      dng(1),
    ];
    for (const file of files) expect(await why(cut(file))).toBe(reason('file-damaged'));
  });
});

test.each([
  ['image', 'insp mpo gpr fff ori psb xcf tga exr jxr'],
  ['video', 'insv lrv 360 MP qt f4v'],
  ['audio', 'm4r tta'],
])('rarer extensions of kind %s are known', (kind, extensions) => {
  expect(extensions.split(' ').filter((extension) => kindByName(`a.${extension}`) !== kind)).toEqual([]);
});

test('what is left of a cut-off JPEG shows, though hundreds of its restart markers are missing', async () => {
  const strip = await picture(1, 64, 8).jpeg({ chromaSubsampling: '4:4:4' }).toBuffer();
  const [frame, scan] = [0xc0, 0xda].map((marker) => strip.indexOf(Buffer.of(0xff, marker)));
  const data = scan + 2 + strip.readUInt16BE(scan + 2);
  strip.writeUInt16BE(8 * 1000, frame + 5);
  const rows = Array.from({ length: 500 }, (_, row) => [
    strip.subarray(data, -2),
    Buffer.of(0xff, 0xd0 + (row % 8)),
  ]);
  const interval = Buffer.from('ffdd00040008', 'hex');
  const half = Buffer.concat([strip.subarray(0, scan), interval, strip.subarray(scan, data), ...rows.flat()]);
  const shown = await (await openPicture(saved(half, 'a.jpg'), 8000)).raw().toBuffer();
  expect(shown.length).toBe(3 * 64 * 8000);
  expect(new Set(shown.subarray(0, 3 * 64 * 8)).size).toBeGreaterThan(10);
});
