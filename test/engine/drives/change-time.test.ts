import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cleanJobs } from '../../support/clean-jobs.ts';
import { openCli } from '../../support/cli.ts';
import { ffmpeg } from '../../support/media-files.ts';
import { picture } from '../../support/pictures.ts';
import { scratch } from '../../support/scratch.ts';

const commented = (jpeg: Buffer, text: string) =>
  Buffer.concat([
    jpeg.subarray(0, 2),
    Buffer.from([0xff, 0xfe, 0, text.length + 2]),
    Buffer.from(text),
    jpeg.subarray(2),
  ]);

const large = await picture(3, 900, 600).jpeg().toBuffer();
const small = await picture(3, 900, 600).resize(450).jpeg().toBuffer();

/** Each has the comment "first", so that an edit of a tag can keep the size. */
const PAIRS = {
  'same-content': [commented(commented(large, 'first'), 'more'), commented(large, 'first')],
  similar: [commented(large, 'first'), commented(small, 'first')],
};

function setAttributes(path: string) {
  execFileSync('setfattr', ['-n', 'user.opened', '-v', 'today', path]);
  fs.chmodSync(path, fs.statSync(path).mode);
}

function editUnseen(path: string) {
  const bytes = fs.readFileSync(path);
  bytes.write('other', bytes.indexOf('first'));
  fs.writeFileSync(path, bytes);
  fs.utimesSync(path, 1e9, 1e9);
}

describe.each(['same-content', 'similar'] as const)('%s', (match) => {
  async function scanned() {
    const cli = openCli();
    const paths = ['keeper.jpg', 'copy.jpg'].map((name, index) => {
      const path = join(cli.cwd, name);
      fs.writeFileSync(path, PAIRS[match][index]);
      fs.utimesSync(path, 1e9, 1e9);
      return path;
    });
    const report = await cli.json('scan', '.', '--match', match);
    const [{ files }] = report.groups;
    expect(files.map(({ path }) => path)).toEqual(paths);
    files[1].keep = false;
    const marked = files.map(({ path, size, keep, modified, changed }) => ({
      ...{ path, size, keep, protected: false },
      ...{ modified: Date.parse(modified), changed: Date.parse(changed) },
    }));
    return {
      cli,
      paths,
      report,
      marks: { roots: [cli.cwd], protect: [], groups: [{ match, files: marked }] },
    };
  }

  test.each(['json', 'csv'])('a %s report still removes a copy after attributes were set', async (format) => {
    const { cli, paths, report } = await scanned();
    const csv = (await cli.run('report', '-f', 'csv')).stdout.split('\n');
    const keep = csv[0].split(',').indexOf('keep');
    csv[2] = csv[2].split(',').with(keep, 'false').join();
    const file = join(scratch(), `report.${format}`);
    fs.writeFileSync(file, format === 'json' ? JSON.stringify(report) : csv.join('\n'));
    paths.forEach(setAttributes);
    expect(await cli.run('clean', file, '--action', 'quarantine', '--yes')).toMatchObject({ status: 0 });
    expect(paths.map(fs.existsSync)).toEqual([true, false]);
  });

  test('a copy still goes when attributes are set after the plan', async () => {
    const { cli, paths, marks } = await scanned();
    const { plan, clean } = cleanJobs(cli.dataDir);
    const made = await plan(marks);
    paths.forEach(setAttributes);
    await clean(made);
    expect(paths.map(fs.existsSync)).toEqual([true, false]);
  });

  test.each([
    ['the copy to keep', 0],
    ['it', 1],
  ])('a copy stays when %s was edited with its size and time put back', async (who, index) => {
    const { cli, paths, marks } = await scanned();
    const { plan, clean } = cleanJobs(cli.dataDir);
    const before = await plan(marks);
    editUnseen(paths[index]);
    expect((await plan(marks)).refused).toEqual([
      { path: paths[1], reason: `${who} has changed since the scan` },
    ]);
    expect(await clean(before)).toMatchObject({ files: 0, refused: 1 });
    // A later scan caches the edited file, and must not vouch for the earlier marks.
    await cli.json('scan', '.', '--match', match);
    expect((await plan(marks)).refused).toMatchObject([{ reason: expect.stringContaining('scan again') }]);
    expect(paths.map(fs.existsSync)).toEqual([true, true]);
  });
});

test.each([
  ['mp4', '-f lavfi -i mandelbrot=s=320x240 -t 6 -preset ultrafast -pix_fmt yuv420p', '-s 160x120'],
  ['mp3', '-f lavfi -i anoisesrc=d=20:c=pink:seed=1 -af tremolo=f=3:d=0.9 -b:a 192k', '-b:a 96k'],
])(
  'a look-alike %s goes after attributes were set, and stays after an edit',
  async (extension, source, lesser) => {
    const cli = openCli();
    const best = ffmpeg(`a.${extension}`, `${source} -metadata title=first`);
    const paths = [best, ffmpeg(`b.${extension}`, lesser, best)].map((from, index) => {
      const path = join(cli.cwd, `${index}.${extension}`);
      fs.copyFileSync(from, path);
      fs.utimesSync(path, 1e9, 1e9);
      return path;
    });
    const report = await cli.json('scan', '.', '--match', 'similar');
    for (const file of report.groups[0].files) file.keep = file.path === paths[0];
    const file = join(scratch(), 'report.json');
    fs.writeFileSync(file, JSON.stringify(report));
    const clean = () => cli.run('clean', file, '--action', 'quarantine', '--yes');

    paths.forEach(setAttributes);
    await clean();
    expect(paths.map(fs.existsSync)).toEqual([true, false]);
    await cli.run('undo');
    editUnseen(paths[1]);
    expect((await clean()).stdout).toContain('it has changed since the scan');
    expect(paths.map(fs.existsSync)).toEqual([true, true]);
  },
);
