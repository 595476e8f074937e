import { expect, test } from 'vitest';
import { readResult } from '../../../electron/engine/store/scans/results.ts';
import { needs } from '../../support/needs.ts';
import { openEngine } from '../../support/scanning.ts';
import { noise, writeTree } from '../../support/scratch.ts';
import { worded } from '../../support/worded.ts';

test("a file that two levels of match cannot read is one skip, with the last level's reason", async () => {
  needs('ffmpeg');
  const { root, library, scan } = openEngine();
  writeTree(root, { 'a.mkv': noise(1, 5000), 'b.mkv': noise(2, 6000) });
  const { id, summary } = await scan({ match: 'similar' });
  expect(summary.skipped).toBe(2);
  expect([...readResult(library, id).skips()].map(({ reason }) => worded(reason).split(':')[0])).toEqual([
    'not compared by looks',
    'not compared by looks',
  ]);
});
