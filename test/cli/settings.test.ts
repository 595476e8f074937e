import { chmodSync, copyFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { saveSettings } from '../../electron/engine/base/settings.ts';
import { findFfmpeg } from '../../electron/engine/formats/ffmpeg/ffmpeg.ts';
import { openStills } from '../../electron/engine/formats/ffmpeg/frames.ts';
import { openCli } from '../support/cli.ts';
import { ffmpeg } from '../support/media-files.ts';
import { needs } from '../support/needs.ts';
import { scratch, writeTree } from '../support/scratch.ts';

test('--kind chooses the files, and no stored setting does', async () => {
  const cli = openCli(writeTree(scratch(), { 'a.jpg': 'x', 'b.mp3': 'x', 'c.txt': 'x', 'd.mp4': 'x' }));
  await saveSettings(cli.dataDir, { kinds: ['video'], exclude: ['*'], minSize: 99 });
  const [plain, chosen, unknown, both] = await Promise.all([
    cli.json('scan', '.'),
    cli.json('scan', '.', '--kind', 'photos,other', '--kind', 'image'),
    cli.run('scan', '.', '--kind', 'film'),
    cli.run('scan', '.', '--kind', 'video', '--all-files'),
  ]);
  expect(plain.summary).toMatchObject({ files: 3, excluded: 0 });
  expect(chosen.summary).toMatchObject({ files: 2, excluded: 2 });
  expect(unknown).toMatchObject({ status: 2, stderr: expect.stringContaining('image, video, audio, other') });
  expect(both.status).toBe(2);
});

test.each(['LC_ALL=de_DE.UTF-8', 'LC_ALL= LANG=en_US.UTF-8 LC_NUMERIC=de_DE.UTF-8'])(
  'with %s, sizes are read and written the German way',
  async (locale) => {
    const [large, small] = ['x'.repeat(1600), 'x'.repeat(1400)];
    const cli = openCli(
      writeTree(scratch(), { 'a.jpg': large, 'b.jpg': large, 'c.jpg': small, 'd.jpg': small }),
    );
    const { stdout } = await cli.shell(`${locale} twinsift scan . --min-size '1,5 kB'`);
    expect(stdout).toContain('1,6 kB');
    expect(stdout).not.toContain('c.jpg');
  },
);

test('scans, backup checks, stills and clean-ups run the chosen ffmpeg, unless TWINSIFT_FFMPEG names one', async () => {
  needs('ffmpeg', 'shell');
  const real = findFfmpeg();
  const programs = scratch();
  const ran = join(programs, 'ran');
  for (const name of ['ffmpeg', 'ffprobe']) {
    writeTree(programs, { [name]: `#!/bin/sh\n: > '${ran}'\nexec '${real?.[name]}' "$@"\n` });
    chmodSync(join(programs, name), 0o755);
  }
  function wasRun() {
    const was = existsSync(ran);
    rmSync(ran, { force: true });
    return was;
  }
  const cli = openCli();
  const film = ffmpeg('film.mp4', '-f lavfi -i testsrc=s=160x120:d=2 -preset ultrafast -pix_fmt yuv420p');
  copyFileSync(film, join(cli.cwd, 'a.mp4'));
  copyFileSync(ffmpeg('b.mkv', '-c copy -metadata title=Holiday', film), join(cli.cwd, 'b.mkv'));
  await saveSettings(cli.dataDir, { ffmpeg: join(programs, 'ffmpeg') });

  const scan = 'twinsift scan . --match same-content --no-cache --output report.json';
  expect((await cli.shell(`TWINSIFT_FFMPEG='${real?.ffmpeg}' ${scan}`)).status).toBe(0);
  expect(wasRun()).toBe(false);
  await cli.shell(scan);
  expect(wasRun()).toBe(true);
  await cli.run('missing', 'a.mp4', '--in', 'b.mkv');
  expect(wasRun()).toBe(true);
  await openStills(cli.dataDir).take({ path: film, format: 'mp4', second: 0, longestSide: 32 });
  expect(wasRun()).toBe(true);
  expect((await cli.run('clean', 'report.json', '--action', 'quarantine', '--yes')).status).toBe(0);
  expect(wasRun()).toBe(true);

  rmSync(join(programs, 'ffmpeg'));
  expect((await cli.shell(scan)).stderr).toContain('The ffmpeg chosen in Settings');
}, 120_000);
