import type { Size } from './zoom.ts';

/** As in `series-grid.css`. */
const GAP = 10;
const CAPTION = 36;
const LEAST = { width: 200, height: 140 };

/** The columns with which the shots come out largest. Where they would be too small to judge, the grid scrolls. */
export function gridShape(
  count: number,
  shot: Size,
  room: Size,
): { columns: number; rowHeight: number; scrolls: boolean } {
  const share = (length: number, parts: number): number => (length - GAP * (parts - 1)) / parts;
  const most = Math.max(1, Math.min(count, Math.floor((room.width + GAP) / (LEAST.width + GAP))));
  const shapes = Array.from({ length: most }, (_, at) => {
    const columns = at + 1;
    const rowHeight = Math.floor(share(room.height, Math.ceil(count / columns)));
    const scale = Math.min(share(room.width, columns) / shot.width, (rowHeight - CAPTION) / shot.height);
    return { columns, rowHeight, scale };
  });
  const { columns, rowHeight } = shapes.reduce((best, shape) => (shape.scale > best.scale ? shape : best));
  return rowHeight - CAPTION >= LEAST.height
    ? { columns, rowHeight, scrolls: false }
    : { columns: most, rowHeight: LEAST.height + 20 + CAPTION, scrolls: true };
}
