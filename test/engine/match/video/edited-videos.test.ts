import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import {
  ffmpeg,
  H264,
  hiss,
  without,
  writeFilm,
  writeVideoEdits,
  type Shot,
} from '../../../bench/video-copies.ts';
import { needs } from '../../../support/needs.ts';
import { jpeg } from '../../../support/pictures.ts';
import { openEngine } from '../../../support/scanning.ts';
import { scratch, writeTree } from '../../../support/scratch.ts';

beforeEach(() => needs('time'));

const SIMILAR = { match: 'similar' } as const;
const WIDE = { width: 192, aspect: 16 / 9, rate: 12 };
const LOGO = 'drawbox=iw*0.74:ih*0.06:iw*0.22:ih*0.18:white:fill';

/** Each similar group as its keeper's name, and each copy's differences by its name. */
const similarIn = ({ groups }) =>
  groups
    .filter(({ match }) => match === 'similar')
    .map(({ files: [keeper, ...copies] }) => [
      basename(keeper.path),
      Object.fromEntries(copies.map(({ path, differences }) => [basename(path), differences])),
    ]);
const saying = (...words: string[]) => expect.arrayContaining(words);

beforeEach(() => needs('ffmpeg'));

async function shots(seconds: number, ...seeds: number[]): Promise<Shot[]> {
  const folder = scratch();
  for (const seed of seeds) writeTree(folder, { [`${seed}.jpg`]: await jpeg(seed, 288, 162) });
  return seeds.map((seed) => [join(folder, `${seed}.jpg`), seconds]);
}

test('a logo and a crop are named, and the original stays even if they have more pixels', async () => {
  const { root, scan } = openEngine();
  const original = join(root, 'original.mp4');
  writeFilm(original, await shots(3, 1, 2), WIDE);
  writeVideoEdits(original, `${root}/`, {
    logo: `${LOGO},scale=256:144`,
    tighter: 'crop=172:96:4:8,scale=256:144',
    portrait: 'crop=60:108:101:0,scale=180:320',
    sideways: 'crop=60:108,transpose=1',
  });
  const result = await scan(SIMILAR);
  expect(similarIn(result)).toEqual([
    [
      'original.mp4',
      {
        'logo.mp4': saying('watermarked', 'larger'),
        'tighter.mp4': ['cropped'],
        'portrait.mp4': ['cropped'],
        'sideways.mp4': ['cropped', 'turned'],
      },
    ],
  ]);
  expect(result.summary.reclaimableBytes).toBe(0);
});

test('a trimmed copy and one with parts cut out are named, and never stay in place of the whole', async () => {
  const { root, scan } = openEngine();
  const film = join(scratch(), 'film.mp4');
  writeFilm(film, await shots(4, 3, 4, 5, 6), WIDE);
  writeVideoEdits(film, `${root}/`, {
    whole: 'scale=128:72',
    trimmed: 'trim=2,setpts=PTS-STARTPTS',
    once: without([5, 10]),
    twice: without([3, 5], [10, 13]),
  });
  expect(similarIn(await scan(SIMILAR))).toEqual([
    [
      'whole.mp4',
      {
        'trimmed.mp4': saying('larger', '0:02 shorter'),
        'once.mp4': saying('a part cut out', '0:05 shorter'),
        'twice.mp4': saying('a part cut out', '0:05 shorter'),
      },
    ],
  ]);
});

test('a copy of a film with a black stretch is found', async () => {
  const { root, scan } = openEngine();
  const film = join(root, 'film.mp4');
  const [first, last] = await shots(3, 18, 19);
  writeFilm(film, [first, [undefined, 5], last], WIDE);
  writeVideoEdits(film, `${root}/`, { logo: LOGO, trimmed: 'trim=1.1,setpts=PTS-STARTPTS' });
  expect(similarIn(await scan(SIMILAR))).toEqual([
    ['film.mp4', { 'logo.mp4': saying('watermarked'), 'trimmed.mp4': saying('0:01 shorter') }],
  ]);
});

test('the sound of a copy with a cut is compared where its pictures are', async () => {
  const { root, scan } = openEngine();
  const film = join(root, 'film.mp4');
  writeFilm(film, await shots(4, 7, 8, 9), { ...WIDE, sound: 1 });
  const sound = "aselect='not(between(t,2,5))',asetpts=N/SR/TB";
  ffmpeg(['-i', film], `-vf ${without([2, 5])} -af ${sound} ${H264}`, [join(root, 'cut.mp4')]);
  const [[, copies]] = similarIn(await scan(SIMILAR));
  expect(copies['cut.mp4']).toContain('a part cut out');
  expect(copies['cut.mp4']).not.toContain('another sound track');
});

test.each<[string, Record<string, string>]>([
  ['overlap by 16 of 25 seconds', { a: 'trim=0:25', b: 'trim=9:34,setpts=PTS-STARTPTS' }],
  ['overlap by all but a second', { a: 'trim=0:20', b: 'trim=1:21,setpts=PTS-STARTPTS' }],
  ['lack different parts', { a: without([5, 9]), b: without([20, 22]) }],
  ['are one cropped and one trimmed', { a: 'crop=172:96', b: 'trim=0:31' }],
  ['show different parts of the picture', { a: 'crop=172:96:0:0', b: 'crop=172:96:20:12' }],
  ['differ in that one goes black', { a: 'null', b: "drawbox=c=black:t=fill:enable='gt(t,27)'" }],
  ['differ for a second and a half', { a: 'null', b: "hflip=enable='between(t,11.2,12.7)'" }],
])('two clips that %s are not similar', async (_, edits) => {
  const { root, scan } = openEngine();
  const film = join(scratch(), 'film.mp4');
  writeFilm(film, await shots(8.5, 10, 11, 12, 13), { ...WIDE, rate: 8 });
  writeVideoEdits(film, `${root}/`, edits);
  const result = await scan(SIMILAR);
  expect(similarIn(result)).toEqual([]);
  expect(result.skips).toEqual({});
});

test('a cut-off video is not similar to an intact one that lacks some of its footage', async () => {
  const { root, scan } = openEngine();
  const [film, broken] = [join(scratch(), 'film.mp4'), join(root, 'broken.mkv')];
  writeFilm(film, await shots(5, 14, 15, 16, 17), WIDE);
  writeVideoEdits(film, `${root}/`, { intact: 'trim=0:8' });
  ffmpeg(['-i', film], '-c:v mjpeg', [broken]);
  const bytes = readFileSync(broken);
  writeFileSync(broken, bytes.subarray(0, Math.round(0.7 * bytes.length)));
  const result = await scan(SIMILAR);
  expect(similarIn(result)).toEqual([]);
  expect(result.skips).toEqual({});
});

test.each([
  ['a still cover', 'null'],
  ['a cover that fades in', 'fade=in:d=1'],
])('over %s, only the same song is similar', async (_, filter) => {
  const { root, scan } = openEngine();
  const [[cover = '']] = await shots(0, 20);
  for (const song of [1, 2])
    ffmpeg('-r 8 -loop 1', ['-i', cover], hiss(song), `-t 8 -vf ${filter} ${H264}`, [
      join(root, `song${song}.mp4`),
    ]);
  ffmpeg(['-i', join(root, 'song1.mp4')], `-s 192x108 ${H264} -c:a libmp3lame`, [join(root, 'again.mkv')]);
  expect(similarIn(await scan(SIMILAR))).toEqual([['song1.mp4', { 'again.mkv': saying('smaller') }]]);
});
