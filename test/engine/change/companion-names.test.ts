import { expect, test } from 'vitest';
import { companionsAmong, hintsAtCompanions } from '../../../electron/engine/files/companions.ts';

const of = (owner, ...others) => companionsAmong([owner, ...others]).get(owner) ?? [];
const LONG = 'Screenshot_2021-03-04-10-11-12-345_com.example.application';

test.each([
  ['a.jpg', 'A.XMP', '.xmp'],
  ['a.jpg', 'a.jpg.xmp', '.*.xmp'],
  ['caf\u00e9.jpg', 'cafe\u0301.xmp', '.xmp'],
  ['IMG_1234.HEIC', 'IMG_1234.AAE', '.aae'],
  ['IMG_1234.HEIC', 'IMG_O1234.AAE', '.original.aae'],
  ['film.mkv', 'film.en.forced.srt', '.en.forced.srt'],
  ['The.Old.Man.mkv', 'The.Old.Man.en.srt', '.en.srt'],
  ['film.mkv', 'film.Greek.srt', '.greek.srt'],
  ['film.mkv', 'film.es-419.srt', '.es-419.srt'],
  ['a.jpg', 'a.jpg.json', '.*.json'],
  ['a.jpg', 'a.jpg.supplemental-metad.json', '.*.json'],
  ['a.jpg', 'a.jpg..json', '.*.json'],
  ['a(1).jpg', 'a.jpg(1).json', '.*.json'],
  [`${LONG}.jpg`, `${LONG.slice(0, 46)}.json`, '.*.json'],
  ['a.heic', 'a.MOV', '.mov'],
  ['a.mov', 'a.heic', '.heic'],
  ['a.jpg', 'a.nef', '.nef'],
  ['a.nef', 'a.jpg', '.jpg'],
  ['a.nef', 'a.dng', '.dng'],
  ['a.dng', 'a.nef', '.nef'],
  ['a(1).jpg', 'a.jpg.supplemental-metadata(1).json', '.*.json'],
  ['a(1).jpg', 'a(1).jpg.supplemental-metadata.json', '.*.json'],
  ['Name.jpg', 'Name.supplemental-metadata.json', '.*.json'],
  ['Name(2).jpg', 'Name.supplemental-metadata(2).json', '.*.json'],
  ['Name.jpg', 'Name.json', '.json'],
  ['a-edited.jpg', 'a.jpg.json', '.*.json'],
  ['a-modifie\u0301.jpg', 'a.jpg.supplemental-metadata.json', '.*.json'],
  ['a-ha editado.jpg', 'a.jpg.json', '.*.json'],
  ['a-编辑.jpg', 'a.jpg.json', '.*.json'],
  ['a-edited(1).jpg', 'a.jpg(1).json', '.*.json'],
  ['a(1)-bearbeitet.jpg', 'a.jpg(1).json', '.*.json'],
  [`${LONG.slice(0, 44)}(1).jpg`, `${LONG.slice(0, 44)}.j(1).json`, '.*.json'],
  [`${LONG.slice(0, 44)}-ed.jpg`, `${LONG.slice(0, 44)}.j.json`, '.*.json'],
  [`${LONG.slice(0, 47)}(3).jpg`, `${LONG.slice(0, 46)}(3).json`, '.*.json'],
  [`${LONG.slice(0, 36)}.jpg`, `${LONG.slice(0, 36)}.jpg.suppl.json`, '.*.json'],
  [`${LONG.slice(0, 45)}😀.jpg`, `${LONG.slice(0, 45)}.json`, '.*.json'],
  ['X.HEIC', 'X.MP4', '.mp4'],
  ['X.MP4', 'X.JPG', '.jpg'],
  ['X.HEIC', 'X_HEVC.MOV', '.mov'],
  ['X_HEVC.MOV', 'X.HEIC', '.heic'],
  ['X.MP.jpg', 'X.MP', '.mp'],
  ['X.MP', 'X.MP.jpg', '.jpg'],
  ['X.MP(1).jpg', 'X(1).MP', '.mp'],
  ['X.RAW-01.COVER.jpg', 'X.RAW-02.ORIGINAL.dng', '.dng'],
  ['X.RAW-02.ORIGINAL.dng', 'X.RAW-01.MP.COVER.jpg', '.jpg'],
  ['IMG_1234.HEIC', 'IMG_1234_O.AAE', '.original.aae'],
  ['IMG_E1234.JPG', 'IMG_1234.AAE', '.aae'],
  ['IMG_E1234.JPG', 'IMG_O1234.AAE', '.original.aae'],
  ['song.mp3', 'song.CDG', '.cdg'],
])('%s has the companion %s', (owner, name, role) => {
  expect(of(owner, name)).toEqual([{ name, role, shared: false }]);
  // The walk asks by extension alone.
  expect([owner, name].some((each) => hintsAtCompanions(each.slice(each.lastIndexOf('.'))))).toBe(true);
});

