/** Quarantining many small copies through the real command, with the journal as durable as ever. */
import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { put } from './libraries.ts';
import { OTHER_BUILD, race, timed, TWINSIFT } from './measure.ts';
import { warm } from './page-cache.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const COPIES = 20_000;

function plant(root: string, copies: number, size: number): void {
  for (let index = 0; index < copies; index++) {
    const content = Buffer.alloc(size, `${index} `);
    for (const side of ['photos', 'backup']) put(join(root, side, `${index % 100}`, `${index}.jpg`), content);
  }
}

/** Each run has new files, and a report and a journal of its own build. */
function againstOther(folder: string, other: string[], copies: number, size: number): void {
  const [root, dataDir, report] = ['library', 'data', 'report.json'].map((name) => join(folder, name));
  const cleanWith = (build: string[]) => () => {
    for (const path of [root, dataDir]) rmSync(path, { recursive: true, force: true });
    plant(root, copies, size);
    timed(folder, [...build, 'scan', root, '--format', 'json', '--output', report, '--data-dir', dataDir]);
    settle(folder);
    warm(root);
    return timed(folder, [
      ...build,
      'clean',
      report,
      '--action',
      'quarantine',
      '--yes',
      '--data-dir',
      dataDir,
    ]).seconds;
  };
  const times = race({ twinsift: cleanWith(TWINSIFT), 'the other build': cleanWith(other) });
  const what = `quarantining ${copies} copies of ${size / 1024} KiB`;
  note(`${what}, seconds`, times);
  atMost(what, times.twinsift / times['the other build'], 1.1, 'times the other build');
}

export async function run(): Promise<void> {
  if (OTHER_BUILD) {
    await ensureSystemPackages(['vmtouch']);
    await inWorkspace(2e9, (folder) => againstOther(folder, OTHER_BUILD, 400, 2 * 1024 ** 2));
    return inWorkspace(1e8, (folder) => againstOther(folder, OTHER_BUILD, 5000, 4096));
  }
  await inWorkspace(4e8, (folder) => {
    const [root, report] = [join(folder, 'library'), join(folder, 'report.json')];
    const twinsift = (...args: string[]) =>
      timed(folder, [...TWINSIFT, ...args, '--data-dir', join(folder, 'data')]);
    const pictures = () =>
      readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.jpg'));
    const quarantined = () => pictures().filter((name) => name.startsWith('.twinsift-quarantine')).length;
    plant(root, COPIES, 4096);
    twinsift('scan', root, '--format', 'json', '--output', report);
    settle(folder);
    const clean = twinsift('clean', report, '--action', 'quarantine', '--yes');
    assert.equal(quarantined(), COPIES);
    atMost(`quarantining ${COPIES} small copies`, clean.seconds, 20, 's');
    const undo = twinsift('undo');
    assert.deepEqual([quarantined(), pictures().length], [0, 2 * COPIES]);
    note('the same', { 'peak MB': clean.peakMegabytes, 'seconds to undo': undo.seconds });
  });
}
