/** Weighted least squares, by the normal equations. Each row of those ends in its right-hand side. */
import { List, newList, zeros } from './memory';

/** Adds `size` terms and, after them, what they should come to. Only the upper half of the rows is filled in. */
export function addEquation(rows: List<f64>, terms: List<f64>, size: i32, weight: f64): void {
  for (let index = 0; index < size; index++) {
    const weighted = f64x2.splat(weight * terms[index]);
    const row = rows.from(index * (size + 1));
    let column = index;
    for (; column < size; column += 2)
      row.setVector(column, f64x2.add(row.vector(column), f64x2.mul(weighted, terms.vector(column))));
    if (column === size) row[size] += weight * terms[index] * terms[size];
  }
}

export function solve(rows: List<f64>, size: i32): List<f64> {
  const stride = size + 1;
  for (let row = 1; row < size; row++)
    for (let column = 0; column < row; column++) rows[row * stride + column] = rows[column * stride + row];
  for (let pivot = 0; pivot < size; pivot++) {
    for (let row = 0; row < size; row++) {
      const factor = row === pivot ? 0 : rows[row * stride + pivot] / rows[pivot * stride + pivot];
      for (let at = pivot; at < stride; at++) rows[row * stride + at] -= factor * rows[pivot * stride + at];
    }
  }
  const solution = newList<f64>(size);
  for (let row = 0; row < size; row++) {
    const value = rows[row * stride + size] / rows[row * stride + row];
    solution[row] = isNaN(value) ? 0 : value;
  }
  return solution;
}

/** Each unknown is drawn towards nought by its `damping`. */
export function leastSquares(
  equations: List<f64>,
  weights: List<f64>,
  count: i32,
  damping: List<f64>,
  size: i32,
): List<f64> {
  const rows = zeros<f64>(size * (size + 1));
  for (let index = 0; index < count; index++)
    addEquation(rows, equations.from(index * (size + 1)), size, weights[index]);
  for (let term = 0; term < size; term++) rows[term * (size + 2)] += damping[term];
  return solve(rows, size);
}
