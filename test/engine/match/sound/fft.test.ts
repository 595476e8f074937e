import { expect, test } from 'vitest';
import { fourier } from '../../../../electron/engine/match/sound/frames.ts';
import { noise } from '../../../support/scratch.ts';

test.each([2, 16, 32, 2048])('the transform of %i values equals the sum that defines it', (size) => {
  const [xs, ys] = [Float64Array.from(noise('x', size)), Float64Array.from(noise('y', size))];
  const { places, transform } = fourier(size);
  const values = new Float64Array(2 * size);
  places.forEach((place, at) => values.set([xs[at], ys[at]], place));
  transform(values);
  for (let bin = 0; bin < size; bin += 1 + (size >> 5)) {
    const angle = (at) => (-2 * Math.PI * bin * at) / size;
    expect(values[2 * bin]).toBeCloseTo(
      xs.reduce((sum, x, at) => sum + x * Math.cos(angle(at)) - ys[at] * Math.sin(angle(at)), 0),
      4,
    );
    expect(values[2 * bin + 1]).toBeCloseTo(
      xs.reduce((sum, x, at) => sum + x * Math.sin(angle(at)) + ys[at] * Math.cos(angle(at)), 0),
      4,
    );
  }
});
