import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { UserError } from '../../../../electron/engine/base/errors.ts';
import { readEmbedded } from '../../../../electron/engine/formats/metadata/embedded.ts';
import { payloadOf } from '../../../../electron/engine/formats/payload.ts';
import { bufferReader, openReader } from '../../../../electron/engine/formats/reader.ts';
import { ffmpeg, saved } from '../../../support/media-files.ts';
import { needs } from '../../../support/needs.ts';
import { noise } from '../../../support/scratch.ts';

const read = (bytes: Buffer) => readEmbedded(bufferReader(bytes));
const picture = (side = 16) =>
  sharp(noise(1, side * side * 3), { raw: { width: side, height: side, channels: 3 } });

function tagged(bytes: Buffer, extension: string, ...tags: string[]): Buffer {
  needs('exiftool');
  const path = saved(bytes, `a.${extension}`);
  execFileSync('exiftool', ['-q', '-m', '-overwrite_original', ...tags.map((tag) => `-${tag}`), path]);
  return readFileSync(path);
}

function survivesDamage(bytes: Buffer): void {
  fc.assert(
    fc.property(
      fc.noBias(fc.nat()),
      fc.constantFrom(0, 1, 0x7fffffff, 0xffffffff, 0x100),
      fc.boolean(),
      (place, value, isCut) => {
        const [changed, at] = [Buffer.from(bytes), place % (bytes.length - 4)];
        changed.writeUInt32BE(value, at);
        try {
          read(isCut ? bytes.subarray(0, at) : changed);
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
        }
      },
    ),
    { seed: 2, numRuns: 150 },
  );
}

const EXIF = [
  'EXIF:DateTimeOriginal=2019:06:08 15:20:00',
  'OffsetTimeOriginal=+02:00',
  'EXIF:GPSLatitude=33.5',
  'GPSLatitudeRef=S',
  'EXIF:GPSLongitude=151.25',
  'GPSLongitudeRef=E',
  'EXIF:ImageDescription=OLYMPUS DIGITAL CAMERA',
  'EXIF:UserComment=Dämmerung',
];
const XMP = ['XMP:Rating=4', 'XMP:Subject=sea', 'XMP:PersonInImage=Zoë'];
const FROM_XMP = { rating: 4, keywords: ['sea'], people: ['Zoë'] };

test.each(['jpeg', 'png', 'webp', 'tiff', 'avif', 'gif'] as const)(
  '%s gives what exiftool wrote',
  async (format) => {
    const bytes = tagged(await picture().toFormat(format).toBuffer(), format, ...EXIF, ...XMP);
    const fromExif = {
      taken: '2019-06-08T15:20:00+02:00',
      latitude: -33.5,
      longitude: 151.25,
      caption: 'Dämmerung',
    };
    expect(read(bytes).says).toEqual({ ...FROM_XMP, ...(format !== 'gif' && fromExif) });
    expect(read(bytes).holds).toEqual({});
    survivesDamage(bytes);
  },
);

test('tags have plain names, and one is a fact only if the file as a whole says it', async () => {
  const bytes = tagged(
    await picture().jpeg().toBuffer(),
    'jpg',
    ...EXIF,
    ...XMP,
    'IPTC:Keywords=café',
    'XPKeywords=a;b',
    'IPTC:DateCreated=2001:02:03',
    'XMP:Title=Dusk',
    'EXIF:Software=Editor',
  );
  expect(read(bytes).says.keywords).toEqual(['sea', 'café', 'a', 'b']);
  const { tags } = payloadOf(bufferReader(bytes), 'whole')!;
  const withRole = (wanted?: string) =>
    tags.filter(({ role }) => role === wanted).map(({ name, shown }) => `${name}=${shown}`);
  expect(withRole('fact')).toEqual(
    expect.arrayContaining(['Rating=4', 'Keywords=café', 'Keywords=a;b', 'GPS latitude=33 30 0']),
  );
  expect(withRole('noise')).toEqual(expect.arrayContaining(['Software=Editor', 'IPTC version=4']));
  expect(withRole()).toEqual(expect.arrayContaining(['Title=Dusk', 'Date taken=20010203']));
});

test('a hostile packet is refused, and a merely broken one is stepped over', async () => {
  const plain = await picture()
    .withExif({ IFD0: { ImageDescription: 'Dusk' } })
    .jpeg()
    .toBuffer();
  function withPacket(packet: string): Buffer {
    const segment = Buffer.from(`\xff\xe1..http://ns.adobe.com/xap/1.0/\0${packet}`, 'latin1');
    segment.writeUInt16BE(segment.length - 2, 2);
    return Buffer.concat([plain.subarray(0, 2), segment, plain.subarray(2)]);
  }
  expect(() => read(withPacket('<!DOCTYPE a [<!ENTITY b "c">]><a/>'))).toThrow(/document type/);
  expect(read(withPacket('<a><b>')).says).toEqual({ caption: 'Dusk' });
});

test("a raw profile behind a PNG's pixels is found without reading them", async () => {
  const png = await picture(700).ensureAlpha().png().toBuffer();
  const chunk = Buffer.from('....tEXtRaw profile type iptc\0\niptc\n       8\n1c02190003736561\n....');
  chunk.writeUInt32BE(chunk.length - 12);
  const reader = openReader(
    saved(Buffer.concat([png.subarray(0, -12), chunk, png.subarray(-12)])),
    png.length / 4,
  );
  expect(readEmbedded(reader)).toEqual({ says: { keywords: ['sea'] }, holds: { transparency: true } });
  reader.close();
});

const SOUND = '-f lavfi -i anullsrc=d=0.1:r=16000';

test.each(['mp4', 'mov', 'mkv'])('%s gives its date, place and tracks', (extension) => {
  const options =
    '-map 0 -map 1 -map 1 -c:a aac -ac 6 -pix_fmt yuv420p10le -color_trc arib-std-b67 -color_primaries bt2020 -colorspace bt2020nc';
  const tags = '-metadata creation_time=2019-06-08T13:20:00Z -metadata location=-33.5+151.25/';
  const bytes = readFileSync(
    ffmpeg(`a.${extension}`, `-f lavfi -i testsrc=d=0.1:s=32x32 ${SOUND} ${options} ${tags}`),
  );
  expect(read(bytes)).toEqual({
    says: { taken: '2019-06-08T13:20:00Z', latitude: -33.5, longitude: 151.25 },
    holds: { soundTracks: 2, channels: 6, bits: 10, hdr: true },
  });
  survivesDamage(bytes);
});

test.each(['mp3', 'flac', 'opus', 'm4a', 'wav'])('%s gives its album, date and comment', (extension) => {
  const tags = ['title=Tide', 'artist=Zoë', 'album=Harbour', 'track=3', 'date=1999', 'comment=Live']
    .map((tag) => `-metadata ${tag}`)
    .join(' ');
  const bytes = readFileSync(ffmpeg(`a.${extension}`, `${SOUND} ${tags}`));
  expect(read(bytes)).toEqual({
    says: { taken: '1999', caption: 'Live', albums: ['Harbour'] },
    notes: expect.arrayContaining([
      ['Title', 'tide'],
      ['Artist', 'zoë'],
    ]),
    holds: { channels: 2 },
    music: { title: 'Tide', artist: 'Zoë', album: 'Harbour', track: 3 },
  });
  survivesDamage(bytes);
});
