/** Follows the Huffman codes of a sequential JPEG's scan, by `kernels/jpeg.ts`. */
import { memoize } from '../base/collections.ts';
import { compute, put, putRecord, takePlane, type Plane } from '../system/kernels.ts';

/** Each table of a segment by its class times 16 plus its number: how many codes there are of each length, and then their symbols. */
export function* huffmanTables(segment: Buffer): Generator<[id: number, table: Buffer]> {
  for (let at = 0; at + 17 <= segment.length;) {
    const end = segment.subarray(at + 1, at + 17).reduce((sum, count) => sum + count, at + 17);
    yield [segment[at]!, segment.subarray(at + 1, end)];
    at = end;
  }
}

export interface CodedScan {
  /** From the end of the scan's header. */
  data: Buffer;
  /** For each block of a unit, the table of its mean and then that of the rest. */
  tables: Buffer[];
  columns: number;
  rows: number;
  /** Units between two restart markers, or 0. */
  interval: number;
}

/** The blocks of brightness that each unit starts with, and the grey levels in one step of their means. */
interface Brightness {
  across: number;
  down: number;
  step: number;
}

/** In a unit, by the standard. */
const MOST_BLOCKS = 10;

const isWholeTable = (table: Buffer): boolean =>
  table.length === table.subarray(0, 16).reduce((sum, count) => sum + count, 16);

/** Undefined unless the codes fill every unit. */
export function blockMeans(
  { data, tables, columns, rows, interval }: CodedScan,
  { across, down, step }: Brightness,
): Plane | undefined {
  const blocks = tables.length / 2;
  if (!(blocks > 0 && blocks <= MOST_BLOCKS && tables.every(isWholeTable))) return undefined;
  return compute((kernels) => {
    const built = memoize((table: Buffer) => kernels.huffmanTable(put(table)));
    const means = kernels.blockMeans(
      put(data),
      data.length,
      putRecord(...tables.map((table) => built(table))),
      blocks,
      across,
      down,
      columns,
      rows,
      interval || columns * rows,
      step,
    );
    return means ? takePlane(means) : undefined;
  });
}

export const fillsEveryUnit = (scan: CodedScan): boolean =>
  blockMeans(scan, { across: 0, down: 0, step: 0 }) !== undefined;
