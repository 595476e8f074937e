/** What a picture shows beyond the part that it shares with another. */
import type { Pyramid } from './align.ts';
import { chain, invert, overlapOf, project, toPixels, type Homography } from './homography.ts';
import { detailOf, sample } from './plane.ts';

/**
 * `frame`: borders, a caption, an app around it or a blurred fill. `scene`: more of the same scene. `blank`: more of
 * it, with nothing in it. `black`: words or icons on black, which no edge sets off. `other`: something else, as in a collage.
 */
export type Margin = 'none' | 'frame' | 'blank' | 'black' | 'scene' | 'other';

/** In pixels of the level that is looked at. */
const GAP = 2.5;
/** In grey levels. */
const PURE_BLACK = 6;

/** The mean step in tone across the other's edge, and the same just inside it. */
function stepsAtEdge(
  pyramid: Pyramid,
  level: number,
  fromOther: Homography,
): [across: number, inside: number] {
  const plane = pyramid.levels[level]!;
  let [across, inside, count] = [0, 0, 1e-9];
  for (let index = 0; index < 240; index++) {
    const [along, side] = [((index % 60) + 0.5) / 60, Math.floor(index / 60)];
    const at = (depth: number): [number, number] => {
      const out = side % 2 === 0 ? depth : 1 - depth;
      return side < 2 ? project(fromOther, along, out) : project(fromOther, out, along);
    };
    const [[x, y], [innerX, innerY]] = [at(0), at(0.01)];
    const scale = GAP / Math.hypot(innerX - x, innerY - y);
    const [stepX, stepY] = [scale * (innerX - x), scale * (innerY - y)];
    if (!(x - stepX > 0 && y - stepY > 0 && x - stepX < plane.width - 1 && y - stepY < plane.height - 1))
      continue;
    const tone = (steps: number): number => sample(plane, x + steps * stepX, y + steps * stepY);
    // Roots, so that a few edges of the scene's own count for little.
    across += Math.sqrt(Math.abs(tone(-0.6) - tone(0.6)));
    inside += Math.sqrt(Math.abs(tone(0.6) - tone(1.8)));
    count++;
  }
  return [(across / count) ** 2, (inside / count) ** 2];
}

/** `place` takes places in this picture to the other. */
export function marginOf(pyramid: Pyramid, place: Homography): Margin {
  const extra = 1 - overlapOf(place).share;
  if (extra < 0.025) return 'none';
  const level = Math.max(
    0,
    pyramid.levels.findLastIndex(({ width, height }) => width * height > 200 ** 2),
  );
  const detail = detailOf(pyramid.levels[level]!, 2);
  const { width, height, values } = detail;
  const toOther = chain(place, invert(toPixels(detail)));
  const slack = 3.5 / Math.sqrt(width * height * (1 - extra));
  const [inner, outer] = [
    { count: 1e-9, busy: 0, black: 0 },
    { count: 1e-9, busy: 0, black: 0 },
  ];
  for (let y = 1; y < height - 1; y += 3) {
    for (let x = 1; x < width - 1; x += 3) {
      const [u, v] = project(toOther, x, y);
      const beyond = Math.max(-u, -v, u - 1, v - 1);
      if (Math.abs(beyond) < slack) continue;
      const part = beyond > 0 ? outer : inner;
      part.count++;
      if (pyramid.levels[level]!.values[y * width + x]! < PURE_BLACK) part.black++;
      if (Math.abs(values[y * width + x]!) + Math.abs(values[(y + 1) * width + x + 1]!) > 4) part.busy++;
    }
  }
  const [busyOutside, busyInside] = [outer.busy / outer.count, inner.busy / inner.count];
  const [across, inside] = stepsAtEdge(pyramid, level, invert(toOther));
  if (across > 1.8 * inside + 1.5 && busyOutside < 0.3) return 'frame';
  if (across > 2.5 * inside + 6) return 'other';
  if (busyOutside < 0.1 * busyInside && across > 1.1 * inside && extra > 0.5) return 'frame';
  if (busyOutside * extra < 0.006) return 'blank';
  // A night's sky would be as black within the shared part.
  return outer.black > 0.7 * outer.count && inner.black < 0.2 * inner.count ? 'black' : 'scene';
}
