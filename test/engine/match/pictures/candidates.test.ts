import { expect, test } from 'vitest';
import { findCandidates } from '../../../../electron/engine/match/pictures/candidates.ts';
import { takeFeatures } from '../../../../electron/engine/match/pictures/feature-index.ts';
import { DOUBTFUL_BITS, featuresOf } from '../../../../electron/engine/match/pictures/features.ts';
import { noise } from '../../../support/scratch.ts';

const [WIDTH, HEIGHT] = [144, 144];

/** Light that falls off unevenly across a wall. */
function wall(seed: number): Uint32Array {
  const waves = noise(seed, 64);
  const values = Float32Array.from({ length: WIDTH * HEIGHT }, (_, at) => {
    const [x, y] = [(at % WIDTH) / WIDTH, Math.floor(at / WIDTH) / HEIGHT];
    const wave = (index) => Math.cos(Math.PI * x * (index & 7)) * Math.cos(Math.PI * y * (index >> 3));
    return waves.reduce(
      (sum, height, index) => sum + (height / 128 - 1) * 0.02 * wave(index),
      130 + 20 * x + 9 * y,
    );
  });
  return featuresOf({ width: WIDTH, height: HEIGHT, values });
}

/** As after saving it again: one bit of the key differs, and it is none of those that the index doubts. */
function copyOf([low, high, place, notes]: Uint32Array): Uint32Array {
  const doubted = Array.from({ length: DOUBTFUL_BITS }, (_, index) => (notes >>> (5 * index)) & 31);
  const bit = [0, 1, 2, 3, 4].find((bit) => !doubted.includes(bit));
  return Uint32Array.of(low ^ (1 << bit), high, place, notes);
}

test('a picture with hardly a feature finds its copy though no key is exact, and no other', () => {
  const walls = [wall(1), wall(2), wall(3)];
  const pictures = [...walls, copyOf(walls[1])].map((words) => ({ keys: new Uint8Array(words.buffer) }));
  const found = findCandidates(
    ...takeFeatures(pictures),
    () => 1,
    () => false,
  );
  expect([...found].flat().map(({ a, b }) => [a, b])).toEqual([[1, 3]]);
});
