/**
 * Hashes, kept under a file's path and stamp. The path is part of the key because some filesystems reuse inode
 * numbers. The device is not, because its number changes when a drive is plugged in again.
 *
 * A row packs many files of one folder: their names, and a fixed-size record each. Rows are only added, and a later
 * record overrides an earlier one of the same name.
 */
import { crc32 } from 'node:zlib';
import type { Control } from '../../base/control.ts';
import { childPath, fromNative, pathBytes, toStored } from '../../base/paths.ts';
import { folderOf, matchName, nameOf, volumesOf, type FileTable } from '../../files/file-table.ts';
import type { Extent, HashTable } from '../../files/hash-table.ts';
import { SMALL_FILE } from '../../system/read.ts';
import { STAMP } from '../../system/stat.ts';
import type { Volume } from '../../system/volumes.ts';
import type { Library } from '../library.ts';
import { LASTING_BYTES, type Earlier } from './moves.ts';

/** Remembers which volumes a scan cached files of. */
export function noteVolumes(library: Library, scanId: number, volumes: Volume[]): void {
  for (const { point, mark } of volumes)
    library.sql('INSERT OR REPLACE INTO volumes VALUES (?, ?, ?)').run(toStored(point), mark, scanId);
}

/** A record is a stamp, which hashes are present, the partial hash, then the full one. */
const STAMP_BYTES = 8 * STAMP;
const HAS_PARTIAL = STAMP_BYTES;
const HAS_FULL = HAS_PARTIAL + 1;
const PARTIAL = HAS_FULL + 1;
const FULL = PARTIAL + 16;

/**
 * A small file has its sample's key in the partial hash's place, and this as that place's first
 * byte. Its `HAS_PARTIAL` stays 0: records with a 1 there hold another checksum, and the two must never meet.
 * A large file without a partial hash may have the checksum of its ends there, in the same way.
 */
const HAS_KEY = 1;
const KEY = FULL - 4;

/** Every part of a record starts at an even byte, so it is copied in pairs. `records` must start at one too. */
interface Records {
  width: number;
  /** A quick sign that the record may be this file's. */
  hintsAt(records: Uint16Array, at: number, file: number): boolean;
  /** Whether the record's stamp and the file's agree in so many bytes. */
  agrees(records: Uint16Array, at: number, file: number, bytes: number): boolean;
  /** Takes the record's hashes. */
  read(records: Uint16Array, at: number, file: number): void;
  /** Into bytes that are all 0. */
  write(records: Uint16Array, at: number, file: number): void;
}

const pairsOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint16Array =>
  new Uint16Array(buffer, byteOffset, byteLength >> 1);

/** Places and the length are in bytes. */
function copy(from: Uint16Array, start: number, to: Uint16Array, at: number, length: number): void {
  for (let pair = 0; pair < length >> 1; pair++) to[(at >> 1) + pair] = from[(start >> 1) + pair]!;
}

