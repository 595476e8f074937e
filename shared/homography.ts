/** The arithmetic of where one picture lies in another, for the matcher and for Compare. */

/** Three rows of three. */
export type Homography = [number, number, number, number, number, number, number, number, number];

export const SAME_PLACE: Homography = [1, 0, 0, 0, 1, 0, 0, 0, 1];

export function project([a, b, c, d, e, f, g, h, i]: Homography, x: number, y: number): [number, number] {
  const depth = g * x + h * y + i;
  return [(a * x + b * y + c) / depth, (d * x + e * y + f) / depth];
}

/** The last is applied first. */
export const chain = (...all: Homography[]): Homography =>
  all.reduce(
    (left, right) =>
      left.map((_, at) => {
        const [row, column] = [at - (at % 3), at % 3];
        return (
          left[row]! * right[column]! +
          left[row + 1]! * right[column + 3]! +
          left[row + 2]! * right[column + 6]!
        );
      }) as Homography,
  );

export function invert([a, b, c, d, e, f, g, h, i]: Homography): Homography {
  const determinant = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
  // prettier-ignore
  return [
    e * i - f * h, c * h - b * i, b * f - c * e,
    f * g - d * i, a * i - c * g, c * d - a * f,
    d * h - e * g, b * g - a * h, a * e - b * d,
  ].map((value) => value / determinant) as Homography;
}
