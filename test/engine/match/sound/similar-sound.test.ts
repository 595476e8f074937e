import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createControl } from '../../../../electron/engine/base/control.ts';
import { findFfmpeg } from '../../../../electron/engine/formats/ffmpeg/ffmpeg.ts';
import { tuneWav } from '../../../../electron/engine/jobs/sample/library.ts';
import { findSoundCandidates } from '../../../../electron/engine/match/sound/compare.ts';
import { openListener, printSound } from '../../../../electron/engine/match/sound/decode.ts';
import { openPool } from '../../../../electron/engine/system/worker-pool.ts';
import { needs } from '../../../support/needs.ts';
import { openEngine } from '../../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../../support/scratch.ts';

const SIMILAR = { match: 'similar' } as const;
const listed = ({ groups }) =>
  groups.map(({ match, files }) => [match, ...files.map(({ path }) => basename(path))]);
const byName = ({ files }) => Object.fromEntries(files.map((file) => [basename(file.path), file]));

/** Encodes tunes of about eight seconds each, played in a row, once for each entry. Tune 0 is silence. */
function record(root: string, tunes: number[], outputs: Record<string, string>) {
  needs('ffmpeg');
  const parts = tunes.map((seed) => {
    const wav = tuneWav(seed, 'Tune');
    return wav.subarray(wav.indexOf('data') + 8).map((byte) => (seed ? byte : 0));
  });
  const source = join(writeTree(scratch(), { raw: Buffer.concat(parts) }), 'raw');
  const flags = Object.entries(outputs).flatMap(([name, options]) => [
    ...options.split(' ').filter(Boolean),
    join(root, name),
  ]);
  execFileSync('ffmpeg', [...'-v error -f s16le -ar 22050 -i'.split(' '), source, ...flags]);
}

test('sound decides, whatever the codec, volume, silence and tags, and the best copy comes first', async () => {
  const { root, scan } = openEngine();
  const tags = '-metadata title=Theme -metadata artist=Band';
  record(root, [1, 2], {
    'a.flac': tags,
    'a.wav': '-af volume=-20dB',
    'high.mp3': `${tags} -b:a 128k`,
    'low.mp3': `${tags} -b:a 24k -ar 11025`,
    'late.m4a': '-af adelay=3030 -aac_coder fast -b:a 48k',
    'a.opus': '-b:a 32k -compression_level 0',
    'a.ogg': '-ac 2',
  });
  record(root, [3, 4], { 'other.mp3': tags });

  const { groups, summary, skips } = await scan(SIMILAR);
  expect(skips).toEqual({});
  expect(groups.map(({ match, kind, fileCount }) => [match, kind, fileCount])).toEqual([
    ['similar', 'audio', 7],
  ]);
  expect(listed({ groups })[0].slice(1, 4)).toEqual(['a.flac', 'a.wav', 'high.mp3']);
  expect(summary.reclaimableBytes).toBe(0);
  const files = byName(groups[0]);
  expect(files['a.wav'].differences).toEqual(['saved as WAV', 'no tags']);
  expect(files['low.mp3'].differences).toEqual(['saved as MP3', 'lossy', 'lower sample rate']);
  expect(files['late.m4a'].startsAt).toBeCloseTo(-3.03, 1);

  const strictest = await scan({ ...SIMILAR, strictness: 0 });
  expect(strictest.groups.map(({ fileCount }) => fileCount)).toEqual([6]);
  expect(Object.keys(byName(strictest.groups[0]))).not.toContain('late.m4a');
});

test('a shared intro, ending, loop or silence makes no group', async () => {
  const { root, scan } = openEngine();
  record(root, [1, 2, 3, 4, 5], {
    'one.wav': '',
    'silent.wav': '-af volume=0',
    'silent.mp3': '-af volume=0',
  });
  record(root, [1, 2, 6, 4, 5], { 'two.wav': '' });
  record(root, [1, 2, 0, 4, 5], { 'gap.wav': '' });
  record(root, [7, 7, 7, 7, 8], { 'loop.wav': '' });
  record(root, [7, 7, 7, 7, 9], { 'same-loop.wav': '' });
  record(root, [0, 0, 0, 10], { 'quiet.wav': '' });
  record(root, [0, 0, 0, 11], { 'also-quiet.wav': '' });

  const { groups, skips } = await scan(SIMILAR);
  expect(listed({ groups })).toEqual([]);
  expect(Object.keys(skips).sort()).toEqual(['silent.mp3', 'silent.wav']);
  expect(skips['silent.mp3']).toMatch(/not compared by sound: .*silent/);
});

