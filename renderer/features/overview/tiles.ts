import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy';

export interface Tile<Part> {
  part: Part;
  left: number;
  top: number;
  width: number;
  height: number;
}

/** One rectangle a part, in the parts' order, with an area in proportion to its bytes. */
export function layTiles<Part extends { bytes: number }>(
  parts: Part[],
  width: number,
  height: number,
): Tile<Part>[] {
  const root = hierarchy<Part | null>(null, (part) => (part ? null : parts)).sum((part) => part?.bytes ?? 0);
  const layout = treemap<Part | null>().tile(treemapSquarify.ratio(1)).size([width, height]);
  return layout(root)
    .leaves()
    .flatMap(({ data: part, x0, x1, y0, y1 }) =>
      part && part.bytes > 0 ? [{ part, left: x0, top: y0, width: x1 - x0, height: y1 - y0 }] : [],
    );
}
