import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  createHashTable,
  digestOf,
  setDigest,
  splitByDigest,
} from '../../../../electron/engine/files/hash-table.ts';
import { HASH_ALGORITHMS } from '../../../../shared/scan.ts';

test('files are together exactly when every byte of their digests is, in short lists and long', () => {
  // A digest is zeros but for one byte, so most differ from the next in a single word.
  const file = fc.record({ byte: fc.nat(31), value: fc.nat(1), known: fc.nat(4).map(Boolean) });
  const files = fc.array(file, { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(fc.constantFrom(...HASH_ALGORITHMS), files, (algorithm, files) => {
      const { full } = createHashTable(files.length, algorithm);
      files.forEach(({ byte, value, known }, index) => {
        const digest = new Uint8Array(full.width);
        digest[byte % full.width] = value;
        setDigest(full, index, digest, 0, Number(known));
      });
      const list = [...files.keys()].reverse();
      const expected = Map.groupBy(
        list.filter((index) => files[index].known),
        (index) => digestOf(full, index),
      );
      expect(splitByDigest(full, list).sort()).toEqual(
        [...expected.values()].filter((set) => set.length > 1).sort(),
      );
    }),
    { seed: 2026, numRuns: 400 },
  );
});
