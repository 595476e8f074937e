import type { HashAlgorithm } from '../../../shared/scan.ts';
import { DIGEST_BYTES } from './digest.ts';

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

export type Extent = 'partial' | 'full';
/** A column that has crossed between threads has lost its `Buffer`, and is only copied from. */
export type HashTable = Record<Extent, HashColumn & { digests: Buffer }> & { algorithm: HashAlgorithm };

export function createHashTable(files: number, algorithm: HashAlgorithm): HashTable {
  function column(width: number): HashTable[Extent] {
    const digests = Buffer.from(new ArrayBuffer(files * width));
    return { width, known: new Uint8Array(files), digests, words: new Int32Array(digests.buffer) };
  }
  return { algorithm, partial: column(DIGEST_BYTES.md5), full: column(DIGEST_BYTES[algorithm]) };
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
