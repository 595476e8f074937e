import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../electron/engine/base/errors.ts';
import { parseAlbum, parseDetails } from '../../../electron/engine/formats/metadata/icloud.ts';
import { dateInName } from '../../../electron/engine/rules/gather/dates.ts';
import { checkLayout, placeBy } from '../../../electron/engine/rules/gather/layout.ts';
import { legalFolder, legalStem } from '../../../electron/engine/rules/gather/names.ts';

test.each([
  ['IMG-20150916-WA0002.jpg', '2015-09-16'],
  ['PXL_20230102_030405678.MP.jpg', '2023-01-02T03:04:05'],
  ['Screenshot 2020-02-29 at 13.14.15.png', '2020-02-29T13:14:15'],
  ['VID20180304.mp4', '2018-03-04'],
  ['IMG_20190230.jpg', undefined],
  ['10152015091612345678_n.jpg', undefined],
  ['3fa9c20150916e77.jpg', undefined],
  ['plan 2091-01-01.jpg', undefined],
])('the date in %s is %s', (name, date) => expect(dateInName(name, Date.UTC(2026, 0))).toBe(date));

test.each([
  [
    '{year}/{album}/{year}-{month}-{day} {name}',
    { year: '2015', month: '09', day: '16' },
    false,
    '2015/2015-09-16 ',
  ],
  ['{camera}/{year}/{month}/{day}_{name}', { camera: 'D70' }, false, 'D70/Undated/'],
  ['{year}/{month}/{name}', { artist: 'A', album: 'B' }, true, 'Music/A/B/'],
  ['{folder}/{name}', { folder: 'F', artist: 'A' }, true, 'F/'],
])('%s places a file', (layout, fields, isSong, place) => {
  const { folders, prefix } = placeBy(layout, fields, isSong);
  expect([...folders, prefix].join('/')).toBe(place);
});

test.each(['{year}', '../{name}', '/{name}', 'C:/{name}', '{yaer}/{name}', '{name}/{name}', '{year/{name}'])(
  '%s is no layout',
  (layout) => expect(() => checkLayout(layout)).toThrow(/layout/),
);

test('any text gives a name that stays in its folder, and that Windows can hold', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 300, size: 'max' }),
    fc.constantFrom('..', '.', 'CON', 'nul.x', 'a. ', ' '),
  );
  const property = fc.property(text, (name) => {
    expect(legalFolder(name, true)).not.toMatch(/^$|^\.|[. ]$|[/\\:*?"<>|\p{Cc}]|^(con|nul)(\.|$)/iu);
    expect(legalFolder(name, false)).not.toMatch(/^$|^\.|\//);
    expect(Buffer.byteLength(legalStem(name, false))).toBeLessThanOrEqual(200);
  });
  fc.assert(property, { seed: 20 });
});

test.each(['Images\n"a, b.jpg"\n', 'Images,\r\n"a, b.jpg",\r\n', 'No;Images\n1;a, b.jpg\n'])(
  'the album %j names its file',
  (text) => expect(parseAlbum(Buffer.from(text))).toContain('a, b.jpg'),
);

test('a damaged list is read or refused with a reason', () => {
  const whole = Buffer.from(
    'imgName,favorite,originalCreationDate\n"a.jpg",yes,"Saturday June 4,2022 12:11 PM GMT"\n',
  );
  const property = fc.property(
    fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255))),
    fc.nat(whole.length),
    (edits, cut) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of edits) bytes[at] = value;
      for (const parse of [parseDetails, parseAlbum]) {
        try {
          parse(bytes.subarray(0, whole.length - cut));
        } catch (error) {
          expect(error).toBeInstanceOf(UserError);
        }
      }
    },
  );
  fc.assert(property, { seed: 20, numRuns: 2000 });
});
