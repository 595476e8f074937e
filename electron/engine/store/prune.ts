/** Keeps the library from growing without bound. The journal is another file, which this never opens. */
import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { reason } from '../../../shared/reason.ts';
import type { ScanOptions } from '../../../shared/scan.ts';
import type { Control } from '../base/control.ts';
import { Cancelled, errorCode, reasonOf } from '../base/errors.ts';
import { fromNative, lineage, toNative, toStored } from '../base/paths.ts';
import { isFolder } from '../files/roots.ts';
import { isArchiveName } from '../files/sources/archive-names.ts';
import { deviceOf, isSerial, volumeOf, type Volume } from '../system/volumes.ts';
import { dropHashes, eachFullHash, noteVolumes } from './cache/hashes.ts';
import type { Library } from './library.ts';
import { hasSteps } from './review/markings.ts';
import { scanStates } from './scans/scans.ts';

const DUE_MS = 24 * 3600 * 1000;
const DUE_SCANS = 20;
/** What is not done by then goes on after the next scan. */
const BUDGET_MS = 1000;
const YIELD_MS = 20;

type Chore = [name: string, start: (from: number) => Steps];

function choresOf(library: Library, scanId: number): Chore[] {
  return [
    ['scans', () => oldScans(library)],
    ['versions', () => oldFacts(library)],
    ...pointsOf(library, scanId).flatMap((point): Chore[] => [
      [`hashes ${point}`, (from) => vanishedHashes(library, point, from)],
      [`facts ${point}`, (from) => vanishedFacts(library, point, from)],
    ]),
    ['media', (from) => unusedMedia(library, from)],
    ['pages', () => freePages(library)],
  ];
}

/** A chore that is new counts as just done, so a first scan has none to do. */
function dueChores(library: Library, scanId: number, options: ScanOptions): [Chore, from: number][] {
  // Such a scan saves facts, though it opens no hash cache, which would have noted its volumes.
  if (!options.useCache) {
    const volumes = [...options.roots, ...options.protect].flatMap((root) => volumeOf(root) ?? []);
    noteVolumes(library, scanId, volumes);
  }
  return choresOf(library, scanId).flatMap((chore): [Chore, number][] => {
    const name = toStored(chore[0]);
    library.sql('INSERT OR IGNORE INTO chores VALUES (?, ?, ?, 0)').run(name, Date.now(), scanId);
    const from = library
      .sql<number>('SELECT cursor FROM chores WHERE name = ? AND (abs(? - done) >= ? OR ? - scan >= ?)')
      .pluck()
      .get(name, Date.now(), DUE_MS, scanId, DUE_SCANS);
    return from === undefined ? [] : [[chore, from]];
  });
}

/** Call it when a scan has ended. A failure is told, and takes nothing from the scan. */
export async function pruneIfDue(
  library: Library,
  scanId: number,
  options: ScanOptions,
  control: Control,
  budgetMs = BUDGET_MS,
): Promise<void> {
  const deadline = performance.now() + budgetMs;
  let yielded = performance.now();
  try {
    for (const [[name, start], from] of library.db
      .transaction(dueChores)
      .immediate(library, scanId, options)) {
      await control.yieldOrCancel();
      const update = (columns: string, ...values: number[]): unknown =>
        library.sql(`UPDATE chores SET ${columns} WHERE name = ?`).run(...values, toStored(name));
      for (const cursor of start(from)) {
        const now = performance.now();
        if (cursor !== undefined && now >= deadline) return void update('cursor = ?', cursor);
        if (now - yielded < YIELD_MS) continue;
        await control.yieldOrCancel();
        yielded = performance.now();
      }
      update('done = ?, scan = ?, cursor = 0', Date.now(), scanId);
    }
  } catch (error) {
    if (!(error instanceof Cancelled)) library.notify(reason('pruning-failed', { reason: reasonOf(error) }));
  }
}

/** A chore yields between short steps: a number to go on from later, or nothing if it cannot stop there. */
type Steps = Generator<number | undefined, void>;

const SCANS_KEPT = 20;
const MARKED_KEPT_MS = 90 * 24 * 3600 * 1000;
const ROWS = 1000;
const PAGES = 1000;

