/** The rows of the wall of shots, and how the keys move through them. */
import type { ShotMonth } from '../../../shared/gather-view.ts';

/** A month's heading spans all its shots, and any other row those that it shows. */
export interface WallRow extends ShotMonth {
  isHeading: boolean;
}

export interface Cursor {
  row: number;
  column: number;
}

export function wallRows(months: ShotMonth[], columns: number): WallRow[] {
  return months.flatMap(({ month, first, count }) => [
    { month, first, count, isHeading: true },
    ...Array.from({ length: Math.ceil(count / columns) }, (_, at) => ({
      month,
      first: first + at * columns,
      count: Math.min(columns, count - at * columns),
      isHeading: false,
    })),
  ]);
}

const lastColumn = (row: WallRow | undefined): number => (!row || row.isHeading ? 0 : row.count - 1);

export function within(rows: WallRow[], cursor: Cursor): Cursor {
  const row = Math.max(0, Math.min(rows.length - 1, cursor.row));
  return { row, column: Math.min(cursor.column, lastColumn(rows[row])) };
}

/** Nothing for a key that does not move. Page Up and Page Down go by months. */
export function moved(rows: WallRow[], { row, column }: Cursor, key: string): Cursor | undefined {
  const to = (toRow: number, toColumn = 0): Cursor =>
    rows[toRow] ? within(rows, { row: toRow, column: toColumn }) : { row, column };
  const moves: Record<string, () => Cursor> = {
    ArrowLeft: () => (column > 0 ? to(row, column - 1) : to(row - 1, Infinity)),
    ArrowRight: () => (column < lastColumn(rows[row]) ? to(row, column + 1) : to(row + 1)),
    ArrowUp: () => to(row - 1, column),
    ArrowDown: () => to(row + 1, column),
    PageUp: () => to(rows.findLastIndex(({ isHeading }, at) => isHeading && at < row)),
    PageDown: () => to(rows.findIndex(({ isHeading }, at) => isHeading && at > row)),
    Home: () => to(0),
    End: () => to(rows.length - 1, Infinity),
  };
  return moves[key]?.();
}
