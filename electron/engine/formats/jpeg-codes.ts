/** Follows the Huffman codes of a JPEG's scans, by `kernels/jpeg-means.ts`. */
import { memoize } from '../base/collections.ts';
import { UserError } from '../base/errors.ts';
import {
  compute,
  put,
  putRecord,
  takePlane,
  type Address,
  type Kernels,
  type Plane,
} from '../system/kernels.ts';

/** Each table of a segment by its class times 16 plus its number: how many codes there are of each length, and then their symbols. */
export function* huffmanTables(segment: Buffer): Generator<[id: number, table: Buffer]> {
  for (let at = 0; at + 17 <= segment.length;) {
    const end = segment.subarray(at + 1, at + 17).reduce((sum, count) => sum + count, at + 17);
    yield [segment[at]!, segment.subarray(at + 1, end)];
    at = end;
  }
}

export interface CodedScan {
  /** From the end of the scan's header, at least to the end of its codes. */
  data: Buffer;
  /**
   * For each block of a unit, the table of its mean and then that of the rest. A progressive scan of means has no rest,
   * and one that adds a bit to each mean has no table at all.
   */
  tables: (Buffer | null)[];
  columns: number;
  rows: number;
  /** Units between two restart markers, or 0. */
  interval: number;
}

export interface ScanOfMeans extends CodedScan {
  /** The blocks of brightness that each unit starts with. */
  across: number;
  down: number;
  /** The grey levels in one step of their means. */
  step: number;
}

/** In a unit, by the standard. */
const MOST_BLOCKS = 10;

const isWhole = (table: Buffer | null): boolean =>
  !table || table.length === table.subarray(0, 16).reduce((sum, count) => sum + count, 16);

/** Undefined if no kernel could follow it. */
export function putScan(
  kernels: Kernels,
  { data, tables, columns, rows, interval }: CodedScan,
): Address | undefined {
  const blocks = tables.length / 2;
  if (!(blocks > 0 && blocks <= MOST_BLOCKS && tables.every(isWhole))) return undefined;
  const built = memoize((table: Buffer | null) => (table ? kernels.huffmanTable(put(table)) : 0));
  const addresses = putRecord(...tables.map((table) => built(table)));
  return putRecord(put(data), data.length, addresses, blocks, columns, rows, interval || columns * rows);
}

function addMeans(kernels: Kernels, means: Address, scan: ScanOfMeans): boolean {
  const coded = putScan(kernels, scan);
  return coded !== undefined && kernels.addMeans(means, coded, scan.across, scan.down, scan.step) === 1;
}

/** Undefined unless the codes of each scan fill every unit, and all cover the same blocks. */
export function blockMeans(scans: ScanOfMeans[]): Plane | undefined {
  const [width, height] = [scans[0]!.columns * scans[0]!.across, scans[0]!.rows * scans[0]!.down];
  if (scans.some(({ columns, across, rows, down }) => columns * across !== width || rows * down !== height))
    return undefined;
  return compute((kernels) => {
    const means = kernels.flatPlane(width, height, 128);
    return scans.every((scan) => addMeans(kernels, means, scan)) ? takePlane(means) : undefined;
  });
}

/** False also where the kernels get no memory, as under a limit on the address space. */
export function fillsEveryUnit(scan: CodedScan): boolean {
  try {
    return blockMeans([{ ...scan, across: 0, down: 0, step: 0 }]) !== undefined;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