function* deleteAll(library: Library, source: string, ...values: unknown[]): Steps {
  while (library.sql(source).run(...values).changes > 0) yield 0;
}

const someRows = (table: string, where: string): string =>
  `DELETE FROM ${table} WHERE rowid IN (SELECT rowid FROM ${table} WHERE ${where} LIMIT ${ROWS})`;

/** The values of an indexed column, without reading every row. */
function distinct<Value>(library: Library, table: string, column: string, below: Value): Value[] {
  const after = library.sql<Value | null>(`SELECT min(${column}) FROM ${table} WHERE ${column} > ?`).pluck();
  const values: Value[] = [];
  for (let value = after.get(below); value; value = after.get(value)) values.push(value);
  return values;
}

/** A scan's own row goes first, so that none is ever seen half removed. */
function* oldScans(library: Library): Steps {
  const scans = scanStates(library);
  const latest = scans.find(({ state }) => state === 'done');
  for (const { id, state, started } of scans.slice(SCANS_KEPT)) {
    const isMarked = started > Date.now() - MARKED_KEPT_MS && hasSteps(library, id);
    if (state !== 'running' && id !== latest?.id && !isMarked)
      library.sql('DELETE FROM scans WHERE id = ?').run(id);
  }
  const orphans = (table: string): number[] =>
    distinct(library, table, 'scan', 0).filter(
      (id) => !library.sql('SELECT 1 FROM scans WHERE id = ?').get(id),
    );
  const some = `SELECT id FROM groups WHERE scan = ? ORDER BY id LIMIT ${ROWS}`;
  const dropGroups = library.db.transaction((scan: number) => {
    library.sql(`DELETE FROM files WHERE group_id IN (${some})`).run(scan);
    return library.sql(`DELETE FROM groups WHERE id IN (${some})`).run(scan).changes;
  });
  for (const scan of orphans('groups')) while (dropGroups.immediate(scan) > 0) yield 0;
  for (const scan of orphans('markings')) {
    yield* deleteAll(
      library,
      `DELETE FROM earlier_choices WHERE (marking, id) IN (SELECT marking, id FROM earlier_choices
       WHERE marking IN (SELECT id FROM markings WHERE scan = ?) LIMIT ${ROWS})`,
      scan,
    );
  }
  for (const table of ['markings', 'choices', 'nested', 'clusters', 'skips', 'folder_pairs', 'folder_items'])
    for (const scan of orphans(table)) yield* deleteAll(library, someRows(table, 'scan = ?'), scan);
}

/** A kind is a name and a version. Facts are old once a later version has been written. */
function* oldFacts(library: Library): Steps {
  const kinds = distinct(library, 'facts', 'kind', '').map((kind) => {
    const space = kind.lastIndexOf(' ');
    return { kind, name: kind.slice(0, space), version: Number(kind.slice(space)) };
  });
  for (const { kind, name, version } of kinds) {
    if (kinds.some((other) => other.name === name && other.version > version))
      yield* deleteAll(library, someRows('facts', 'kind = ?'), kind);
  }
}

function* vanishedHashes(library: Library, point: string, from: number): Steps {
  const survivors = openSurvivors(library, point);
  if (!survivors) return;
  const after = library.sql<{ id: number; folder: string | Buffer; algorithm: string }>(
    'SELECT id, folder, algorithm FROM hashes WHERE id > ? ORDER BY id LIMIT 1',
  );
  const seen = new Set<string>();
  for (let row = after.get(from); row; row = after.get(row.id)) {
    const folder = fromNative(row.folder);
    const key = `${row.algorithm} ${folder}`;
    const names = seen.has(key) ? undefined : survivors(folder);
    seen.add(key);
    if (names) dropHashes(library, folder, row.algorithm, names);
    yield row.id;
  }
}

function* vanishedFacts(library: Library, point: string, from: number): Steps {
  const survivors = openSurvivors(library, point);
  if (!survivors) return;
  const after = library.sql<{ id: number; path: string | Buffer }>(
    'SELECT rowid AS id, path FROM facts WHERE rowid > ? ORDER BY rowid LIMIT 1',
  );
  for (let row = after.get(from); row; row = after.get(row.id)) {
    const path = fromNative(row.path);
    if (survivors(dirname(path))?.has(basename(path)) === false)
      library.sql('DELETE FROM facts WHERE rowid = ? AND path = ?').run(row.id, row.path);
    yield row.id;
  }
}

