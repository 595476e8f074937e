/**
 * `node test/stored/record.ts NAME`, on Linux: has this version store one of everything, and keeps that as
 * `releases/NAME`. Do it whenever a release changes a stored format. A folder that is there never changes.
 */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { saveSettings } from '../../electron/engine/base/settings.ts';
import { createService } from '../../electron/engine/jobs/window/service.ts';
import { picture } from '../support/pictures.ts';
import { writeTree } from '../support/scratch.ts';
import { ANSWERS, RECORDED_AT, RELEASES, setTimes, SETTINGS } from './releases.ts';

const kept = join(RELEASES, process.argv[2]);
if (fs.existsSync(kept)) throw new Error(`${kept} is there already.`);
fs.mkdirSync(RECORDED_AT);
const [photos, data, reports] = ['photos', 'data', 'reports'].map((name) => join(RECORDED_AT, name));
const env = { ...process.env, TWINSIFT_DATA_DIR: data, TZ: 'UTC' };

function twinsift(...args: string[]): string {
  const main = join(import.meta.dirname, '../../electron/cli/main.ts');
  const { status, stdout, stderr } = spawnSync(process.execPath, [main, ...args], { env, encoding: 'utf8' });
  if (status !== 0 && args[0] !== 'missing') throw new Error(stderr);
  return stdout;
}

/** Nothing of the machine that recorded them stays in the files. */
function change(file: string, sql: string): void {
  const db = new Sqlite(join(data, file));
  db.exec(`${sql}; VACUUM`);
  db.close();
}

async function writePhotos(): Promise<void> {
  const [a, b, c, d, e] = await Promise.all([1, 2, 3, 4, 5].map((seed) => picture(seed).jpeg().toBuffer()));
  writeTree(photos, {
    'album/a.jpg': a,
    'album/b.jpg': b,
    'album/Grüße.jpg': c,
    'album/d.jpg': d,
    'album/e.jpg': e,
    'album/large.jpg': await picture(6, 480, 320).jpeg().toBuffer(),
    'backup/a.jpg': a,
    'backup/Grüße.jpg': c,
    'deleted/d.jpg': d,
    'quarantined/e.jpg': e,
    'twins/b.jpg': b,
    'twins/small.jpg': await picture(6, 480, 320).resize(240).jpeg().toBuffer(),
  });
  setTimes(photos);
}

/** Scans 1 and 2, and clean-ups 1 and 2. */
function cleanUp(): void {
  for (const [folder, action] of [
    ['deleted', 'delete'],
    ['quarantined', 'quarantine'],
  ]) {
    const report = join(RECORDED_AT, 'report.json');
    twinsift('scan', join(photos, folder), '--protect', join(photos, 'album'), '-o', report);
    twinsift('clean', report, '--action', action, '--yes');
    fs.rmSync(report);
  }
}

/** Scan 3, in which all is unmarked and marked again, the two b.jpg are called not duplicates and the smaller picture is marked. */
async function review(): Promise<void> {
  twinsift('scan', photos, '--match', 'similar');
  const service = createService(data, () => {});
  const query = { scanId: 3, match: null, kind: null, search: '', sort: 'saving' } as const;
  for (const marked of [false, true]) await service.mark({ scope: { query }, marked });
  const { rows } = await service['list-groups']({ query, offset: 0, limit: 50 });
  const named = (name: string) => (file) => file.path.endsWith(name);
  const groupOf = (name: string) => rows.find(({ files }) => files.some(named(name)));
  await service['dismiss-group']({ groupId: groupOf('/b.jpg').id, dismissed: true });
  const small = groupOf('/small.jpg').files.find(named('/small.jpg'));
  await service.mark({ scope: { fileId: small.id }, marked: true });
  await service.close();
}

try {
  await writePhotos();
  cleanUp();
  await review();
  fs.mkdirSync(reports);
  for (const format of ['json', 'csv']) twinsift('report', '3', '-o', join(reports, `scan.${format}`));
  twinsift('folders', photos);
  twinsift('check', join(photos, 'album'));
  twinsift('catalog', 'add', join(photos, 'backup'), '--name', 'Backup');
  change('catalogs.db', "UPDATE catalogs SET machine = 'example', volume = 'example'");
  change('library.db', "UPDATE volumes SET mark = 'example'; UPDATE scans SET pid = 1");
  twinsift('catalog', 'export', 'Backup', join(reports, 'catalog.jsonl'));
  for (const [name, args] of Object.entries(ANSWERS))
    writeTree(RECORDED_AT, { [`answers/${name}.json`]: twinsift(...args, '--format', 'json') });
  await saveSettings(data, SETTINGS);
  fs.cpSync(RECORDED_AT, kept, { recursive: true });
} finally {
  fs.rmSync(RECORDED_AT, { recursive: true });
}
