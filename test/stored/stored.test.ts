import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { readSettings } from '../../electron/engine/base/settings.ts';
import { createService } from '../../electron/engine/jobs/window/service.ts';
import { openCli } from '../support/cli.ts';
import { needs } from '../support/needs.ts';
import { nameBelow } from '../support/slashes.ts';
import { ANSWERS, RELEASES, setTimes, SETTINGS, unpack } from './releases.ts';

function open(release) {
  needs('POSIX paths');
  const cli = openCli();
  unpack(release, cli.cwd);
  const at = (name) => join(cli.cwd, name);
  fs.cpSync(at('data'), cli.dataDir, { recursive: true });
  const photo = (name) => fs.readFileSync(at(`photos/${name}`));
  const names = (files) => files.map(({ path }) => nameBelow(at('photos'), path)).sort();
  return { cli, at, photo, names };
}

const releases = fs.readdirSync(RELEASES);

test('the first release is among those that are checked', () => {
  expect(releases).toContain('0.1.0');
});

describe.each(releases)('what %s stored', (release) => {
  test('gives the answers that it gave then, and no database is set aside', async () => {
    const { cli, at } = open(release);
    for (const [name, args] of Object.entries(ANSWERS)) {
      const then = JSON.parse(fs.readFileSync(at(`answers/${name}.json`), 'utf8'));
      expect(await cli.json(...args), name).toMatchObject(then);
    }
    expect(fs.readdirSync(cli.dataDir).filter((name) => name.includes('damaged'))).toEqual([]);
  });

  test('has markings that can be undone, beneath newer ones', async () => {
    const { cli, names } = open(release);
    const service = createService(cli.dataDir, () => {});
    onTestFinished(() => service.close());
    const query = { scanId: 3, match: null, kind: null, search: '', sort: 'saving' };
    async function marked() {
      const { rows } = await service['list-groups']({ query, offset: 0, limit: 50 });
      return names(rows.flatMap(({ files }) => files.filter(({ keep }) => !keep)));
    }
    const copies = ['backup/Grüße.jpg', 'backup/a.jpg'];
    await service.mark({ scope: { query }, marked: false });
    expect(await marked()).toEqual([]);
    for (const earlier of [[...copies, 'twins/small.jpg'], copies, [...copies, 'twins/b.jpg']]) {
      await service['undo-marking']({ scanId: 3 });
      expect(await marked()).toEqual(earlier);
    }
  });

  test('keeps its settings', () => {
    expect(readSettings(open(release).cli.dataDir).settings).toMatchObject(SETTINGS);
  });

  test('can be undone, from the quarantine and after a delete', async () => {
    const { cli, photo } = open(release);
    for (const cleanup of ['2', '1']) expect(await cli.json('undo', cleanup)).toMatchObject({ files: 1 });
    expect(photo('quarantined/e.jpg')).toEqual(photo('album/e.jpg'));
    expect(photo('deleted/d.jpg')).toEqual(photo('album/d.jpg'));
  });

  test.each(['scan.json', 'scan.csv'])('cleans up from %s', async (report) => {
    const { cli, at, names } = open(release);
    const { stdout } = await cli.run('clean', `reports/${report}`, '--action', 'delete', '-y', '-f', 'json');
    expect(names(JSON.parse(stdout).files)).toEqual(['backup/Grüße.jpg', 'backup/a.jpg']);
    expect(fs.readdirSync(at('photos/backup'))).toEqual([]);
  });

  test('still tells what is no duplicate, and what a catalog holds', async () => {
    const { cli, names } = open(release);
    const { groups } = await cli.json('scan', 'photos');
    expect(groups.map(({ files }) => names(files)[0]).sort()).toEqual(['album/Grüße.jpg', 'album/a.jpg']);

    expect((await cli.run('catalog', 'import', 'reports/catalog.jsonl', '--name', 'Again')).status).toBe(0);
    for (const catalog of ['Backup', 'Again']) {
      const { stdout } = await cli.run('missing', 'photos/album', '--in-catalog', catalog, '-f', 'json');
      expect(names(JSON.parse(stdout).missing)).toEqual(
        ['b', 'd', 'e', 'large'].map((name) => `album/${name}.jpg`),
      );
    }
  });
});

test.each(releases.filter((release) => fs.existsSync(join(RELEASES, release, 'data/checks.db'))))(
  'the hashes that %s remembered still show a silent change',
  async (release) => {
    const { cli, at, photo } = open(release);
    // In a quantisation table, where any value is valid.
    fs.writeFileSync(at('photos/album/a.jpg'), photo('album/a.jpg').fill(9, 30, 31));
    setTimes(at('photos'));
    const { stdout } = await cli.run('check', 'photos/album', '--no-stand-ins', '-f', 'json');
    expect(JSON.parse(stdout).damaged).toMatchObject([
      { path: at('photos/album/a.jpg'), damage: 'changed-silently' },
    ]);
  },
);
