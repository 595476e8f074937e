import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSize, sizeText } from '../../../../renderer/ui/text/size-text.ts';

test('sizes are read with their unit', () => {
  expect(['500 kB', '1,5mb', '2G', '1 KiB', '7 B', '0'].map(parseSize)).toEqual([5e5, 15e5, 2e9, 1024, 7, 0]);
});

test.each(['', '50', '-1 MB', 'big', '1,000 kB', '99999999 TB'])('"%s" is not guessed at', (text) => {
  expect(parseSize(text)).toBeNull();
});

test('a size written out is read back exactly', () => {
  fc.assert(
    fc.property(fc.nat(999_999), fc.nat(3), (amount, power) => {
      const bytes = amount * 1000 ** power;
      expect(parseSize(sizeText(bytes))).toBe(bytes);
    }),
    { seed: 1 },
  );
});
