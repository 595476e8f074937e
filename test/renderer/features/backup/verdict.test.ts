import { expect, test } from 'vitest';
import { verdictOf } from '../../../../renderer/features/backup/verdict.ts';

const ALL = {
  files: 5,
  bytes: 5000,
  backedUp: 5,
  onlyInCatalog: 0,
  missing: 0,
  missingBytes: 0,
  withVersion: 0,
  unknown: 0,
  bytesRead: 0,
};

test.each([
  [{}, 'Everything is backed up'],
  [{ missing: 1, withVersion: 1 }, '1 file is not backed up'],
  [{ missing: 2, unknown: 1, onlyInCatalog: 1 }, '2 files are not backed up'],
  [{ unknown: 1, onlyInCatalog: 1 }, 'Not known to be backed up'],
  [{ files: 0, backedUp: 0, unknown: 1 }, 'Not known to be backed up'],
  [{ files: 0, backedUp: 0 }, 'There were no files to check'],
  [{ onlyInCatalog: 1 }, 'Backed up, according to a catalog'],
])('the worst finding decides the verdict: %o', (change, title) => {
  expect(verdictOf({ ...ALL, ...change }).title).toBe(title);
});

test('missing files do not hide what could not be examined', () => {
  expect(verdictOf({ ...ALL, missing: 1, unknown: 2 }).text).toContain(
    '2 files or folders could not be examined',
  );
});
