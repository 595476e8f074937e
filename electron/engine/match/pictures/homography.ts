/** Where one picture lies in another. Places are fractions of a picture's width and height. */
import { chain, invert, project, SAME_PLACE, type Homography } from '../../../../shared/homography.ts';
import { MIRROR_X, MIRROR_Y, SWAP, type Area, type Turn } from './plane.ts';

export { chain, invert, project, SAME_PLACE, type Homography };

/** From the whole frame to an area. */
export const toArea = ({ x, y, width, height }: Area): Homography => [width, 0, x, 0, height, y, 0, 0, 1];

/** From fractions to pixels, which count from the centre of the first. */
export const toPixels = ({ width, height }: { width: number; height: number }): Homography =>
  toArea({ x: -0.5, y: -0.5, width, height });

export const turning = (turn: Turn): Homography =>
  chain(
    toArea({
      x: turn & MIRROR_X ? 1 : 0,
      y: turn & MIRROR_Y ? 1 : 0,
      width: turn & MIRROR_X ? -1 : 1,
      height: turn & MIRROR_Y ? -1 : 1,
    }),
    turn & SWAP ? [0, 1, 0, 1, 0, 0, 0, 0, 1] : SAME_PLACE,
  );

/** How steps across and down at a place come out: x by x, x by y, y by x, y by y. */
export function slopesAt(place: Homography, x: number, y: number): [number, number, number, number] {
  const [a, b, , d, e, , g, h, i] = place;
  const [u, v] = project(place, x, y);
  const depth = g * x + h * y + i;
  return [(a - g * u) / depth, (b - h * u) / depth, (d - g * v) / depth, (e - h * v) / depth];
}

export interface Overlap {
  /** Of the first picture's frame, and the box around that part. */
  share: number;
  box: Area;
}

type Point = [x: number, y: number];

/** What is left of a polygon where `inside` is not negative. */
const clip = (corners: Point[], inside: (point: Point) => number): Point[] =>
  corners.flatMap((from, at) => {
    const to = corners[(at + 1) % corners.length]!;
    const [here, there] = [inside(from), inside(to)];
    const along = here / (here - there);
    const crossing: Point[] =
      here < 0 === there < 0
        ? []
        : [[from[0] + along * (to[0] - from[0]), from[1] + along * (to[1] - from[1])]];
    return here < 0 ? crossing : [from, ...crossing];
  });

/** The part of a picture that `place` takes into the other's frame. */
export function overlapOf(place: Homography): Overlap {
  const sign = Math.sign(place[6] / 2 + place[7] / 2 + place[8]);
  const row = (at: number, [x, y]: Point): number =>
    sign * (place[at]! * x + place[at + 1]! * y + place[at + 2]!);
  let corners: Point[] = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  for (const axis of [0, 3]) {
    corners = clip(corners, (point) => row(axis, point));
    corners = clip(corners, (point) => row(6, point) - row(axis, point));
  }
  const twice = corners.reduce(
    (sum, [x, y], at) => sum + x * corners.at(at - 1)![1] - y * corners.at(at - 1)![0],
    0,
  );
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return {
    share: Math.abs(twice) / 2 || 0,
    box: { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y },
  };
}

export const centreOf = ({ x, y, width, height }: Area): Point => [x + width / 2, y + height / 2];

export interface Pose {
  mirrored: boolean;
  /** By a quarter turn or more. */
  turned: boolean;
  /** By less. */
  straightened: boolean;
  keystoned: boolean;
}

/** `place` is from pixels to pixels, and `box` the part of the first picture to judge it by. */
export function poseOf(place: Homography, box: Area): Pose {
  const [x, y] = centreOf(box);
  const [xx, xy, yx, yy] = slopesAt(place, x, y);
  const mirrored = xx * yy < xy * yx;
  const degrees = (180 / Math.PI) * (mirrored ? Math.atan2(yx + xy, xx - yy) : Math.atan2(yx - xy, xx + yy));
  const quarters = Math.round(degrees / 90);
  const lean =
    (Math.abs(place[6]) * box.width + Math.abs(place[7]) * box.height) /
    Math.abs(place[6] * x + place[7] * y + place[8]);
  const keystoned = lean > 0.025;
  return {
    mirrored,
    turned: !mirrored && quarters !== 0,
    straightened: !keystoned && Math.abs(degrees - 90 * quarters) > 0.25,
    keystoned,
  };
}

/** Short, as it is stored. */
export const rounded = (place: Homography): Homography =>
  place.map((value) => Number(value.toFixed(5))) as Homography;
