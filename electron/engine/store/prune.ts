/** Keeps the library from growing without bound. The journal is another file, which this never opens. */
import type { ScanOptions } from '../../../shared/scan.ts';
import type { Control } from '../base/control.ts';
import { Cancelled, sentenceOf } from '../base/errors.ts';
import { toStored } from '../base/paths.ts';
import { volumeOf } from '../system/volumes.ts';
import { noteVolumes } from './cache/hashes.ts';
import type { Library } from './library.ts';
import * as Chores from './prune-steps.ts';

const DUE_MS = 24 * 3600 * 1000;
const DUE_SCANS = 20;
/** What is not done by then goes on after the next scan. */
const BUDGET_MS = 1000;
const YIELD_MS = 20;

type Chore = [name: string, start: (chores: typeof Chores, from: number) => Chores.Steps];

function choresOf(library: Library, scanId: number): Chore[] {
  return [
    ['scans', (chores) => chores.oldScans(library)],
    ['versions', (chores) => chores.oldFacts(library)],
    ...Chores.pointsOf(library, scanId).flatMap((point): Chore[] => [
      [`hashes ${point}`, (chores, from) => chores.vanishedHashes(library, point, from)],
      [`facts ${point}`, (chores, from) => chores.vanishedFacts(library, point, from)],
    ]),
    ['media', (chores, from) => chores.unusedMedia(library, from)],
    ['pages', (chores) => chores.freePages(library)],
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
      for (const cursor of start(Chores, from)) {
        const now = performance.now();
        if (cursor !== undefined && now >= deadline) return void update('cursor = ?', cursor);
        if (now - yielded < YIELD_MS) continue;
        await control.yieldOrCancel();
        yielded = performance.now();
      }
      update('done = ?, scan = ?, cursor = 0', Date.now(), scanId);
    }
  } catch (error) {
    if (!(error instanceof Cancelled))
      library.notify(`Old scans could not be cleared from the database: ${sentenceOf(error)}`);
  }
}
