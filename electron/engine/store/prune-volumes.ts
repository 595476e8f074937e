/** Tells a file that is gone from one whose drive is away. When in doubt, it is not gone. */
import { readdirSync } from 'node:fs';
import { errorCode } from '../errors.ts';
import { fromNative, toNative, toStored } from '../platform/native-path.ts';
import { isWithin, lineage } from '../platform/paths.ts';
import { deviceOf, isSerial, volumeOf, type Volume } from '../platform/volumes.ts';
import { folderOf, type FileTable } from '../walk/file-table.ts';
import type { Library } from './library.ts';

const MOST_LISTINGS = 100;

/** For a folder, the names that it may still hold; undefined if that cannot be known. */
export type Survivors = (folder: string) => ReadonlySet<string> | undefined;

export function volumesOf(table: FileTable): Volume[] {
  const volumes: Volume[] = [];
  // Folders are numbered in the order of their first files.
  for (let index = 0, file = 0; index < table.folders.length; index++) {
    file = table.folderOf.indexOf(index, file);
    const folder = folderOf(table, file);
    const device = BigInt.asUintN(64, table.devices[file]!);
    if (volumes.some((known) => known.device === device && isWithin(folder, known.point))) continue;
    const volume = volumeOf(folder);
    // Under the file's own number, which an overlay does not share with its folder.
    if (volume) volumes.push({ ...volume, device });
  }
  return volumes;
}

/** Remembers which volumes a scan cached files of. */
export function noteVolumes(library: Library, scanId: number, volumes: Volume[]): void {
  for (const { point, mark } of volumes)
    library.sql('INSERT OR REPLACE INTO volumes VALUES (?, ?, ?)').run(toStored(point), mark, scanId);
}

/** The mount points that a scan has just read. Only they are sure to be awake and to answer. */
export function pointsOf(library: Library, scanId: number): string[] {
  const select = library.sql<string | Buffer>('SELECT DISTINCT point FROM volumes WHERE scan = ?');
  return select.pluck().all(scanId).map(fromNative);
}

function survivorsIn(folder: string, { point, device }: Volume): Set<string> | undefined {
  for (const above of lineage(folder)) {
    try {
      if (deviceOf(above) !== device) return undefined;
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
export function openSurvivors(library: Library, point: string): Survivors | undefined {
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
