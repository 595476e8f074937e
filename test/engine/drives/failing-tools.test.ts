import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { findFfmpeg } from '../../../electron/engine/formats/ffmpeg/ffmpeg.ts';
import { ffmpeg, H264 } from '../../bench/video-copies.ts';
import { needs } from '../../support/needs.ts';
import { openEngine } from '../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';

beforeEach(() => needs('time'));

const real = findFfmpeg();
const SIMILAR = { match: 'similar' } as const;
const GROUPS = [
  ['a.mp4', 'b.mp4'],
  ['c.flac', 'd.mp3'],
];

function library() {
  needs('ffmpeg', 'shell');
  const engine = openEngine();
  const at = (name: string) => join(engine.root, name);
  ffmpeg(`-f lavfi -i testsrc2=s=160x120:r=10:d=6 ${H264}`, [at('a.mp4')]);
  ffmpeg(`-i ${at('a.mp4')} -vf scale=128:96 ${H264}`, [at('b.mp4')]);
  ffmpeg('-f lavfi -i anoisesrc=d=20:c=pink:r=22050:seed=1', [at('c.flac')]);
  ffmpeg(`-i ${at('c.flac')} -b:a 128k`, [at('d.mp3')]);
  return engine;
}

/** Until the returned function is called, ffmpeg is this script. So is ffprobe, unless it has its own. */
function replaceTools(script: string, probeScript = script) {
  const folder = writeTree(scratch(), {
    ffmpeg: `#!/bin/sh\n${script}\n`,
    ffprobe: `#!/bin/sh\n${probeScript}\n`,
  });
  for (const name of ['ffmpeg', 'ffprobe']) chmodSync(join(folder, name), 0o755);
  vi.stubEnv('TWINSIFT_FFMPEG', folder);
  const restore = () => void vi.unstubAllEnvs();
  onTestFinished(restore);
  return restore;
}

const PROBE = `exec ${real?.ffprobe} "$@"`;
/** It fails on the library's files alone. */
const onFiles = (failure: string) => `case "$*" in *file:*) ${failure};; esac; exec ${real?.ffmpeg} "$@"`;

test.each([
  ['lacks a library', 'echo "error while loading shared libraries" >&2; exit 127', undefined],
  ['fails without a word', 'exit 1', undefined],
  ['does nothing', 'exit 0', PROBE],
  ['is killed', 'kill -9 $$', PROBE],
  ['is killed behind a wrapper', onFiles('exit 137'), PROBE],
  ['runs out of memory', onFiles('echo "Error: Cannot allocate memory" >&2; exit 1'), PROBE],
  ['cannot open more files', onFiles('echo "file:a: Too many open files" >&2; exit 1'), PROBE],
])('after an ffmpeg that %s, a working one finds the groups', async (_, script, probeScript) => {
  const { scan } = library();
  const restore = replaceTools(script, probeScript);
  const { names, skips } = await scan(SIMILAR);
  expect([names, Object.keys(skips).sort()]).toEqual([[], GROUPS.flat()]);
  expect(Object.values(skips).join()).not.toContain('damaged');
  restore();
  expect(await scan(SIMILAR)).toMatchObject({ names: GROUPS, skips: {} });
});

test('what an earlier release called damaged is tried again', async () => {
  const { scan, library: store } = library();
  await scan(SIMILAR);
  store
    .sql("UPDATE facts SET problem = ?, info = NULL, keys = NULL, body = NULL WHERE kind NOT LIKE '%pairs%'")
    .run('it is damaged, or coded in a way that ffmpeg cannot read');
  expect((await scan(SIMILAR)).names).toEqual(GROUPS);
});

test('a file that a working ffmpeg cannot read is remembered as damaged', async () => {
  needs('ffmpeg', 'shell');
  const { root, scan } = openEngine();
  writeTree(root, { 'a.mp4': noise(1, 5000), 'b.mp4': noise(2, 6000) });
  const { skips } = await scan(SIMILAR);
  expect(skips['a.mp4']).toContain('damaged');
  replaceTools('exit 127');
  expect((await scan(SIMILAR)).skips).toEqual(skips);
});