function recordsOf(table: FileTable, { ends, partial, full }: HashTable): Records {
  const keys = pairsOf(ends.digests);
  const [stamps, partials, fulls] = [pairsOf(table.stamps), pairsOf(partial.digests), pairsOf(full.digests)];
  return {
    width: FULL + full.width,
    hintsAt: (records, at, file) =>
      records[at >> 1] === stamps[(file * STAMP_BYTES) >> 1] &&
      records[(at >> 1) + 1] === stamps[((file * STAMP_BYTES) >> 1) + 1],
    agrees(records, at, file, bytes) {
      for (let byte = 0; byte < bytes; byte += 2)
        if (records[(at + byte) >> 1] !== stamps[(file * STAMP_BYTES + byte) >> 1]) return false;
      return true;
    },
    read(records, at, file) {
      const isSmall = table.sizes[file]! <= SMALL_FILE;
      const flags = records[(at + HAS_PARTIAL) >> 1]!;
      const isFlagged = (flags & 0xff) !== 0;
      const hasKey = !isFlagged && (records[(at + PARTIAL) >> 1]! & 0xff) === HAS_KEY;
      if (isSmall ? hasKey : isFlagged) {
        copy(records, at + PARTIAL, partials, 16 * file, 16);
        if (isSmall) partial.digests[16 * file] = 0;
        partial.known[file] = 1;
      } else if (hasKey) {
        copy(records, at + KEY, keys, 4 * file, 4);
        ends.known[file] = 1;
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
      else if (ends.known[file]) copy(keys, 4 * file, records, at + KEY, 4);
      if (partial.known[file] ? isSmall : ends.known[file]) records[(at + PARTIAL) >> 1] = HAS_KEY;
      if (full.known[file]) copy(fulls, full.width * file, records, at + FULL, full.width);
    },
  };
}

/** A folder with more rows than this is packed into one again. */
const MOST_ROWS = 8;

const YIELD_MS = 30;

interface Row {
  id: number;
  names: Buffer;
  records: Buffer;
  checksum: number;
}

/** A record under another path that has a file's inode, size and modification time. */
export interface FormerRecord extends Earlier {
  /** Gives the file this record's hashes. */
  take(): void;
  stamp(): Buffer;
  /** What it knows of a large file's ends, if it has the full hash too. */
  ends(): { extent: Exclude<Extent, 'full'>; hex: string } | undefined;
}

export interface HashCache {
  /** Fills in the hashes that are known for these files. */
  load(lists: number[][], control: Control): Promise<void>;
  /** After `load`: for each wanted one of its files whose path has no record, the latest that may be its own. */
  findFormer(isWanted: (file: number) => boolean, control: Control): Promise<Map<number, FormerRecord>>;
  add(files: number[]): void;
}

const checksumOf = (names: Buffer, records: Buffer): number => crc32(records, crc32(names));

/** SQLite does not notice damage inside a value, and a wrong hash could make a wrong group. */
const isSound = (row: Row): boolean => row.checksum === checksumOf(row.names, row.records);

/** The wanted files of each folder. */
function byFolder(table: FileTable, sorted: Uint32Array): Map<number, Uint32Array[]> {
  const folders = new Map<number, Uint32Array[]>();
  for (let from = 0, to = 1; from < sorted.length; from = to++) {
    const folder = table.folderOf[sorted[from]!]!;
    while (to < sorted.length && table.folderOf[sorted[to]!] === folder) to++;
    const run = sorted.subarray(from, to);
    if (!folders.get(folder)?.push(run)) folders.set(folder, [run]);
  }
  return folders;
}

function inWalkOrder(table: FileTable, lists: number[][]): Uint32Array {
  const files = new Uint32Array(table.count);
  for (const list of lists) for (let at = 0; at < list.length; at++) files[list[at]!] = 1;
  let count = 0;
  for (let file = 0; file < files.length; file++) if (files[file]) files[count++] = file;
  return files.subarray(0, count);
}

/** The low 30 bits of a stamp's inode number, which V8 holds without allocating. */
const inodeKey = (pairs: Uint16Array, at: number): number =>
  pairs[at >> 1]! | ((pairs[(at >> 1) + 1]! & 0x3fff) << 16);

/** See `readChoice` for the pluses. */
function readRows(library: Library, folder: string, algorithm: string): Row[] {
  return library
    .sql<Row>(
      'SELECT id, names, records, checksum FROM hashes WHERE folder = +? AND algorithm = +? ORDER BY id',
    )
    .all(toStored(folder), algorithm);
}

function insert(library: Library, folder: string, algorithm: string, names: string[], records: Buffer): void {
  const packed = pathBytes(names.join('/'));
  library
    .sql('INSERT INTO hashes (folder, algorithm, names, records, checksum) VALUES (?, ?, ?, ?, ?)')
    .run(toStored(folder), algorithm, packed, records, checksumOf(packed, records));
}

interface Packed {
  records: Buffer;
  width: number;
  /** Where each name's last record starts. */
  latest: Map<string, number>;
}

function unpack(rows: Row[]): Packed {
  const sound = rows.filter(isSound);
  const records = Buffer.concat(sound.map((row) => row.records));
  const names = sound.flatMap((row) => fromNative(row.names).split('/'));
  const width = records.length / names.length;
  const latest = new Map<string, number>();
  names.forEach((name, index) => latest.set(name, index * width));
  return { records, width, latest };
}

function repack(
  library: Library,
  folder: string,
  algorithm: string,
  rows: Row[],
  { records, width, latest }: Packed,
): void {
  for (const { id } of rows) library.sql('DELETE FROM hashes WHERE id = ?').run(id);
  const kept = Array.from(latest.values(), (at) => records.subarray(at, at + width));
  if (kept.length > 0) insert(library, folder, algorithm, [...latest.keys()], Buffer.concat(kept));
}

/** Forgets a folder's files, all but those in `kept`. */
export function dropHashes(
  library: Library,
  folder: string,
  algorithm: string,
  kept: ReadonlySet<string>,
): void {
  library.db
    .transaction(() => {
      const rows = readRows(library, folder, algorithm);
      const packed = unpack(rows);
      const gone = [...packed.latest.keys()].filter((name) => !kept.has(name));
      for (const name of gone) packed.latest.delete(name);
      if (gone.length > 0 || packed.latest.size === 0) repack(library, folder, algorithm, rows, packed);
    })
    .immediate();
}

/** Gives `take` the first 32 bits of every full hash, and yields after each row. */
export function* eachFullHash(library: Library, take: (start: number) => void): Generator<undefined, void> {
  const after = library.sql<Row>(
    'SELECT id, names, records, checksum FROM hashes WHERE id > ? ORDER BY id LIMIT 1',
  );
  for (let row = after.get(0); row; row = after.get(row.id)) {
    const { records, latest } = unpack([row]);
    for (const at of latest.values()) if (records[at + HAS_FULL]) take(records.readUInt32BE(at + FULL));
    yield;
  }
}

export function openHashCache(
  library: Library,
  writer: { scanId: number; later(write: () => void): void },
  table: FileTable,
  hashes: HashTable,
): HashCache {
  const { algorithm } = hashes;
  const { width, hintsAt, agrees, read, write } = recordsOf(table, hashes);
  const volumes = volumesOf(table);
  writer.later(() => noteVolumes(library, writer.scanId, volumes));

  /** 1 for a file whose name has been met. Rows are read from the last to the first. */
  const answered = new Uint8Array(table.count);
  /** Rows whose every record is that of a file in its place. No moved file's can be among them. */
  const current: number[] = [];
  let taken = 0;
  let unanswered: Uint32Array = new Uint32Array();

  function take(records: Uint16Array, at: number, file: number | undefined): void {
    if (file === undefined || answered[file]) return;
    answered[file] = 1;
    if (!agrees(records, at, file, STAMP_BYTES)) return;
    read(records, at, file);
    taken++;
  }

  /**
   * An unchanged folder lists its files in the order in which they were saved, so a row is first laid against
   * them, which is faster than looking names up. From the first record that does not fit, names are.
   */
  function loadRow(row: Row, files: Uint32Array, byName: () => Map<string, number>): void {
    const names = fromNative(row.names);
    const records = pairsOf(row.records);
    let start = 0;
    let at = 0;
    for (let next = 0; next < files.length && start < names.length; next++) {
      const file = files[next]!;
      const end = hintsAt(records, at, file) ? matchName(table, file, names, start) : -1;
      if (end < 0) continue;
      take(records, at, file);
      start = end + 1;
      at += width;
    }
    if (start >= names.length) return;
    const wanted = byName();
    names
      .slice(start)
      .split('/')
      .forEach((name, index) => take(records, at + index * width, wanted.get(name)));
  }

  function loadFolder(folder: string, runs: Uint32Array[]): void {
    const rows = readRows(library, folder, algorithm);
    const files = runs.length === 1 ? runs[0]! : Uint32Array.from(runs.flatMap((run) => [...run]));
    let index: Map<string, number> | undefined;
    const byName = (): Map<string, number> =>
      (index ??= new Map(Array.from(files, (file) => [nameOf(table, file), file])));
    for (const row of rows.filter(isSound).reverse()) {
      taken = 0;
      loadRow(row, files, byName);
      if (taken * width === row.records.length) current.push(row.id);
    }
    if (rows.length > MOST_ROWS) writer.later(() => repack(library, folder, algorithm, rows, unpack(rows)));
  }

  function saveRun(run: Uint32Array): void {
    const records = Buffer.allocUnsafe(run.length * width).fill(0);
    const view = pairsOf(records);
    const names: string[] = [];
    for (let at = 0; at < run.length; at++) {
      write(view, at * width, run[at]!);
      names.push(nameOf(table, run[at]!));
    }
    insert(library, folderOf(table, run[0]!), algorithm, names, records);
  }

  function formerRecord(path: string, records: Buffer, at: number, file: number): FormerRecord {
    return {
      path,
      ctime: records.readBigInt64LE(at + LASTING_BYTES),
      take: () => read(pairsOf(records), at, file),
      stamp: () => records.subarray(at, at + STAMP_BYTES),
      ends() {
        const from = (start: number): string => records.toString('hex', at + start, at + FULL);
        if (!records[at + HAS_FULL]) return undefined;
        if (records[at + HAS_PARTIAL]) return { extent: 'partial', hex: from(PARTIAL) };
        return records[at + PARTIAL] === HAS_KEY ? { extent: 'ends', hex: from(KEY) } : undefined;
      },
    };
  }

  /** An index by inode would slow every first scan, so the rows that `load` did not use up are searched. */
  async function searchRows(files: number[], control: Control): Promise<Map<number, FormerRecord>> {
    const stamps = pairsOf(table.stamps);
    /** For a key, the last place in `files` that has it; and for a place, the one before with the same key. */
    const last = new Map<number, number>();
    const before = Int32Array.from(files, (file, place) => {
      const key = inodeKey(stamps, file * STAMP_BYTES);
      const earlier = last.get(key) ?? -1;
      // Zero is no inode number, and every file may have it.
      if (key !== 0) last.set(key, place);
      return earlier;
    });
    const found = new Map<number, FormerRecord>();
    const select = library.sql<Row & { folder: string | Buffer }>(
      'SELECT id, folder, names, records, checksum FROM hashes WHERE id = ?',
    );

    function searchRow(id: number): void {
      const row = select.get(id);
      if (!row) return;
      const records = pairsOf(row.records);
      let names: string[] | undefined;
      for (let at = 0; at < row.records.length; at += width)
        for (let place = last.get(inodeKey(records, at)) ?? -1; place >= 0; place = before[place]!) {
          const file = files[place]!;
          if (!agrees(records, at, file, LASTING_BYTES)) continue;
          if (!names && !isSound(row)) return;
          names ??= fromNative(row.names).split('/');
          const path = childPath(fromNative(row.folder), names[at / width]!);
          const record = formerRecord(path, row.records, at, file);
          if (record.ctime >= (found.get(file) ?? record).ctime) found.set(file, record);
        }
    }

    const usedUp = new Set(current);
    const ids = library
      .sql<number>('SELECT id FROM hashes INDEXED BY hashes_by_folder WHERE algorithm = ?')
      .pluck()
      .all(algorithm)
      .filter((id) => !usedUp.has(id))
      .sort((a, b) => b - a);
    const searchSome = library.db.transaction((until: number) => {
      while (ids.length > 0 && performance.now() < until) searchRow(ids.pop()!);
    });
    while (ids.length > 0) {
      searchSome(performance.now() + YIELD_MS);
      await control.yieldOrCancel();
    }
    return found;
  }

  return {
    async load(lists, control) {
      if (!library.sql('SELECT 1 FROM hashes LIMIT 1').get()) return;
      const files = inWalkOrder(table, lists);
      const folders = [...byFolder(table, files)].reverse();
      // One transaction spares locking the database for each folder.
      const loadSome = library.db.transaction((until: number) => {
        for (let next; performance.now() < until && (next = folders.pop());)
          loadFolder(table.folders[next[0]]!, next[1]);
      });
      while (folders.length > 0) {
        loadSome(performance.now() + YIELD_MS);
        await control.yieldOrCancel();
      }
      unanswered = files.filter((file) => !answered[file]);
    },
    async findFormer(isWanted, control) {
      const files = Array.from(unanswered).filter(isWanted);
      return files.length > 0 ? searchRows(files, control) : new Map();
    },
    add(hashed) {
      const files = Uint32Array.from(hashed).sort();
      writer.later(() => byFolder(table, files).forEach((runs) => runs.forEach(saveRun)));
    },
  };
}
