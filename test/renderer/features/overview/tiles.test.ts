import { expect, test } from 'vitest';
import { layTiles } from '../../../../renderer/features/overview/tiles.ts';

test('tiles share out the space by bytes, and none is a sliver', () => {
  const tiles = layTiles(
    [30, 25, 20, 10, 10, 5].map((bytes) => ({ bytes })),
    800,
    500,
  );
  expect(tiles.map(({ width, height }) => Math.round((width * height) / 4000))).toEqual([
    30, 25, 20, 10, 10, 5,
  ]);
  for (const { width, height } of tiles) expect(Math.max(width / height, height / width)).toBeLessThan(5);
});

test('what takes no space has no tile', () => {
  expect(layTiles([], 800, 500)).toEqual([]);
  expect(layTiles([{ bytes: 5 }, { bytes: 0 }], 800, 500)).toHaveLength(1);
});
