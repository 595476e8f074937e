import { compute, put, putDoubles, takeDoubles } from '../../system/kernels.ts';

/**
 * Each equation is its terms and, after them, what they should come to. There is a `damping` for each unknown, which
 * draws it towards nought.
 */
export function leastSquares(
  equations: Float64Array,
  weights: Float64Array,
  damping: number[],
): Float64Array {
  const size = damping.length;
  return compute((kernels) =>
    takeDoubles(
      kernels.leastSquares(put(equations), put(weights), weights.length, putDoubles(damping), size),
      size,
    ),
  );
}
