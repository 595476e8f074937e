/** What was planned and not done is listed with its cause, and gives status 1. */
import fs from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { openSite } from '../../support/cleaning.ts';
import { openCli } from '../../support/cli.ts';
import { newDrive, testOnDrives, unmount } from '../../support/drives.ts';
import { scratch } from '../../support/scratch.ts';

const FILES = { 'a.jpg': 'one', 'old/b.jpg': 'one' };

function onJournal(dataDir: string, sql: string): void {
  const db = new Database(join(dataDir, 'journal.db'));
  db.exec(sql);
  db.close();
}

testOnDrives.each(['with', 'without'])(
  'a quarantine %s a record of its drive waits for that drive',
  async (record) => {
    const cli = openCli();
    const [first, second] = ['first', 'second'].map((name) => newDrive(cli.cwd, name, 'exfat'));
    const slot = first.plugIn(join(cli.cwd, 'library'));
    const site = openSite(cli.cwd, FILES);
    await cli.run('scan', slot, '--format', 'json', '--output', 'report.json');
    await cli.json('clean', 'report.json', '--action', 'quarantine', '--yes');
    if (record === 'without') onJournal(cli.dataDir, 'UPDATE entries SET drive = NULL, keeperDrive = NULL');
    unmount(slot);
    second.plugIn(slot);
    for (const call of [['quarantine', 'empty', '--yes'], ...(record === 'with' ? [['undo']] : [])]) {
      const { status, stdout } = await cli.run(...call);
      expect([status, stdout]).toEqual([1, expect.stringContaining('b.jpg  (its drive is not plugged in)')]);
    }
    unmount(slot);
    first.plugIn(slot);
    expect(await cli.json('undo')).toMatchObject({ files: 1 });
    expect(site.files()).toEqual(FILES);
  },
);

test('a clean-up whose journal fails lists the files that it never reached', async () => {
  const cli = openCli(scratch());
  const site = openSite(cli.cwd, FILES);
  await cli.run('scan', site.root, '--format', 'json', '--output', 'report.json');
  await cli.json('clean', 'report.json', '--action', 'quarantine', '--yes');
  await cli.json('undo');
  onJournal(
    cli.dataDir,
    "CREATE TRIGGER refuse BEFORE INSERT ON entries BEGIN SELECT raise(ABORT, 'no room'); END",
  );
  const { status, stdout } = await cli.run(
    'clean',
    'report.json',
    '--action',
    'delete',
    '--yes',
    '--format',
    'json',
  );
  expect([status, JSON.parse(stdout).refused]).toEqual([
    1,
    [{ path: site.at('old/b.jpg'), reason: 'no room', reasonCode: 'unexpected' }],
  ]);
  expect(fs.existsSync(site.at('old/b.jpg'))).toBe(true);
});
