import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ffmpeg, H264, hiss, writeFilm, writeVideoCopies, type Shot } from '../../../bench/video-copies.ts';
import { needs } from '../../../support/needs.ts';
import { jpeg } from '../../../support/pictures.ts';
import { openEngine } from '../../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../../support/scratch.ts';

const SIMILAR = { match: 'similar' } as const;
const SMALL = { width: 160, rate: 12 };
const listed = ({ groups }) =>
  groups.map(({ match, files }) => [match, ...files.map(({ path }) => basename(path))]);
const byName = ({ groups }, field: string) =>
  Object.fromEntries(groups.flatMap(({ files }) => files.map((file) => [basename(file.path), file[field]])));

beforeEach(() => needs('ffmpeg'));
afterEach(() => void vi.unstubAllEnvs());

async function shots(seconds: number, ...seeds: number[]): Promise<Shot[]> {
  const folder = scratch();
  for (const seed of seeds) writeTree(folder, { [`${seed}.jpg`]: await jpeg(seed, 240, 180) });
  return seeds.map((seed) => [join(folder, `${seed}.jpg`), seconds]);
}

test('every kind of copy of a 5-second clip is found, named and left unmarked; a rescan starts no ffmpeg', async () => {
  needs('shell');
  const { root, scan } = openEngine();
  writeFilm(join(root, 'original.mp4'), await shots(2.5, 1, 2), { width: 240 });
  writeFilm(join(root, 'other.mp4'), await shots(2.5, 3, 4), SMALL);
  const copies = writeVideoCopies(join(root, 'original.mp4'), `${root}/`, 5);

  const first = await scan(SIMILAR);
  expect(first.names).toEqual([[...copies, 'original.mp4'].sort()]);
  expect(first.summary.reclaimableBytes).toBe(0);
  expect(byName(first, 'differences')).toMatchObject({
    'half.mp4': expect.arrayContaining(['smaller']),
    'bars.mp4': expect.arrayContaining(['with black bars']),
    'end.mp4': expect.arrayContaining([expect.stringMatching(/shorter/)]),
  });

  const programs = scratch();
  for (const name of ['ffmpeg', 'ffprobe']) {
    writeFileSync(join(programs, name), `#!/bin/sh\ntouch ${programs}/started\n`);
    chmodSync(join(programs, name), 0o755);
  }
  vi.stubEnv('TWINSIFT_FFMPEG', programs);
  const second = await scan(SIMILAR);
  expect(listed(second)).toEqual(listed(first));
  expect(second.summary.bytesRead).toBe(0);
  expect(existsSync(join(programs, 'started'))).toBe(false);
});

test('a long video is matched with a trimmed copy that has other key frames, and an excerpt is placed in it', async () => {
  const { root, scan } = openEngine();
  const film = join(root, 'film.mp4');
  const seeds = Array.from({ length: 20 }, (_, index) => 10 + index);
  writeFilm(film, await shots(12, ...seeds), { ...SMALL, coding: `${H264} -g 60` });
  // The transport stream is the longer, so it is the one that is sought in.
  ffmpeg(['-i', film], `-vf scale=128:96 ${H264} -g 83`, [join(root, 'broadcast.ts')]);
  ffmpeg('-ss 7.3', ['-i', film], `-vf scale=96:72 ${H264} -g 71`, [join(root, 'trimmed.mkv')]);
  ffmpeg('-ss 181 -t 20', ['-i', film], H264, [join(root, 'excerpt.mp4')]);

  const result = await scan(SIMILAR);
  expect(listed(result)).toEqual([
    ['similar', 'film.mp4', 'broadcast.ts', 'trimmed.mkv'],
    ['related', 'film.mp4', 'excerpt.mp4'],
  ]);
  const starts = byName(result, 'startsAt');
  expect(starts['trimmed.mkv']).toBeCloseTo(7.3, 0);
  expect(starts['excerpt.mp4']).toBeCloseTo(181, 0);
  expect(byName(result, 'reason')['excerpt.mp4']).toMatch(/^an excerpt, from 3:0[01] to 3:2[01]$/);
});

