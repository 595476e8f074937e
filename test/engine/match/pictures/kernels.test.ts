/** The vector loops against their plain definitions, at sizes that are no whole number of vectors. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { leastSquares } from '../../../../electron/engine/match/pictures/least-squares.ts';
import {
  detailOf,
  greyOf,
  halve,
  render,
  soften,
  WHOLE,
} from '../../../../electron/engine/match/pictures/plane.ts';
import { compute, put } from '../../../../electron/engine/system/kernels.ts';
import { noise } from '../../../support/scratch.ts';

const planeOf = (width, height, toneAt) => ({
  width,
  height,
  values: Float32Array.from({ length: width * height }, (_, at) =>
    toneAt(at % width, Math.floor(at / width)),
  ),
});

/** The kernels read past the ends of rows, and whatever lies there must not matter. */
const soilMemory = () => compute(() => put(new Float32Array(100_000).fill(NaN)));

function forAllPlanes(check) {
  const side = fc.integer({ min: 1, max: 37 });
  fc.assert(
    fc.property(side, side, fc.nat(), (width, height, seed) => {
      soilMemory();
      check({ width, height, values: Float32Array.from(noise(seed, width * height)) });
    }),
    { seed: 1, numRuns: 150 },
  );
}

/** By the same weights across and down. The outermost pixel stands for those beyond it. */
function filtered({ width, height, values }, weights, step = 1) {
  const within = (place, length) => Math.min(length - 1, Math.max(0, place));
  const reach = (weights.length - 1) >> 1;
  return planeOf(Math.floor(width / step), Math.floor(height / step), (x, y) => {
    let sum = 0;
    for (const [row, down] of weights.entries())
      for (const [column, across] of weights.entries())
        sum +=
          down *
          across *
          values[within(step * y + row - reach, height) * width + within(step * x + column - reach, width)];
    return sum;
  });
}

function expectAlike(actual, expected, tolerance = 0.01) {
  expect([actual.width, actual.height]).toEqual([expected.width, expected.height]);
  expect(Math.max(0, ...actual.values.map((tone, at) => Math.abs(tone - expected.values[at])))).toBeLessThan(
    tolerance,
  );
}

test('softening is the binomial blur', () => {
  const binomial = [1, 4, 6, 4, 1].map((weight) => weight / 16);
  forAllPlanes((plane) => expectAlike(soften(plane), filtered(plane, binomial)));
});

test.each([1, 2, 4])('detail is each pixel less the mean within %i of it', (reach) => {
  forAllPlanes((plane) => {
    const means = filtered(plane, new Array(2 * reach + 1).fill(1 / (2 * reach + 1))).values;
    expectAlike(detailOf(plane, reach), {
      ...plane,
      values: plane.values.map((tone, at) => tone - means[at]),
    });
  });
});

test('halving weighs four pixels each way', () => {
  forAllPlanes(({ width, height, values }) => {
    const even = planeOf(2 * width, 2 * height, (x, y) => values[(x * 7 + y * 13) % values.length]);
    soilMemory();
    expectAlike(halve(even), filtered(even, [1 / 8, 3 / 8, 3 / 8, 1 / 8], 2));
  });
});

test('rendering keeps a flat tone at any size, and a ramp in its place', () => {
  forAllPlanes(({ width, height }) =>
    expectAlike(
      render(
        planeOf(width, height, () => 77),
        WHOLE,
        height,
        width,
        0.55,
      ),
      planeOf(height, width, () => 77),
    ),
  );
  const area = { x: 0.25, y: 0.5, width: 0.5, height: 0.25 };
  expectAlike(
    render(
      planeOf(200, 120, (x, y) => x + 0.5 + (y + 0.5) / 2),
      area,
      25,
      10,
      0.55,
    ),
    planeOf(25, 10, (x, y) => 50 + 4 * (x + 0.5) + (60 + 3 * (y + 0.5)) / 2),
    0.1,
  );
});

test("a grey has JPEG's weights", () => {
  forAllPlanes(({ width, height }) => {
    const rgb = noise(width, 3 * width * height);
    const bandAt = (x, y, band) => rgb[3 * (y * width + x) + band];
    const grey = (x, y) => 0.299 * bandAt(x, y, 0) + 0.587 * bandAt(x, y, 1) + 0.114 * bandAt(x, y, 2);
    expectAlike(greyOf(rgb, width, height), planeOf(width, height, grey));
  });
});

test.each([2, 3, 8, 14])('least squares finds %i unknowns, and heeds no equation of weight 0', (size) => {
  const truth = Array.from({ length: size }, (_, at) => at - 2.5);
  const rows = Array.from({ length: 60 }, (_, row) => {
    const terms = Array.from(noise(row, size), (byte) => byte - 128);
    return [...terms, row === 0 ? 1e6 : terms.reduce((sum, term, at) => sum + term * truth[at], 0)];
  });
  soilMemory();
  const weights = Float64Array.from(rows, (_, row) => row);
  const found = leastSquares(Float64Array.from(rows.flat()), weights, new Array(size).fill(0));
  expect([...found]).toEqual(truth.map((value) => expect.closeTo(value, 6)));
});

test('what does not fit in memory is refused as such, and the next call works', () => {
  expect(() => compute((kernels) => kernels.flatPlane(30_000, 30_000, 0))).toThrow(/memory/);
  expect([...halve(planeOf(2, 2, () => 9)).values]).toEqual([9]);
});
