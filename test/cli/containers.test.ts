import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cleanJobs } from '../support/clean-jobs.ts';
import { openCli } from '../support/cli.ts';
import { ffmpeg, saved } from '../support/media-files.ts';
import { needs } from '../support/needs.ts';
import { scratch } from '../support/scratch.ts';

function films() {
  const cli = openCli();
  const film = (tone) =>
    ffmpeg(
      'film.mp4',
      `-f lavfi -i testsrc=s=160x120:d=2 -f lavfi -i sine=${tone}:d=2 -preset ultrafast -pix_fmt yuv420p`,
    );
  const plain = film(440);
  const subtitles = saved(Buffer.from('1\n00:00:00,000 --> 00:00:01,000\nHello\n'), 'a.srt');
  copyFileSync(plain, join(cli.cwd, 'plain.mp4'));
  copyFileSync(
    ffmpeg('a.mkv', '-c copy -metadata title=Holiday', plain, subtitles),
    join(cli.cwd, 'subtitled.mkv'),
  );
  copyFileSync(ffmpeg('b.mkv', '-c copy -metadata comment=Mine', plain), join(cli.cwd, 'noted.mkv'));
  copyFileSync(ffmpeg('c.mkv', '-c copy', film(880)), join(cli.cwd, 'dubbed.mkv'));
  return cli;
}

test('the same streams in another container are same-content, and only a copy that adds nothing goes', async () => {
  const cli = films();
  const report = await cli.json('scan', '.', '--match', 'same-content');
  expect(report.groups.map(({ match }) => match)).toEqual(['same-content']);
  const { files } = report.groups[0];
  expect(Object.fromEntries(files.map(({ path, keep }) => [basename(path), keep]))).toEqual({
    'subtitled.mkv': true,
    'noted.mkv': true,
    'plain.mp4': false,
  });
  expect(files.find(({ path }) => path.endsWith('noted.mkv')).loses).toMatchObject([
    { code: 'caption', carried: true },
  ]);

  const [dubbed] = (await cli.json('inspect', 'dubbed.mkv')).files;
  const { ctimeMs, mtimeMs } = statSync(dubbed.path);
  const [modified, changed] = [mtimeMs, ctimeMs].map((time) => new Date(Math.floor(time)).toISOString());
  files.push({ path: dubbed.path, size: dubbed.size, modified, changed, keep: false });
  writeFileSync(join(cli.cwd, 'report.json'), JSON.stringify(report));
  const { stdout } = await cli.run('clean', 'report.json', '--action', 'quarantine', '--yes');
  expect(stdout).toContain('dubbed.mkv  (its content differs');
  expect(['plain.mp4', 'dubbed.mkv'].map((name) => existsSync(join(cli.cwd, name)))).toEqual([false, true]);
});

/** Scans two files, with each as the keeper in turn, and gives the other one. */
async function copiesOf(a: string, b: string) {
  needs('time');
  const copies = [];
  for (const [first, second] of [
    [a, b],
    [b, a],
  ]) {
    const cli = openCli();
    copyFileSync(first, join(cli.cwd, `a${extname(first)}`));
    copyFileSync(second, join(cli.cwd, `longer${extname(second)}`));
    const report = await cli.json('scan', '.', '--match', 'same-content', '--keep', 'shortest-path');
    expect(report.groups).toHaveLength(1);
    copies.push({ cli, report, copy: report.groups[0].files[1] });
  }
  return copies;
}

const SOURCE = '-f lavfi -i testsrc=s=160x120:d=3 -f lavfi -i sine=440:d=3 -pix_fmt yuv420p';

