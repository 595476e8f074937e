import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeFile as describeUnworded } from '../../../electron/engine/formats/describe.ts';
import { bufferReader } from '../../../electron/engine/formats/reader.ts';
import { readSignature } from '../../../electron/engine/formats/signature.ts';
import { seededRandom } from '../../../electron/engine/jobs/sample/paint.ts';
import { claiming, ffmpeg, heic, nef, saved, tiff } from '../../support/media-files.ts';
import { needs } from '../../support/needs.ts';
import { jpeg, picture } from '../../support/pictures.ts';
import { noise, scratch } from '../../support/scratch.ts';
import { worded } from '../../support/worded.ts';

const describeFile = async (path) => worded(await describeUnworded(path));
const infoOf = async (bytes, name?) => (await describeFile(saved(bytes, name))).info;
const png = (width = 120, height = 80) => picture(1, width, height).png().toBuffer();
const turned = () => picture(1).withMetadata({ orientation: 6 });
const bmp = async () => readFileSync(ffmpeg('a.bmp', '', saved(await png(), 'a.png')));
async function topDownBmp() {
  const bytes = await bmp();
  bytes.writeInt32LE(-80, 22);
  return bytes;
}

const PICTURES = [
  ['baseline JPEG', 'jpeg', 120, 80, () => jpeg(1)],
  ['progressive JPEG', 'jpeg', 120, 80, () => picture(1).jpeg({ progressive: true }).toBuffer()],
  ['turned JPEG', 'jpeg', 80, 120, () => turned().jpeg().toBuffer()],
  ['PNG', 'png', 120, 80, png],
  ['turned PNG', 'png', 80, 120, () => turned().png().toBuffer()],
  ['GIF', 'gif', 120, 80, () => picture(1).gif().toBuffer()],
  ['BMP', 'bmp', 120, 80, bmp],
  ['top-down BMP', 'bmp', 120, 80, topDownBmp],
  ['little-endian TIFF', 'tiff', 80, 120, () => turned().tiff().toBuffer()],
  ['big-endian TIFF', 'tiff', 70_000, 80, async () => tiff([{ 256: 70_000, 257: 80 }])],
  ['BigTIFF', 'tiff', 120, 80, () => picture(1).tiff({ bigtiff: true }).toBuffer()],
  ['lossy WebP', 'webp', 120, 80, () => picture(1).webp().toBuffer()],
  ['lossless WebP', 'webp', 120, 80, () => picture(1).webp({ lossless: true }).toBuffer()],
  ['extended WebP', 'webp', 80, 120, () => turned().webp().toBuffer()],
  ['turned AVIF', 'avif', 80, 120, () => turned().avif({ effort: 0 }).toBuffer()],
  [
    'cropped, turned HEIC',
    'heic',
    90,
    200,
    async () => heic(await png(240, 160), await png(), { turns: 1, crop: [200, 90] }),
  ],
  ['NEF', 'nef', 4000, 6000, async () => nef(await jpeg(1), 8)],
  [
    'DNG',
    'dng',
    60,
    40,
    async () =>
      tiff([
        { 256: 6, 257: 4, 50706: 1 },
        { 256: 60, 257: 40, 262: 32803 },
      ]),
  ],
  [
    "camera maker's plain TIFF",
    'tiff',
    60,
    40,
    async () => tiff([{ 256: 60, 257: 40, 262: 2, 271: 'NIKON' }]),
  ],
] as const;