test('a shared intro and credits, black stretches and a fixed camera make no group', async () => {
  const { root, scan } = openEngine();
  const [intro, credits] = await shots(5, 40, 41);
  for (const seed of [42, 43]) {
    writeFilm(join(root, `episode${seed}.mp4`), [intro, ...(await shots(6, seed)), credits], SMALL);
    writeFilm(join(root, `dark${seed}.mp4`), [[undefined, 9], ...(await shots(2, seed + 2))], SMALL);
    const walker = `color=white:10x24:r=12[w];[0][w]overlay=75+70*sin(t*0.${seed}+2*${seed}):${seed % 2 ? 50 : 70}`;
    ffmpeg(
      '-r 12 -loop 1',
      ['-i', intro[0] ?? ''],
      ['-filter_complex', `${walker},scale=160:120`],
      `-t 8 ${H264}`,
      [join(root, `camera${seed}.mp4`)],
    );
  }
  const { groups, skips } = await scan(SIMILAR);
  expect(listed({ groups })).toEqual([]);
  expect(skips).toEqual({});
});

test('another sound track and more subtitles are named, and nothing is marked', async () => {
  const { root, scan } = openEngine();
  const film = join(root, 'film.mp4');
  const words = join(writeTree(scratch(), { 'a.srt': '1\n00:00:01,000 --> 00:00:02,000\nHello\n' }), 'a.srt');
  writeFilm(film, await shots(3, 50, 51), { ...SMALL, sound: 1 });
  ffmpeg(['-i', film], hiss(2), `-map 0:v -map 1:a -t 6 -s 96x72 ${H264}`, [join(root, 'dubbed.mp4')]);
  ffmpeg('-ss 1', ['-i', film], ['-i', words], `-s 96x72 ${H264} -c:a libmp3lame`, [
    join(root, 'subtitled.mkv'),
  ]);

  const result = await scan(SIMILAR);
  expect(listed(result)).toEqual([['similar', 'film.mp4', 'dubbed.mp4', 'subtitled.mkv']]);
  expect(result.summary.reclaimableBytes).toBe(0);
  const differences = byName(result, 'differences');
  expect(differences['dubbed.mp4']).toContain('another sound track');
  expect(differences['subtitled.mkv']).toContain('more subtitles');
  expect(differences['subtitled.mkv']).not.toContain('another sound track');
});

test('a damaged file is a skip with a reason, and a cut-off copy ranks below a smaller intact one', async () => {
  const { root, scan } = openEngine();
  const film = join(scratch(), 'film.mp4');
  writeFilm(film, await shots(4, 60, 61, 62), { ...SMALL, sound: 1 });
  ffmpeg(['-i', film], `-s 96x72 ${H264}`, [join(root, 'intact.mp4')]);
  const cuts = {
    'cut.avi': '-c:v mpeg4 -q:v 4',
    'cut.mkv': `${H264} -c:a aac`,
    'cut.mp4': '-c copy -movflags faststart',
  };
  ffmpeg(['-i', film], ...Object.entries(cuts).flatMap(([name, options]) => [options, [join(root, name)]]));
  for (const name of Object.keys(cuts)) {
    const bytes = readFileSync(join(root, name));
    writeFileSync(join(root, name), bytes.subarray(0, Math.round(0.55 * bytes.length)));
  }
  writeTree(root, { 'damaged.mp4': noise(1, 5000) });

  const result = await scan(SIMILAR);
  expect(result.names).toEqual([[...Object.keys(cuts), 'intact.mp4']]);
  expect(listed(result)[0][1]).toBe('intact.mp4');
  for (const name of Object.keys(cuts)) {
    expect(byName(result, 'differences')[name], name).toContain('cut off');
    expect(byName(result, 'differences')[name], name).not.toContain('another sound track');
  }
  expect(result.skips['damaged.mp4']).toMatch(/damaged/);
});

test('without ffmpeg the rest works, and the summary says what was left out and how to install it', async () => {
  const { root, scan } = openEngine();
  writeTree(root, { 'a.mp4': noise(1, 500), 'b.mp4': noise(1, 500), 'c.mkv': noise(2, 600) });
  vi.stubEnv('TWINSIFT_FFMPEG', join(root, 'nowhere'));
  const { names, summary } = await scan(SIMILAR);
  expect(names).toEqual([['a.mp4', 'b.mp4']]);
  expect(summary.withoutFfmpeg).toEqual({ files: 2, install: expect.stringMatching(/ffmpeg/i) });
});
