/** Lays two pictures on one stage, so that the same spot of the scene is at the same place in both. */
import { chain, invert, project, SAME_PLACE, type Homography } from '../../../../shared/homography.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { sizeOf, type Box, type Size, type View } from './zoom.ts';

type Placed = Pick<GroupFile, 'media' | 'placement'>;

/** Where a picture lies on a stage. */
export interface Staging {
  /** Just holds both pictures, in pixels of the finer one. */
  stage: Size;
  /** From shares of the picture to shares of the stage. */
  place: Homography;
}

const placementOf = ({ placement }: Placed): Homography =>
  placement?.length === 9 ? (placement as Homography) : SAME_PLACE;

const toBox = ({ left, top, width, height }: Box): Homography => [width, 0, left, 0, height, top, 0, 0, 1];
const toSize = (size: Size): Homography => toBox({ left: 0, top: 0, ...size });

/** Clockwise from the top left. `inset` is a share of the width and of the height. */
export const cornersOf = (place: Homography, [x, y] = [0, 0]): [number, number][] => [
  project(place, x, y),
  project(place, 1 - x, y),
  project(place, 1 - x, 1 - y),
  project(place, x, 1 - y),
];

/** How long a picture's middle lines come out. */
export function extentOf(place: Homography): Size {
  const length = ([x, y]: [number, number], [u, v]: [number, number]): number => Math.hypot(u - x, v - y);
  return {
    width: length(project(place, 0, 0.5), project(place, 1, 0.5)),
    height: length(project(place, 0.5, 0), project(place, 0.5, 1)),
  };
}

/** Beyond these, one of the two was never aligned with the group's first file, and would only be bent out of shape. */
const MOST = { stretch: 1.25, growth: 8 };

/** Null where they lie alike as they are, or nothing is known of how they lie. */
export function alignPair(one: Placed, other: Placed): [Staging, Staging] | null {
  if (String(placementOf(one)) === String(placementOf(other))) return null;
  // The group's first file stays upright on either side.
  if (!other.placement) {
    const swapped = alignPair(other, one);
    return swapped && [swapped[1], swapped[0]];
  }
  const [base, own] = [sizeOf(one.media), sizeOf(other.media)];
  if (!base || !own) return null;
  const places = [toSize(base), chain(toSize(base), invert(placementOf(one)), placementOf(other))] as const;
  const corners = places.flatMap((place) => cornersOf(place));
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const box = { left, top, width: Math.max(...xs) - left, height: Math.max(...ys) - top };
  const extent = extentOf(places[1]);
  const [across, down] = [own.width / extent.width, own.height / extent.height];
  const isSound =
    Math.max(across / down, down / across) < MOST.stretch &&
    Math.max(box.width / base.width, box.height / base.height) < MOST.growth;
  if (!isSound) return null;
  const density = Math.max(1, across);
  const stage = { width: box.width * density, height: box.height * density };
  const staged = (place: Homography): Staging => ({ stage, place: chain(invert(toBox(box)), place) });
  return [staged(places[0]), staged(places[1])];
}

/** From shares of a picture to pixels of the pane, where its stage lies in `box`. */
export const inPane = ({ place }: Staging, box: Box): Homography => chain(toBox(box), place);

/** The picture is laid out at about the size that it shows at, so that the browser scales it down smoothly. */
export function warpStyle(toPane: Homography): Box & { transform: string } {
  const extent = extentOf(toPane);
  const size = { width: Math.ceil(extent.width), height: Math.ceil(extent.height) };
  const matrix = chain(toPane, invert(toSize(size)));
  const [a, b, c, d, e, f, g, h, i] = matrix.map((term) => term / matrix[8]);
  return {
    left: 0,
    top: 0,
    ...size,
    transform: `matrix3d(${[a, d, 0, g, b, e, 0, h, 0, 0, 1, 0, c, f, 0, i].join()})`,
  };
}

/** The view of a shot that centres on the same spot as `view` does in the group's first file. */
export function following(view: View, shot: Placed): View {
  const [x, y] = project(invert(placementOf(shot)), view.x, view.y);
  return { zoom: view.zoom, x, y };
}
