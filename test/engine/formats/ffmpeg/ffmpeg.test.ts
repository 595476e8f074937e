import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createControl } from '../../../../electron/engine/base/control.ts';
import { Cancelled, Undecodable } from '../../../../electron/engine/base/errors.ts';
import { toNative } from '../../../../electron/engine/base/paths.ts';
import {
  ffmpegFolders,
  ffmpegInstallCommand,
  findFfmpeg,
  runFfmpeg,
  type Ffmpeg,
} from '../../../../electron/engine/formats/ffmpeg/ffmpeg.ts';
import { grabFrames } from '../../../../electron/engine/formats/ffmpeg/frames.ts';
import { probe } from '../../../../electron/engine/formats/ffmpeg/streams.ts';
import { ffmpeg, H264 } from '../../../bench/video-copies.ts';
import { needs } from '../../../support/needs.ts';
import { scratch, writeTree } from '../../../support/scratch.ts';

const real = findFfmpeg() as Ffmpeg;
const PATIENT = { timeout: 60_000 };

function clip(name: string, seconds = 1): string {
  needs('ffmpeg');
  const path = join(scratch(), name);
  ffmpeg(`-f lavfi -i testsrc=s=64x48:r=10:d=${seconds} ${H264} -g 50`, [path]);
  return path;
}

/** A program that notes its process id and then hangs. */
function hanging() {
  needs('shell', '/proc');
  const folder = scratch();
  const script = `#!/bin/sh\ntouch ${folder}/ids/$$\nexec sleep 100\n`;
  writeTree(folder, { ffmpeg: script, ffprobe: script, 'a.mp4': 'a' });
  const started = () => readdirSync(join(folder, 'ids')).filter(Number);
  writeTree(folder, { 'ids/none': '' });
  for (const name of ['ffmpeg', 'ffprobe']) chmodSync(join(folder, name), 0o755);
  const isRunning = (id: string) =>
    existsSync(`/proc/${id}`) && !/\) Z /.test(readFileSync(`/proc/${id}/stat`, 'utf8'));
  const call = { path: join(folder, 'a.mp4'), output: [] };
  return {
    programs: findFfmpeg(folder) as Ffmpeg,
    call,
    started,
    running: () => started().filter(isRunning),
  };
}

test('a name that looks like an option or a URL, or holds stray bytes, is just a name', async () => {
  needs('byte names');
  const [source, folder, before] = [clip('a.mp4'), scratch(), process.cwd()];
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  for (const name of ['-i.mp4', 'concat:a.mp4|b.mp4', 'http:a.mp4', '%03d.mp4', 'caf\udce9.mp4']) {
    copyFileSync(source, toNative(name));
    expect(await grabFrames(real, name, 0, [{ at: 0 }, { at: 0.5 }], createControl()), name).toHaveLength(2);
  }
});

test('a playlist posing as a video opens neither another file nor a URL', async () => {
  let connections = 0;
  const server = createServer((socket) => {
    connections++;
    socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/a.ts`;
  const hls = (entry: string) => `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${entry}\n#EXT-X-ENDLIST\n`;
  const playlists = {
    'hls-url.m3u8': hls(url),
    'hls-file.m3u8': hls('a.ts'),
    'hls.mp4': hls(url),
    'concat-url.mp4': `ffconcat version 1.0\nfile '${url}'\n`,
    'concat-file.mp4': 'ffconcat version 1.0\nfile a.ts\n',
  };
  const folder = writeTree(scratch(), { ...playlists, 'a.ts': readFileSync(clip('a.ts')) });
  for (const name of Object.keys(playlists)) {
    const path = join(folder, name);
    await expect(probe(real, path, createControl()), name).rejects.toThrow(Undecodable);
    expect(await grabFrames(real, path, 0, [{ at: 0 }], createControl()), name).toEqual([]);
  }
  expect(connections).toBe(0);
});

test('frames between the key frames of a transport stream come with their times, and what was read is counted', async () => {
  const [path, control] = [clip('a.ts', 12), createControl()];
  const frames = await grabFrames(real, path, 0, [{ at: 7, length: 1, step: 0.5 }], control);
  expect(frames.map(({ time }) => Math.round(10 * time))).toEqual([70, 75]);
  expect(control.bytesRead()).toBeGreaterThanOrEqual(statSync(path).size);
});

test('a call that passes its time limit is ended', async () => {
  const { programs, call, running } = hanging();
  await expect(runFfmpeg(programs, { ...call, seconds: 0.5 }, createControl())).rejects.toThrow(
    'took too long',
  );
  expect(running()).toEqual([]);
});

test('Cancel ends every child', async () => {
  const [{ programs, call, running }, control] = [hanging(), createControl()];
  const calls = [1, 2, 3].map(() => runFfmpeg(programs, call, control).catch((error) => error));
  await vi.waitFor(() => expect(running()).toHaveLength(3), PATIENT);
  control.cancel();
  for (const outcome of await Promise.all(calls)) expect(outcome).toBeInstanceOf(Cancelled);
  expect(running()).toEqual([]);
});

test('exit ends every child', async () => {
  const { programs, call, running } = hanging();
  const from = (path: string) =>
    JSON.stringify(new URL(`../../../../electron/engine/${path}`, import.meta.url));
  const parent = spawn(process.execPath, [
    '--input-type=module',
    '-e',
    `import { runFfmpeg } from ${from('formats/ffmpeg/ffmpeg.ts')};
     import { createControl } from ${from('base/control.ts')};
     for (const _ of [1, 2]) runFfmpeg(${JSON.stringify(programs)}, ${JSON.stringify(call)}, createControl());
     process.stdin.on('end', () => process.exit()).resume();`,
  ]);
  onTestFinished(() => void parent.kill());
  await vi.waitFor(() => expect(running()).toHaveLength(2), PATIENT);
  parent.stdin.end();
  await vi.waitFor(() => expect(running()).toEqual([]), PATIENT);
});

test('a named ffmpeg is the only one tried, a relative PATH entry is never used, and each platform has its command', () => {
  needs('ffmpeg');
  expect(findFfmpeg(join(scratch(), 'nowhere'))).toBeUndefined();
  expect(findFfmpeg(real.ffmpeg)).toEqual(real);
  expect(ffmpegFolders('linux', { PATH: '.::bin:/a' }).slice(0, 2)).toEqual(['/a', '/opt/homebrew/bin']);
  expect(ffmpegInstallCommand('darwin', () => false)).toBe('brew install ffmpeg');
  expect(ffmpegInstallCommand('win32', () => false)).toMatch(/^winget /);
  expect(ffmpegInstallCommand('linux', (path) => path.endsWith('pacman'))).toBe('sudo pacman -S ffmpeg');
});