describe('pictures', () => {
  test.each(PICTURES)(
    '%s is known by its signature, whatever its name',
    async (_, format, width, height, make) => {
      expect(await infoOf(await make(), 'wrong.mp3')).toEqual({ kind: 'image', format, width, height });
    },
  );

  test('huge metadata blocks are stepped over, with the pictures inside them', async () => {
    const block = Buffer.concat([Buffer.from('ffe2ffff', 'hex'), await jpeg(2, 16, 16)], 65_537);
    const plain = await jpeg(1);
    const { info, bytesRead } = await describeFile(
      saved(Buffer.concat([plain.subarray(0, 2), ...Array(20).fill(block), plain.subarray(2)])),
    );
    expect(info).toMatchObject({ width: 120, height: 80 });
    expect(bytesRead).toBeLessThanOrEqual(21 * 4096);
  });

  test('one page of an ordinary photo is read', async () => {
    expect((await describeFile(saved(await jpeg(1, 900, 600)))).bytesRead).toBe(4096);
  });

  test('a cut-off JPEG keeps its format, and its size if the header survived', async () => {
    const whole = await jpeg(1);
    expect(await infoOf(whole.subarray(0, -200))).toMatchObject({ width: 120, height: 80 });
    expect(await infoOf(whole.subarray(0, 30))).toEqual({
      kind: 'image',
      format: 'jpeg',
      problem: 'the file is cut off or damaged',
    });
  });

  test('a claim of a billion pixels is reported as it stands', async () => {
    expect(await infoOf(claiming(await jpeg(1), 40_000, 25_000))).toMatchObject({
      width: 40_000,
      height: 25_000,
    });
  });

  test('TIFF directories that form a loop end', async () => {
    const bytes = tiff([{ 256: 6, 257: 4, 271: 'NIKON', 330: 8 }]);
    expect(await infoOf(bytes)).toMatchObject({ format: 'tiff', width: 6 });
  });

  test('cut and mutated headers give a sane size or a plain reason', async () => {
    const random = seededRandom(16);
    const path = join(scratch(), 'mutated');
    const below = (limit) => Math.floor(random() * limit);
    for (const [, , , , make] of PICTURES) {
      const whole = await make();
      for (let round = 0; round < 60; round++) {
        const bytes = Buffer.from(round % 3 ? whole : whole.subarray(0, below(600)));
        for (let i = 0; i < round % 8; i++) bytes[below(400)] = [0, 255, below(256)][below(3)];
        writeFileSync(path, bytes);
        const { width = 1, height = 1, problem = 'its header' } = (await describeFile(path)).info;
        expect([width, height].every((side) => Number.isSafeInteger(side) && side > 0)).toBe(true);
        expect(problem).toMatch(/^(the file is|its header|it holds)/);
      }
    }
  });
});

describe('other files', () => {
  test('an unknown format takes its kind from its name', async () => {
    expect(await infoOf(noise(1, 9000), 'a.MP4')).toEqual({ kind: 'video', format: null });
    expect(await infoOf(Buffer.alloc(0), 'a.txt')).toEqual({ kind: 'other', format: null });
  });

  test('random bytes behind a frame sync do not pass for sound', () => {
    for (let seed = 0; seed < 20_000; seed++) {
      const bytes = noise(seed, 9000);
      bytes.writeUInt16BE(bytes.readUInt16BE() | 0xffe0);
      expect(readSignature(bufferReader(bytes))).toBeUndefined();
    }
  });

  test('a missing file and a folder give reasons', async () => {
    expect((await describeFile(join(scratch(), 'a.jpg'))).info.problem).toBe('no such file or folder');
    expect((await describeFile(scratch())).info.problem).toBe('it is a folder');
  });

  test('a FIFO is refused without waiting for a writer', async () => {
    needs('FIFOs');
    const path = join(scratch(), 'pipe.jpg');
    execFileSync('mkfifo', [path]);
    expect((await describeFile(path)).info.problem).toBe('not a regular file');
  });
});

const SOUND = '-f lavfi -i anoisesrc=d=3:r=48000:seed=1';
const FILM = `-f lavfi -i testsrc=d=3:s=320x240:r=25 ${SOUND}`;

