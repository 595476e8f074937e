import fc from 'fast-check';
import { expect, test } from 'vitest';
import { insertRows } from '../../../electron/engine/store/database.ts';
import { openEngine } from '../../support/scanning.ts';

test('rows are stored as given and in order, whichever columns they share', () => {
  const { library } = openEngine();
  library.db.exec('CREATE TABLE cells (a ANY, b ANY, c ANY, d ANY) STRICT');
  const value = fc.constantFrom(null, 1, '1', "it's ?", Buffer.from([255]));
  const column = fc.record({ usual: value, odd: value, at: fc.nat(170) });
  fc.assert(
    fc.property(fc.nat(170), fc.array(column, { minLength: 4, maxLength: 4 }), (length, columns) => {
      const rows = Array.from({ length }, (_, row) =>
        columns.map(({ usual, odd, at }) => (row === at ? odd : usual)),
      );
      library.db.exec('DELETE FROM cells');
      insertRows(library, 'cells', 'a, b, c, d', rows);
      expect(library.sql('SELECT * FROM cells ORDER BY rowid').raw().all()).toEqual(rows);
    }),
    { seed: 2026, numRuns: 60 },
  );
});

test('a column that repeats another in all rows but one keeps that one', () => {
  const { library } = openEngine();
  library.db.exec('CREATE TABLE cells (a ANY, b ANY, c ANY, d ANY) STRICT');
  for (const odd of [0, 49, 99, 100]) {
    const rows = Array.from({ length: 100 }, (_, row) => [
      row,
      -row - 1,
      row === odd ? 'odd' : row,
      -row - 1,
    ]);
    library.db.exec('DELETE FROM cells');
    insertRows(library, 'cells', 'a, b, c, d', rows);
    expect(library.sql('SELECT * FROM cells ORDER BY rowid').raw().all()).toEqual(rows);
  }
});
