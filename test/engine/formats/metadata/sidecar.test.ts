import { execFileSync } from 'node:child_process';
import { symlinkSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../../electron/engine/base/errors.ts';
import {
  MOST_SIDECAR_BYTES,
  parseSidecar,
  readSidecar,
} from '../../../../electron/engine/formats/metadata/sidecar.ts';
import { addToXmp } from '../../../../electron/engine/formats/metadata/write-xmp.ts';
import { saved } from '../../../support/media-files.ts';
import { needs } from '../../../support/needs.ts';

const xmp = (attributes: string, body = '') => `<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:xmp="http://ns.adobe.com/xap/1.0/"
 xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:crs="http://ns.adobe.com/camera-raw-settings/1.0/"
 xmlns:lr="http://ns.adobe.com/lightroom/1.0/" xmlns:darktable="http://darktable.sf.net/" xmlns:my="urn:mine">
<rdf:Description rdf:about="" ${attributes}>${body}</rdf:Description></rdf:RDF></x:xmpmeta>`;
const bag = (name: string, ...items: string[]) =>
  `<${name}><rdf:Bag>${items.map((item) => `<rdf:li>${item}</rdf:li>`).join('')}</rdf:Bag></${name}>`;
const parse = (text: string | Buffer, name = 'a.xmp') => parseSidecar(name, Buffer.from(text))!;

const LISTS = bag('dc:subject', 'Café') + bag('lr:hierarchicalSubject', 'Albums|Rome', 'Places|Italy');
const EDITED = xmp(
  'xmp:Rating="3" xmp:CreatorTool="Editor" crs:Exposure="+0.5"',
  `<!-- mine -->${LISTS}${bag('my:Moods', 'a', 'b')}`,
);
const TAKEOUT = JSON.stringify({
  title: 'a.jpg',
  description: 'Dusk',
  imageViews: '7',
  favorited: true,
  trashed: true,
  people: [{ name: 'Zoë' }],
  photoTakenTime: { timestamp: '1560000000' },
  geoData: { latitude: 0, longitude: 0 },
  geoDataExif: { latitude: 1.5, longitude: -2 },
  sharedAlbumComments: [{ text: 'Lovely' }],
});
const FACTS = {
  taken: '2019-06-08T15:20:00+02:00',
  latitude: -33.8567844,
  longitude: 151.2152967,
  rating: 5,
  caption: '<b>"Tom" & \'Zoë\'</b> ]]>\r\n😀\u2028end',
  keywords: ['Café', 'a, b'],
  people: ['李雷'],
  albums: ['Rome', 'Us | them'],
};

test('a sidecar gives its facts, and names what else a person would miss', () => {
  const { says, rest } = parse(EDITED);
  expect(says).toEqual({ rating: 3, keywords: ['Café'], albums: ['Rome'] });
  expect(rest.map(({ name }) => name)).toEqual(['Develop settings', 'Keyword hierarchy', 'Moods']);
  expect(parse(EDITED.replace('+0.5', '+0.6')).rest).not.toEqual(rest);
});

test('encoding, prefixes, layout and the order of a bag make no difference', () => {
  const wide = Buffer.from(`\ufeff${EDITED}`, 'utf16le');
  const elements = xmp(
    '',
    `${bag('my:Moods', 'b', ' a ')}<crs:Exposure>\n+0.5</crs:Exposure></rdf:Description><rdf:Description><xmp:Rating>3.0</xmp:Rating>${LISTS}`,
  );
  for (const form of [
    `\ufeff${EDITED}`,
    wide,
    wide.subarray(2),
    Buffer.from(wide).swap16(),
    EDITED.normalize('NFD'),
    elements,
    EDITED.replace(/\b(dc|rdf|my)(?=[:=])/g, '$1Other'),
  ])
    expect(parse(form, 'A.XMP')).toEqual(parse(EDITED));
});

test("darktable's history counts only once someone has changed it", () => {
  const history = (hash: string) =>
    parse(
      xmp(
        `darktable:history_auto_hash="1" darktable:history_current_hash="${hash}"`,
        bag('darktable:history', 'exposure'),
      ),
    ).rest;
  expect(history('1')).toEqual([]);
  expect(history('2')).toMatchObject([{ name: 'Develop history' }]);
});

test("Takeout's JSON is read, and other files are no sidecars", () => {
  expect(parse(TAKEOUT, 'a.JSON')).toEqual({
    says: {
      taken: '2019-06-08T13:20:00Z',
      latitude: 1.5,
      longitude: -2,
      rating: 5,
      caption: 'Dusk',
      people: ['Zoë'],
    },
    rest: [expect.objectContaining({ name: 'Comments' })],
    trashed: true,
  });
  expect(parse('{"photoTakenTime":{"timestamp":"0"}}', 'a.json')).toEqual({ says: {}, rest: [] });
  expect(parse('{"title":"An album"}', 'a.json')).toBeUndefined();
  expect(parse(EDITED, 'a.aae')).toBeUndefined();
});

test.each([
  ['a.xmp', `<!DOCTYPE a [<!ENTITY b "c">]>${EDITED}`, /document type/],
  ['a.xmp', '<a b="/>">'.repeat(50_000), /nested/],
  ['a.xmp', `<a>${'<b/>'.repeat(200_000)}</a>`, /too large/],
  ['a.xmp', `<a ${'b="" '.repeat(50_000)}/>`, /too large/],
  ['a.xmp', EDITED.slice(0, -20), /well-formed/],
  ['a.xmp', '<html/>', /not XMP/],
  ['a.json', '['.repeat(50_000), /nested/],
  ['a.json', '{', /valid JSON/],
])('a broken or hostile sidecar is refused with its reason (%#)', (name, text, why) => {
  expect(() => parse(text, name)).toThrow(why);
});

test('a huge sidecar and a link are not read', () => {
  const path = saved(Buffer.from(EDITED), 'a.xmp');
  expect(readSidecar(path)?.bytes.toString()).toBe(EDITED);
  truncateSync(path, MOST_SIDECAR_BYTES + 1);
  expect(() => readSidecar(path)).toThrow(/too large/);
  needs('symlinks');
  symlinkSync(path, `${path}.xmp`);
  expect(() => readSidecar(`${path}.xmp`)).toThrow(/symbolic link/);
});

test.each([undefined, EDITED])('exiftool reads back every value that is written (%#)', (before) => {
  const bytes = addToXmp(before ? Buffer.from(`\ufeff${before}`, 'utf16le') : undefined, FACTS);
  expect(parse(bytes)).toEqual({ says: FACTS, rest: before ? parse(before).rest : [] });
  expect(addToXmp(bytes, FACTS).toString()).toBe(bytes.toString());
  if (before) expect(bytes.toString()).toContain('<!-- mine -->');
  needs('exiftool');
  expect(
    JSON.parse(execFileSync('exiftool', ['-json', '-n', saved(bytes, 'a.xmp')]).toString()),
  ).toMatchObject([
    {
      DateTimeOriginal: '2019:06:08 15:20:00+02:00',
      DateCreated: '2019:06:08 15:20:00+02:00',
      Rating: 5,
      Description: FACTS.caption,
      GPSLatitude: expect.closeTo(FACTS.latitude, 6) as number,
      GPSLongitude: expect.closeTo(FACTS.longitude, 6) as number,
      Subject: FACTS.keywords,
      PersonInImage: '李雷',
      HierarchicalSubject: expect.arrayContaining(['Albums|Rome', 'Albums|Us | them']) as string[],
    },
  ]);
});

test('other languages, a keyword in an attribute and a prefix with another meaning all stay', () => {
  const before = xmp(
    'dc:subject="old" xmlns:exif="urn:other" exif:Note="n"',
    '<dc:description><rdf:Alt><rdf:li xml:lang="de">Abend</rdf:li></rdf:Alt></dc:description>',
  );
  const after = addToXmp(Buffer.from(before), { caption: 'Dusk', keywords: ['new'], taken: '2019' });
  expect(parse(after).says).toEqual({ caption: 'Dusk', keywords: ['old', 'new'], taken: '2019' });
  expect(parse(after).rest.map(({ name }) => name)).toEqual(['Caption in another language', 'Note']);
});

test('a character that XML cannot hold is refused', () => {
  for (const caption of ['a\x01', 'a\ud800'])
    expect(() => addToXmp(undefined, { caption })).toThrow(/cannot hold the character/);
});

test('a damaged sidecar is read and added to, or refused with a reason', () => {
  fc.assert(
    fc.property(
      fc.noBias(fc.nat()),
      fc.constantFrom(...'<>"/&:{]\0 x'),
      fc.boolean(),
      (at, character, isXmp) => {
        const bytes = Buffer.from(isXmp ? EDITED : TAKEOUT);
        bytes.write(character, at % bytes.length);
        try {
          parse(bytes, isXmp ? 'a.xmp' : 'a.json');
          if (isXmp) expect(parse(addToXmp(bytes, FACTS)).says.caption).toBe(FACTS.caption);
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
        }
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});
