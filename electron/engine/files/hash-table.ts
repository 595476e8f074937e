import type { HashAlgorithm } from '../../../shared/scan.ts';
import { DIGEST_BYTES } from '../system/digest.ts';

/** Hashed, and seen to have no signature. */
export const UNSIGNED = 2;

/** One kind of hash for the files of a table or a batch. Pages that are never written take no memory. */
export interface HashColumn {
  /** In bytes, and a multiple of four. */
  width: number;
  /** 0 until it is known; then 1, or `UNSIGNED`. */
  known: Uint8Array;
  digests: Uint8Array;
  /** The same memory. */
  words: Int32Array;
}

/** `ends` is a checksum of what `partial` covers, for a large file that needed no partial hash. A renamed file is checked by either. */
export type Extent = 'ends' | 'partial' | 'full';
/** A column that has crossed between threads has lost its `Buffer`, and is only copied from. */
export type HashTable = Record<Extent, HashColumn & { digests: Buffer }> & { algorithm: HashAlgorithm };

export function createHashTable(files: number, algorithm: HashAlgorithm): HashTable {
  function column(width: number): HashTable[Extent] {
    const digests = Buffer.from(new ArrayBuffer(files * width));
    return { width, known: new Uint8Array(files), digests, words: new Int32Array(digests.buffer) };
  }
  return {
    algorithm,
    ends: column(4),
    partial: column(DIGEST_BYTES.md5),
    full: column(DIGEST_BYTES[algorithm]),
  };
}

export function setDigest(
  { width, known, digests }: HashColumn,
  file: number,
  source: Uint8Array,
  from: number,
  state = 1,
): void {
  // For so few bytes a loop beats `copy`, which calls into C++.
  for (let byte = 0; byte < width; byte++) digests[file * width + byte] = source[from + byte]!;
  known[file] = state;
}

const parsed = Buffer.alloc(Math.max(...Object.values(DIGEST_BYTES)));

export function setHexDigest(column: HashColumn, file: number, hex: string, state = 1): void {
  parsed.write(hex, 'hex');
  setDigest(column, file, parsed, 0, state);
}

/** A key of 32 bits stands at the end of its place, high byte first. */
export function setKey({ width, known, digests }: HashColumn, file: number, key: number): void {
  for (let byte = 0; byte < 4; byte++) digests[(file + 1) * width - 1 - byte] = key >>> (8 * byte);
  known[file] = 1;
}

/** Takes over what a worker learnt of a batch of these files. */
export function copyDigests(from: HashColumn, to: HashColumn, files: number[]): void {
  const step = to.width / 4;
  for (let index = 0; index < files.length; index++) {
    const file = files[index]!;
    if (!from.known[index]) continue;
    for (let word = 0; word < step; word++) to.words[file * step + word] = from.words[index * step + word]!;
    to.known[file] = from.known[index]!;
  }
}

export function digestOf({ width, digests }: HashTable[Extent], file: number): string {
  return digests.toString('hex', file * width, (file + 1) * width);
}

/** From the end, where a short key lies too. */
function order({ width, words }: HashColumn, a: number, b: number): number {
  const step = width / 4;
  for (let word = step - 1; word >= 0; word--) {
    const first = words[a * step + word]!;
    const second = words[b * step + word]!;
    if (first !== second) return first < second ? -1 : 1;
  }
  return 0;
}

/** Up to this length, trying every pair beats sorting. */
const SHORT_LIST = 24;

/** Scratch: a short list's files that are in no set yet, and the last word of each one's digest. */
const [left, lastWords] = [new Uint32Array(SHORT_LIST), new Int32Array(SHORT_LIST)];

function splitShort(column: HashColumn, files: number[], lists: number[][]): void {
  const { width, known, words } = column;
  let count = 0;
  for (let index = 0; index < files.length; index++) {
    const file = files[index]!;
    left[count] = file;
    lastWords[count] = words[(width >> 2) * (file + 1) - 1]!;
    if (known[file]) count++;
  }
  for (let first = 0; first < count - 1; first++) {
    let set: number[] | undefined;
    let kept = first + 1;
    for (let other = kept; other < count; other++) {
      if (lastWords[other] !== lastWords[first] || order(column, left[first]!, left[other]!) !== 0) {
        left[kept] = left[other]!;
        lastWords[kept++] = lastWords[other]!;
      } else if (set) set.push(left[other]!);
      else lists.push((set = [left[first]!, left[other]!]));
    }
    count = kept;
  }
}

/** Adds to `lists` those of two or more files that share a digest. A file without one is in no list. */
export function splitByDigest(column: HashColumn, files: number[], lists: number[][] = []): number[][] {
  if (files.length <= SHORT_LIST) {
    splitShort(column, files, lists);
    return lists;
  }
  const sorted = files.filter((file) => column.known[file]).sort((a, b) => order(column, a, b));
  for (let from = 0, to = 1; from < sorted.length; from = to++) {
    while (to < sorted.length && order(column, sorted[from]!, sorted[to]!) === 0) to++;
    if (to - from > 1) lists.push(sorted.slice(from, to));
  }
  return lists;
}