describe('music', () => {
  test.each([
    ['mp3', 'mp3'],
    ['flac', 'flac'],
    ['wav', 'wav'],
    ['aiff', 'aiff'],
    ['m4a', 'm4a'],
    ['ogg', 'ogg'],
    ['opus', 'opus'],
    ['wv', 'wv'],
    ['wma', 'asf'],
    ['mka', 'mkv'],
    ['mp4', 'mp4'],
  ])('.%s gives its length, sound and title', async (extension, format) => {
    const info = await infoOf(readFileSync(ffmpeg(`a.${extension}`, `${SOUND} -metadata title=<b>Song`)));
    expect(info).toMatchObject({
      kind: 'audio',
      format,
      sampleRate: 48_000,
      channels: 1,
      tags: { title: '<b>Song' },
    });
    expect(info.duration).toBeCloseTo(3, 0);
    expect(info.bitrate).toBeGreaterThan(0);
    expect(info.codec).toBeTruthy();
  });

  test.each(['mp3', 'mp2', 'aac'])('bare %s frames are recognised', async (format) => {
    const bytes = readFileSync(
      ffmpeg(`a.${format}`, SOUND + (format === 'mp3' ? ' -id3v2_version 0 -write_xing 0' : '')),
    );
    const info = await infoOf(bytes);
    expect(info).toMatchObject({ kind: 'audio', format });
    expect(info.duration).toBeCloseTo(3, 0);
  });

  test.each(['mp3', 'flac', 'ogg', 'aac'])('little of a long %s is read', async (extension) => {
    const clip = ffmpeg(`clip.${extension}`, `${SOUND} -b:a 192k`);
    const path = ffmpeg(`a.${extension}`, `-stream_loop 199 -i ${clip} -c copy`);
    const { info, bytesRead } = await describeFile(path);
    expect(info.duration).toBeGreaterThan(0);
    expect(bytesRead).toBeLessThan(readFileSync(path).length / 5);
  });
});

describe('video', () => {
  test.each([
    ['mp4', 'mp4', 'H.264'],
    ['mov', 'mov', 'H.264'],
    ['mkv', 'mkv', 'H.264'],
    ['avi', 'avi', 'MPEG-4'],
    ['ts', 'mpegts', 'MPEG Video'],
    ['m2ts', 'mpegts', 'MPEG Video'],
    ['mpg', 'mpeg', 'MPEG Video'],
    ['ogv', 'ogg', 'Theora'],
  ])('.%s gives its size, length and codec', async (extension, format, codec) => {
    const info = await infoOf(readFileSync(ffmpeg(`a.${extension}`, FILM)));
    expect(info).toMatchObject({ kind: 'video', format, codec, width: 320, height: 240 });
    expect(info.duration).toBeCloseTo(3, 0);
  });

  test('the size is as displayed: wide pixels, and a phone held upright', async () => {
    const bytes = readFileSync(ffmpeg('a.mp4', `${FILM} -vf setsar=2`));
    expect(await infoOf(bytes)).toMatchObject({ width: 640, height: 240 });
    const matrix = bytes.indexOf('tkhd') + 44;
    [0, 0x10000, 0, -0x10000, 0].forEach((value, i) => bytes.writeInt32BE(value, matrix + 4 * i));
    expect(await infoOf(bytes)).toMatchObject({ width: 240, height: 640 });
  });

  test('little of a huge film is read', async () => {
    const path = ffmpeg('a.mp4', `${FILM} -movflags faststart`);
    const bytes = readFileSync(path);
    bytes.writeUInt32BE(0, bytes.indexOf('mdat') - 4);
    const huge = saved(bytes);
    truncateSync(huge, 5 * 2 ** 30);
    const { info, bytesRead } = await describeFile(huge);
    expect(info.width).toBe(320);
    expect(bytesRead).toBeLessThan(2 ** 20);
  });

  test('a film without its index says so', async () => {
    const info = await infoOf(readFileSync(ffmpeg('a.mp4', FILM)).subarray(0, 5000));
    expect(info).toEqual({ kind: 'video', format: 'mp4', problem: 'the file is cut off or damaged' });
  });

  test.each(['mp4', 'mkv', 'mp3', 'flac', 'ogg'])(
    'a mutated %s keeps its format and spoils no later file',
    async (format) => {
      const whole = readFileSync(
        ffmpeg(`a.${format}`, /mp4|mkv/.test(format) ? `${FILM} -movflags faststart` : SOUND),
      );
      const random = seededRandom(7);
      for (let round = 0; round < 12; round++) {
        const bytes = Buffer.from(whole.subarray(0, 64 + random() * whole.length));
        for (let i = 0; i < 12; i++) bytes[64 + Math.floor(random() * 900)] = random() * 256;
        expect((await infoOf(bytes)).format).toBe(format);
      }
      expect((await infoOf(whole)).duration).toBeCloseTo(3, 0);
    },
  );
});