test.each([
  ['a.jpg', 'ab.xmp'],
  ['a.jpg', 'a.png.xmp'],
  ['a.jpg', 'a.jpg(1).json'],
  ['a.mp3', 'a.mov'],
  ['a.jpg', 'a.en.srt'],
  ['a(1).jpg', 'a.jpg.json'],
  ['a-EFFECTS.jpg', 'a.jpg.json'],
  ['a-COLLAGE.jpg', 'a.jpg.json'],
  ['a-b.jpg', 'a.jpg.json'],
  ['a.png', 'a.mp4'],
  ['a.jpg', 'a.cdg'],
])('%s does not have %s', (owner, name) => {
  expect(of(owner, name)).toEqual([]);
});

test('subtitles belong to the film with the longest matching name', () => {
  expect(of('film.mkv', 'film.2.mkv', 'film.2.en.srt')).toEqual([]);
});

test('a sidecar is shared between strangers, and not between partners', () => {
  expect(of('a.jpg', 'a.png', 'a.xmp')[0].shared).toBe(true);
  expect(of('a.jpg', 'a.nef', 'a.xmp').map(({ shared }) => shared)).toEqual([false, false]);
});

test('an edit shares the JSON of its original, whatever their formats', () => {
  const json = { name: 'a.HEIC.json', role: '.*.json', shared: true };
  expect(of('a-edited.jpg', 'a.HEIC', json.name)).toEqual([json]);
  expect(of('a.HEIC', 'a-edited.jpg', json.name)).toEqual([json]);
});

test('an Apple edit, its original and their AAE go together', () => {
  const names = ['IMG_1.HEIC', 'IMG_1.MOV', 'IMG_E1.JPG', 'IMG_E1.MOV', 'IMG_1.AAE'];
  for (const owner of names.slice(0, 4)) {
    const companions = companionsAmong(names).get(owner);
    expect([owner, ...companions.map(({ name }) => name)].sort()).toEqual(names.toSorted());
    expect(companions.filter(({ shared }) => shared)).toEqual([]);
  }
});

test('a numbered still with no video of its own may be the half of an unnumbered one, and never takes it along', () => {
  expect(of('IMG_1(1).HEIC', 'IMG_1.HEIC', 'IMG_1.MP4')).toEqual([
    { name: 'IMG_1.MP4', role: '.mp4', shared: true },
  ]);
  expect(of('IMG_1(1).HEIC', 'IMG_1(1).MP4', 'IMG_1.MP4').map(({ name }) => name)).toEqual(['IMG_1(1).MP4']);
});

test('100,000 names that are cut to one JSON all share it', () => {
  const names = Array.from({ length: 100_000 }, (_, number) => `${LONG}${number}.jpg`);
  const companions = companionsAmong([...names, `${LONG.slice(0, 46)}.json`]);
  expect(names.every((name) => companions.get(name)[0].shared)).toBe(true);
});