test.each([
  ['other sound delay', '-bsf:a setts=ts=TS+200'],
  ['other aspect ratio', '-aspect 16:9'],
  ['other subtitle times', '-bsf:s setts=ts=TS+300*N'],
  ['other colour description', '-color_primaries bt2020 -color_trc smpte2084'],
  ['other default or forced tracks', '-disposition:s forced'],
])(
  'the same packets with %s are not marked, and a report that marks one is warned of',
  async (difference, options) => {
    const lines = '1\n00:00:00,200 --> 00:00:00,800\nOne\n\n2\n00:00:01,000 --> 00:00:01,500\nTwo\n';
    const film = ffmpeg(
      'film.mkv',
      '-c copy',
      ffmpeg('film.mp4', SOURCE),
      saved(Buffer.from(lines), 'a.srt'),
    );
    const copies = await copiesOf(film, ffmpeg('corrected.mkv', `-c copy ${options}`, film));
    for (const { copy } of copies) {
      expect(copy).toMatchObject({ keep: true, reason: expect.stringContaining(difference) });
      expect(copy.differences).toEqual(['other tags', difference]);
    }
    const [{ cli, report, copy }] = copies;
    const files = report.groups[0].files.map(({ path, size, modified, changed }) => ({
      ...{ path, size, keep: path !== copy.path, protected: false },
      ...{ modified: Date.parse(modified), changed: Date.parse(changed) },
    }));
    const { plan, clean } = cleanJobs(scratch());
    const made = await plan({ roots: [cli.cwd], protect: [], groups: [{ match: 'same-content', files }] });
    const warnings = copy.reason.split('; ').map((text) => ({ code: 'loses', text }));
    expect(made.rounds.flat(2)).toMatchObject([{ warnings }]);
    expect(await clean(made)).toMatchObject({ files: 1 });
  },
);

test('a movie that its header turns is not marked', async () => {
  const film = ffmpeg('film.mp4', SOURCE);
  const bytes = readFileSync(film);
  const matrix = bytes.indexOf('mvhd') + 40;
  [0, 0x10000, 0, -0x10000, 0].forEach((value, index) => bytes.writeInt32BE(value, matrix + 4 * index));
  for (const { copy } of await copiesOf(film, saved(bytes, 'turned.mp4')))
    expect(copy).toMatchObject({ keep: true, differences: ['other tags', 'other orientation'] });
});

test('two MP4s with another sound delay or aspect ratio are not marked', async () => {
  const film = ffmpeg('film.mp4', SOURCE);
  const variants = {
    'other edit list': ffmpeg('late.mp4', `-itsoffset 0.3 -i ${film} -map 0:v -map 1:a -c copy`, film),
    'other aspect ratio': ffmpeg('wide.mp4', '-c copy -aspect 16:9', film),
  };
  for (const [difference, other] of Object.entries(variants))
    for (const { copy } of await copiesOf(film, other))
      expect(copy).toMatchObject({ keep: true, differences: expect.arrayContaining([difference]) });
});

test('a remux that shows what an edit list hides is not marked', async () => {
  const whole = ffmpeg('film.mp4', `${SOURCE} -an`);
  const trimmed = ffmpeg('trimmed.mp4', `-ss 0.2 -i ${whole} -c copy`);
  for (const { copy } of await copiesOf(trimmed, ffmpeg('remux.mkv', '-c copy', trimmed)))
    expect(copy).toMatchObject({ keep: true, differences: expect.arrayContaining(['other edit list']) });
});

test.each([
  ['mkv', 'mp4', ''],
  ['mp4', 'mkv', '-r 30000/1001 -aspect 16:9 -color_primaries bt709 -color_trc bt709 -colorspace bt709'],
  ['mkv', 'mp4', '-c:a ac3 -bf 0'],
])('a plain remux of %s to %s is marked, whichever is the keeper %s', async (from, to, options) => {
  const film = ffmpeg(`film.${from}`, `${SOURCE} -c:a aac ${options}`);
  for (const { copy } of await copiesOf(film, ffmpeg(`remux.${to}`, '-c copy', film)))
    expect(copy).toMatchObject({ keep: false, reason: 'same content, and the keeper has all its tags' });
});

test('without ffmpeg the command says what was left out, and how to install it', async () => {
  const { status, stderr } = await films().runWith(
    { TWINSIFT_FFMPEG: join(scratch(), 'nowhere') },
    ...'scan . --match similar --format json'.split(' '),
  );
  expect(status).toBe(0);
  expect(stderr).toMatch(
    process.platform === 'win32'
      ? /Without ffmpeg, 4 videos or recordings were not checked.*winget /
      : /Without ffmpeg, 4 videos or recordings were not checked.*install ffmpeg/,
  );
});
