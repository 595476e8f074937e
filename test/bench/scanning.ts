/** Scans of the three libraries, beside another build of Twinsift or the other finders. Every run's groups are checked. */
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { LIBRARIES } from './libraries.ts';
import { OTHER_BUILD, race, timed, TWINSIFT } from './measure.ts';
import { evict, warm } from './page-cache.ts';
import { groupsInLines, PEERS } from './peers.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const MOST_SLOWDOWN = 1.2;

function measureLibrary(folder: string, name: string, root: string): void {
  const expected = groupsInLines(timed(folder, PEERS.jdupes.command(root)).output);

  /** Each build has a database of its own, which its last first scan leaves for its rescans. */
  function build(command: string[], data: string) {
    const dataDir = join(folder, data);
    const scan = (format: string) =>
      timed(folder, [...command, 'scan', root, '--data-dir', dataDir, '--format', format]);
    function rescan(): number {
      const { seconds, output } = scan('fdupes');
      assert.deepEqual(groupsInLines(output), expected);
      return seconds;
    }
    return { scan, rescan, first: () => (rmSync(dataDir, { recursive: true, force: true }), rescan()) };
  }
  const peer = (program: string) => () => {
    const { seconds, output } = timed(folder, PEERS[program].command(root));
    assert.deepEqual(PEERS[program].groups(output, folder), expected, program);
    return seconds;
  };
  const ours = build(TWINSIFT, 'data');
  const other = OTHER_BUILD && build(OTHER_BUILD, 'other-data');

  const rows = [
    ['warm', 'first', warm],
    ['rescan', 'rescan', warm],
    ['cold', 'first', evict],
  ] as const;
  for (const [row, kind, prepare] of rows) {
    const rival = other ? { 'the other build': other[kind] } : { jdupes: peer('jdupes') };
    const times: Record<string, number> = race({ twinsift: ours[kind], ...rival }, () => prepare(root));
    note(`${name}, ${row}, seconds`, times);
    if (other)
      atMost(
        `${name}, ${row}`,
        times.twinsift / times['the other build'],
        MOST_SLOWDOWN,
        'times the other build',
      );
    else if (name !== 'many') atMost(`${name}, ${row}`, times.twinsift, times.jdupes + 0.2, 's');
  }
  atMost(
    `${name}, content read by a rescan`,
    JSON.parse(ours.scan('json').output).summary.bytesRead,
    0,
    'bytes',
  );
  if (other) return;

  const { twinsift, ...theirs } = race(
    { twinsift: ours.first, fdupes: peer('fdupes'), rdfind: peer('rdfind'), rmlint: peer('rmlint') },
    () => warm(root),
  );
  note(`${name}, warm, seconds`, { twinsift, ...theirs });
  atMost(`${name}, against the fastest of those`, twinsift, Math.min(...Object.values(theirs)), 's');
}

export async function run(): Promise<void> {
  await ensureSystemPackages([...(OTHER_BUILD ? ['jdupes'] : Object.keys(PEERS)), 'vmtouch']);
  for (const [name, { bytes, write }] of Object.entries(LIBRARIES)) {
    await inWorkspace(bytes, (folder) => {
      const root = join(folder, name);
      write(root);
      settle(folder);
      measureLibrary(folder, name, root);
    });
  }
}