test('a clip of a few seconds is found, and an excerpt is related with its position', async () => {
  const { root, scan } = openEngine();
  record(root, [30], { 'clip.wav': '-t 4', 'clip.mp3': '-t 4' });
  const tunes = Array.from({ length: 20 }, (_, index) => index + 1);
  record(root, tunes, { 'concert.wav': '-ar 8000', 'part.mp3': '-ss 125 -t 20' });

  const result = await scan(SIMILAR);
  expect(listed(result).sort()).toEqual([
    ['related', 'concert.wav', 'part.mp3'],
    ['similar', 'clip.wav', 'clip.mp3'],
  ]);
  const part = result.groups.find(({ match }) => match === 'related').files[1];
  expect(part.reason).toBe('an excerpt, from 2:05 to 2:25');
  expect(part.startsAt).toBeCloseTo(125, 0);
});

test('a cut-off copy is found and ranks last, and a file that cannot be decoded is a skip', async () => {
  const { root, scan } = openEngine();
  const cut = { 'cut.flac': '', 'cut.wav': '-ar 16000', 'cut.mp3': '-b:a 128k', 'cut.ogg': '' };
  record(root, [1, 2, 3, 4], { 'whole.mp3': '-b:a 32k', ...cut });
  for (const name of Object.keys(cut)) truncateSync(join(root, name), statSync(join(root, name)).size >> 1);
  writeTree(root, {
    'junk.mp3': noise(1, 20_000),
    'header.flac': readFileSync(join(root, 'cut.flac')).subarray(0, 60),
  });

  const { groups, skips } = await scan(SIMILAR);
  expect(groups.map(({ match, fileCount }) => [match, fileCount])).toEqual([['similar', 5]]);
  const [first, ...others] = groups[0].files;
  expect(basename(first.path)).toBe('whole.mp3');
  expect(others.map(({ differences }) => differences[0])).toEqual(Array(4).fill('cut off'));
  const unheard = Object.keys(skips).filter((name) => skips[name].includes('by sound'));
  expect(unheard.sort()).toEqual(['header.flac', 'junk.mp3']);
});

test('songs that share a run of ffmpeg get the fingerprints and verdicts that they get alone', async () => {
  const root = scratch();
  const names = ['a.mp3', 'b.flac', 'c.mp3', 'd.ogg'];
  names.forEach((name, index) => record(root, [index + 1, index + 5], { [name]: '' }));
  const damaged = readFileSync(join(root, 'b.flac'));
  for (const share of [0.3, 0.6]) noise(1, 3000).copy(damaged, Math.round(share * damaged.length));
  writeTree(root, { 'b.flac': damaged });
  const control = createControl();
  const pool = openPool(control);
  onTestFinished(() => pool.close());
  const listen = openListener(findFfmpeg(), { pool, control });
  const shared = [];
  const print = (name) =>
    printSound(
      async (...asked) => {
        const hearing = await listen(...asked);
        shared.push(hearing.wasShared);
        return hearing;
      },
      { path: join(root, name), size: 100_000, headers: { kind: 'audio', format: name.slice(2) } },
    );

  const together = await Promise.all(names.map(print));
  expect(shared.slice(0, 5)).toEqual([true, true, true, true, false]);
  expect(together.map(({ info }) => info.isDamaged)).toEqual([false, true, false, false]);
  for (const [index, name] of names.entries()) expect(await print(name)).toEqual(together[index]);
});

test('keys that every recording has give each a bounded number of candidates', () => {
  const all = Array.from({ length: 2000 }, () => Uint32Array.of(0xabcdef, 200, 0x123456, 900));
  const counts = Array.from(findSoundCandidates(all), (candidates) => candidates.length);
  expect(Math.max(...counts)).toBe(48);
});