/** Headers are found by a file's hash, so those that no cached file has are of no use. */
function* unusedMedia(library: Library, from: number): Steps {
  // A bit for each 28-bit start of a hash. A chance match only keeps a row.
  const used = new Uint8Array(2 ** 25);
  const note = (start: number): void => void (used[start >>> 7]! |= 1 << ((start >>> 4) & 7));
  yield* eachFullHash(library, note);
  const after = library
    .sql<string>(`SELECT hash FROM media WHERE hash > ? ORDER BY hash LIMIT ${ROWS}`)
    .pluck();
  const startOf = (hash: string): number => parseInt(hash.slice(0, 8), 16);
  const dropUnused = library.db.transaction((hashes: string[]) => {
    for (const hash of hashes) {
      const start = startOf(hash);
      if (!(used[start >>> 7]! & (1 << ((start >>> 4) & 7))))
        library.sql('DELETE FROM media WHERE hash = ?').run(hash);
    }
  });
  for (let last: string | undefined = from.toString(16).padStart(8, '0'); last;) {
    const hashes = after.all(last);
    dropUnused.immediate(hashes);
    if ((last = hashes.at(-1))) yield startOf(last);
  }
}

export function* freePages({ db }: Library): Steps {
  for (let left = db.pragma('freelist_count', { simple: true }) as number; left > 0; left -= PAGES) {
    db.exec(`PRAGMA incremental_vacuum(${PAGES})`);
    yield 0;
  }
  // The file shrinks only when the log is written back.
  db.pragma('wal_checkpoint(PASSIVE)');
}

const MOST_LISTINGS = 100;

/** For a folder, the names that it may still hold; undefined if that cannot be known, as when its drive is away. */
type Survivors = (folder: string) => ReadonlySet<string> | undefined;

/** The mount points that a scan has just read. Only they are sure to be awake and to answer. */
function pointsOf(library: Library, scanId: number): string[] {
  const select = library.sql<string | Buffer>('SELECT DISTINCT point FROM volumes WHERE scan = ?');
  return select.pluck().all(scanId).map(fromNative);
}

function survivorsIn(folder: string, { point, device }: Volume): Set<string> | undefined {
  for (const above of lineage(folder)) {
    try {
      if (deviceOf(above) !== device) return undefined;
      // The facts of members last as long as their archive.
      if (isArchiveName(above) && !isFolder(above)) return undefined;
      const names = readdirSync(toNative(above), 'buffer');
      // An empty folder may be a mount point with nothing on it.
      if (names.length === 0) return undefined;
      return new Set(above === folder ? names.map(fromNative) : []);
    } catch (error) {
      if (above === point || !['ENOENT', 'ENOTDIR'].includes(errorCode(error))) return undefined;
    }
  }
  return undefined;
}

/** Its serial number, or the mark that it got whenever that could not be read. */
const isMarkOf = (volume: Volume, mark: string): boolean =>
  mark === volume.mark || mark === volume.marks.find((other) => !isSerial(other));

/** Answers only for folders of the volume at `point`, and only if no other was ever seen there. */
function openSurvivors(library: Library, point: string): Survivors | undefined {
  const seen = library
    .sql<{ point: string | Buffer; mark: string }>('SELECT point, mark FROM volumes')
    .all()
    .map((row) => ({ ...row, point: fromNative(row.point) }));
  const volume = volumeOf(point);
  if (volume?.point !== point || seen.some((row) => row.point === point && !isMarkOf(volume, row.mark)))
    return undefined;
  const points = new Set(seen.map((row) => row.point));
  const listings = new Map<string, Set<string> | undefined>();
  return (folder) => {
    if (listings.has(folder)) return listings.get(folder);
    if (listings.size === MOST_LISTINGS) listings.clear();
    const isOwn = [...lineage(folder)].find((above) => points.has(above)) === point;
    const names = isOwn ? survivorsIn(folder, volume) : undefined;
    listings.set(folder, names);
    return names;
  };
}
