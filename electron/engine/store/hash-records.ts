/** One file in a row of the hash cache: its stamp, which hashes are present, the partial hash, then the full one. */
import { SMALL_FILE } from '../hash/hash-file.ts';
import type { HashTable } from '../hash/hash-table.ts';
import type { FileTable } from '../walk/file-table.ts';
import { STAMP } from '../walk/stamp.ts';

const STAMP_BYTES = 8 * STAMP;
const HAS_PARTIAL = STAMP_BYTES;
export const HAS_FULL = HAS_PARTIAL + 1;
const PARTIAL = HAS_FULL + 1;
export const FULL = PARTIAL + 16;

/**
 * A small file has its sample's key in the partial hash's place, and this as that place's first
 * byte. Its `HAS_PARTIAL` stays 0: records with a 1 there hold another checksum, and the two must never meet.
 */
const HAS_KEY = 1;

/** Every part of a record starts at an even byte, so it is copied in pairs. `records` must start at one too. */
export interface Records {
  width: number;
  /** A quick sign that the record may be this file's. */
  hintsAt(records: Uint16Array, at: number, file: number): boolean;
  /** Takes the record's hashes, if it has the file's stamp. */
  read(records: Uint16Array, at: number, file: number): void;
  /** Into bytes that are all 0. */
  write(records: Uint16Array, at: number, file: number): void;
}

export const pairsOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint16Array =>
  new Uint16Array(buffer, byteOffset, byteLength >> 1);

/** Places and the length are in bytes. */
function copy(from: Uint16Array, start: number, to: Uint16Array, at: number, length: number): void {
  for (let pair = 0; pair < length >> 1; pair++) to[(at >> 1) + pair] = from[(start >> 1) + pair]!;
}

export function recordsOf(table: FileTable, { partial, full }: HashTable): Records {
  const [stamps, partials, fulls] = [pairsOf(table.stamps), pairsOf(partial.digests), pairsOf(full.digests)];
  return {
    width: FULL + full.width,
    hintsAt: (records, at, file) =>
      records[at >> 1] === stamps[(file * STAMP_BYTES) >> 1] &&
      records[(at >> 1) + 1] === stamps[((file * STAMP_BYTES) >> 1) + 1],
    read(records, at, file) {
      for (let byte = 0; byte < STAMP_BYTES; byte += 2)
        if (records[(at + byte) >> 1] !== stamps[(file * STAMP_BYTES + byte) >> 1]) return;
      const isSmall = table.sizes[file]! <= SMALL_FILE;
      const flags = records[(at + HAS_PARTIAL) >> 1]!;
      const isFlagged = (flags & 0xff) !== 0;
      if (isSmall ? !isFlagged && (records[(at + PARTIAL) >> 1]! & 0xff) === HAS_KEY : isFlagged) {
        copy(records, at + PARTIAL, partials, 16 * file, 16);
        if (isSmall) partial.digests[16 * file] = 0;
        partial.known[file] = 1;
      }
      if (flags >> 8 === 0) return;
      copy(records, at + FULL, fulls, full.width * file, full.width);
      full.known[file] = flags >> 8;
    },
    write(records, at, file) {
      const isSmall = table.sizes[file]! <= SMALL_FILE;
      copy(stamps, file * STAMP_BYTES, records, at, STAMP_BYTES);
      records[(at + HAS_PARTIAL) >> 1] = (isSmall ? 0 : partial.known[file]!) | (full.known[file]! << 8);
      if (partial.known[file]) copy(partials, 16 * file, records, at + PARTIAL, 16);
      if (partial.known[file] && isSmall) records[(at + PARTIAL) >> 1] = HAS_KEY;
      if (full.known[file]) copy(fulls, full.width * file, records, at + FULL, full.width);
    },
  };
}
