/** A folder's entries, and the records in which Linux lists them: `linux_dirent64` of getdents(2). */
import { fromNative } from './native-path.ts';

export interface Entries {
  names: string[];
  /** For each name, the `S_IFMT` bits of its mode, or 0 where the listing does not tell. */
  types: number[];
}

/** Places in a record, in bytes. */
const LENGTH = 16;
const TYPE = 18;
const NAME = 19;

const [DOT, SLASH] = [0x2e, 0x2f];

const records = Buffer.allocUnsafeSlow(32 * 1024);

function isDots(name: number): boolean {
  if (records[name] !== DOT) return false;
  return records[name + 1] === 0 || (records[name + 1] === DOT && records[name + 2] === 0);
}

/** Moves the names to the front, each followed by '/', so that all are decoded at once. Returns where they end. */
function gatherNames(length: number, types: number[]): number {
  let end = 0;
  for (let at = 0, next; at < length; at = next) {
    next = at + (records[at + LENGTH]! | (records[at + LENGTH + 1]! << 8));
    if (isDots(at + NAME)) continue;
    types.push(records[at + TYPE]! << 12);
    for (let from = at + NAME; records[from]; from++) records[end++] = records[from]!;
    records[end++] = SLASH;
  }
  return end;
}

/** `read` fills a buffer with the next records. It gives their length, 0 at the end, or less if it fails. */
export function parseEntries(read: (target: Buffer) => number): Entries | undefined {
  const types: number[] = [];
  let joined = '';
  for (let length; (length = read(records)) !== 0;) {
    if (length < 0) return undefined;
    joined += fromNative(records.subarray(0, gatherNames(length, types)));
  }
  const names = joined.split('/');
  names.pop();
  return { names, types };
}
