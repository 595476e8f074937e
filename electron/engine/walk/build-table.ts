/** Gathers the workers' listings into a `FileTable`. */
import type { FileTable } from './file-table.ts';
import type { Listing } from './list-folders.ts';
import { SIZE, STAMP } from './stamp.ts';

/** Many times the longest column of a listing. */
const SEGMENT_BYTES = 4 * 1024 * 1024;

/**
 * Bytes that arrive in pieces. Pieces that were kept to the end would stay with the process after they were
 * freed, 45 MB for a million files; a buffer that shrinks gives its pages back at once.
 */
function openColumn(): { add(piece: ArrayBufferView): void; close(): ArrayBuffer } {
  const segments: ArrayBuffer[] = [];
  let total = 0;
  return {
    add({ buffer, byteOffset, byteLength }) {
      let last = segments.at(-1);
      if (!last || last.byteLength + byteLength > SEGMENT_BYTES)
        segments.push((last = new ArrayBuffer(0, { maxByteLength: SEGMENT_BYTES })));
      const at = last.byteLength;
      last.resize(at + byteLength);
      new Uint8Array(last).set(new Uint8Array(buffer, byteOffset, byteLength), at);
      total += byteLength;
    },
    close() {
      const whole = new Uint8Array(total);
      let at = 0;
      for (const segment of segments) {
        whole.set(new Uint8Array(segment), at);
        at += segment.byteLength;
        segment.resize(0);
      }
      return whole.buffer;
    },
  };
}

function placeNames({ nameLists, namePlaces }: FileTable): void {
  let at = 0;
  nameLists.forEach((names, list) => {
    let start = 0;
    do {
      namePlaces[at++] = list;
      namePlaces[at++] = start;
      start = names.indexOf('/', start) + 1;
    } while (start > 0);
  });
}

function placeFolders(table: FileTable, runs: Listing['folders']): void {
  const indexes = new Map<string, number>();
  let at = 0;
  for (const { path, files } of runs) {
    const index = indexes.get(path) ?? table.folders.push(path) - 1;
    indexes.set(path, index);
    table.folderOf.fill(index, at, (at += files));
  }
}

/** By halves, since each bigint that is read is an allocation. */
function readSizes({ stamps, sizes }: FileTable): void {
  const words = new Uint32Array(stamps.buffer);
  for (let file = 0, low = 2 * SIZE; file < sizes.length; file++, low += 2 * STAMP)
    sizes[file] = words[low]! + 2 ** 32 * words[low + 1]!;
}

export function openTable(): { add(listing: Listing): void; close(): FileTable } {
  const [stamps, devices, links] = [openColumn(), openColumn(), openColumn()];
  const nameLists: string[] = [];
  const runs: Listing['folders'] = [];
  const hinted: FileTable['hinted'] = new Map();
  const referrers: Listing['referrers'] = [];
  let count = 0;
  return {
    add(listing) {
      for (const [folder, names] of listing.hinted) hinted.set(folder, names);
      for (const use of listing.referrers ?? []) referrers.push(use);
      if (listing.links.length === 0) return;
      count += listing.links.length;
      stamps.add(listing.stamps);
      devices.add(listing.devices);
      links.add(listing.links);
      nameLists.push(listing.names);
      for (const run of listing.folders) runs.push(run);
    },
    close() {
      const table: FileTable = {
        count,
        folders: [],
        folderOf: new Uint32Array(count),
        nameLists,
        namePlaces: new Uint32Array(2 * count),
        sizes: new Float64Array(count),
        stamps: new BigInt64Array(stamps.close()),
        devices: new BigInt64Array(devices.close()),
        links: new Uint32Array(links.close()),
        hinted,
        referrers,
      };
      placeNames(table);
      placeFolders(table, runs);
      readSizes(table);
      return table;
    },
  };
}

export function buildTable(listings: Listing[]): FileTable {
  const table = openTable();
  for (const listing of listings) table.add(listing);
  return table.close();
}
