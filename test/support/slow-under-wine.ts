/**
 * Under Wine a `stat` is a round trip through two other processes, and a process is slow to start. So that a whole run
 * stays short, it leaves these out. With a filter they run.
 */
import { beforeEach } from 'vitest';
import { leaveOut } from './needs.ts';

/** Each is the start of `FILE > TITLE`. */
const SLOW = [
  'engine/change/property.test.ts > with edits',
  'engine/scan/content.test.ts > empty files are counted',
  'engine/change/refusals.test.ts > of two clean-ups',
  'engine/backup/check.test.ts > the answer equals brute force',
  'engine/store/hash-cache.test.ts > groups can be read',
  'engine/store/hash-cache.test.ts > a record counts',
];

if (process.env.TWINSIFT_WINE === 'whole') {
  beforeEach(({ task }) => {
    if (SLOW.some((start) => `${task.file.name} > ${task.name}`.startsWith(`test/${start}`)))
      leaveOut('it is too slow under Wine for a whole run; name its file to run it');
  });
}
