import { statSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { putOffCheckpoint } from '../../../electron/engine/store/checkpoint.ts';
import { openLibrary } from '../../../electron/engine/store/library.ts';
import { scratch } from '../../support/scratch.ts';

test('a large commit is seen by others at once, and reaches the main file later', () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  const dataDir = scratch();
  const [library, other] = [openLibrary(dataDir, () => {}), openLibrary(dataDir, () => {})];
  onTestFinished(() => {
    vi.useRealTimers();
    library.close();
    other.close();
  });
  library.db.pragma('wal_autocheckpoint = 10');

  putOffCheckpoint(library);
  putOffCheckpoint(library);
  library.sql("INSERT INTO skips VALUES (1, zeroblob(1000000), 'large')").run();
  expect(other.sql('SELECT reason FROM skips').pluck().all()).toEqual(['large']);
  expect(statSync(library.db.name).size).toBeLessThan(1e6);

  vi.runAllTimers();
  expect(statSync(library.db.name).size).toBeGreaterThan(1e6);
  expect(library.db.pragma('wal_autocheckpoint', { simple: true })).toBe(10);
});
