import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { payloadOf } from '../../../electron/engine/formats/payload.ts';
import { bufferReader } from '../../../electron/engine/formats/reader.ts';
import { ffmpeg, heic } from '../../support/media-files.ts';
import { noise } from '../../support/scratch.ts';

const split = (bytes: Buffer, depth: 'quick' | 'whole' = 'whole') => payloadOf(bufferReader(bytes), depth);
const picture = () => sharp(noise(1, 48 * 48 * 3), { raw: { width: 48, height: 48, channels: 3 } });
const SOUND = '-f lavfi -i anoisesrc=d=1.5:r=16000:seed=1';
const FILM = `-f lavfi -i testsrc=d=1:s=64x64:r=10 ${SOUND} -pix_fmt yuv420p`;

const still =
  (format: 'jpeg' | 'png' | 'webp' | 'avif', options = {}) =>
  async () => [
    await picture().toFormat(format, options).toBuffer(),
    await picture()
      .withExif({ IFD0: { Artist: 'Harbour' } })
      .toFormat(format, options)
      .toBuffer(),
  ];

/** The long comment makes Ogg start new pages, and moves every offset in the others. */
const remuxed =
  (from: string, to: string, source: string, options = '') =>
  async () => {
    const plain = ffmpeg(`a.${from}`, `${source} ${options}`);
    const tags = `-metadata title=Harbour -metadata:s:a title=Harbour -metadata comment=${'x'.repeat(70_000)}`;
    return [plain, ffmpeg(`b.${to}`, `-c copy ${tags}`, plain)].map((path) => readFileSync(path));
  };

const PAIRS = {
  JPEG: still('jpeg'),
  'progressive JPEG': still('jpeg', { progressive: true }),
  PNG: still('png'),
  WebP: still('webp'),
  AVIF: still('avif', { effort: 0 }),
  MP3: remuxed('mp3', 'mp3', SOUND),
  FLAC: remuxed('flac', 'flac', SOUND),
  Ogg: remuxed('ogg', 'ogg', SOUND, '-c:a libvorbis'),
  Opus: remuxed('opus', 'opus', SOUND),
  WAV: remuxed('wav', 'wav', SOUND),
  M4A: remuxed('m4a', 'm4a', SOUND, '-movflags +faststart'),
  'MP4 and MOV': remuxed('mp4', 'mov', FILM, '-movflags +faststart'),
};

test.each(Object.entries(PAIRS))(
  '%s: tags leave the payload alone, and damage never matches',
  async (_, make) => {
    const [plain, tagged] = await make();
    const { digest } = split(plain)!;
    expect(split(tagged)?.digest).toBe(digest);
    expect(split(tagged, 'quick')?.digest).toBe(split(plain, 'quick')?.digest);
    expect(split(tagged)?.tags.map(({ shown }) => shown)).toContain('Harbour');

    function digestOf(bytes: Buffer) {
      try {
        return split(bytes)?.digest;
      } catch (error) {
        expect(String(error)).toMatch(/^Error: (the file is cut off|its header|it has too many)/);
        return undefined;
      }
    }
    const check = (holds: (at: number, value: number) => void) =>
      fc.assert(fc.property(fc.noBias(fc.nat()), fc.integer({ min: 1, max: 255 }), holds), {
        seed: 4,
        numRuns: 100,
      });
    check((at) => void expect(digestOf(plain.subarray(0, at % plain.length))).not.toBe(digest));
    check((offset, value) => {
      const at = Math.floor(0.75 * plain.length) + (offset % Math.floor(0.15 * plain.length));
      // An Ogg page's header is no payload.
      if (plain.subarray(at - 27, at + 4).includes('OggS')) return;
      const changed = Buffer.from(plain);
      changed[at] ^= value;
      expect(digestOf(changed)).not.toBe(digest);
    });
    for (const file of [plain, tagged])
      check((at, value) => {
        const changed = Buffer.from(file);
        changed.writeUInt32BE(
          [0xffffffff, 0x7fffffff, 0, 1, value << 8][value % 5],
          at % Math.min(2000, file.length - 4),
        );
        digestOf(changed);
      });
  },
);

test('a turned HEIC has the same payload and another orientation, and its thumbnail is a tag', async () => {
  const png = await picture().resize(64).png().toBuffer();
  const [upright, turned] = [0, 1].map((turns) => split(heic(png, png, { turns }))!);
  expect(turned.digest).toBe(upright.digest);
  expect(turned.tags).toContainEqual(
    expect.objectContaining({ name: 'Orientation of the picture', shown: '90°' }),
  );
  expect(turned.tags).toHaveLength(2);
});

test('ID3v1 and APE tags at the end of an MP3 are tags', () => {
  const mp3 = readFileSync(ffmpeg('a.mp3', SOUND));
  const item = Buffer.from('\x04\0\0\0\0\0\0\0Mood\0calm', 'latin1');
  const footer = Buffer.alloc(32);
  footer.write('APETAGEX');
  footer.writeUInt32LE(item.length + 32, 12);
  const tagged = split(Buffer.concat([mp3, item, footer, Buffer.from('TAGHarbour'.padEnd(128, '\0'))]))!;
  expect(tagged.digest).toBe(split(mp3)?.digest);
  expect(tagged.tags.map(({ name, shown }) => `${name}=${shown}`)).toEqual(
    expect.arrayContaining(['Mood=calm', 'Title=Harbour']),
  );
});

test('a second sound track is a tag, so it is never lost unseen', () => {
  const film = ffmpeg('a.mp4', FILM);
  const [one, two] = [film, ffmpeg('b.mp4', '-map 0 -map 0:a -c copy', film)].map((path) =>
    split(readFileSync(path))!,
  );
  expect(two.digest).toBe(one.digest);
  expect(two.tags.map(({ name }) => name)).toContain('Extra track: Sound track');
});

test('a format without a parser has no payload', async () => {
  expect(split(await picture().gif().toBuffer())).toBeUndefined();
});
