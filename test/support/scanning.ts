import { expect, onTestFinished } from 'vitest';
import { createControl } from '../../electron/engine/base/control.ts';
import { applyCleanups } from '../../electron/engine/jobs/review/apply-cleanups.ts';
import { startScan } from '../../electron/engine/jobs/scan/scan.ts';
import { openLibrary } from '../../electron/engine/store/library.ts';
import { listGroups, searchGroups, sortGroups } from '../../electron/engine/store/scans/queries.ts';
import { readResult } from '../../electron/engine/store/scans/results.ts';
import { DEFAULT_SCAN_OPTIONS, type ScanOptions } from '../../shared/scan.ts';
import { scratch } from './scratch.ts';
import { nameBelow } from './slashes.ts';
import { worded } from './worded.ts';

/** Groups as sorted lists of paths below `root`, to compare whatever the order. */
export function namesOf(root: string, groups: { files: { path: string }[] }[]): string[][] {
  return groups.map(({ files }) => files.map(({ path }) => nameBelow(root, path)).sort()).sort();
}

/** The ids of the groups that a query lists, in its order. */
export const matchingGroups = (library, query) =>
  sortGroups(library, listGroups(library, query).filter(searchGroups(library, query)), query.sort);

/** The engine in this process, on a scratch folder and a library that all its scans share. */
export function openEngine(root = scratch(), dataDir = scratch()) {
  const notices: string[] = [];
  const library = openLibrary(dataDir, (notice) => notices.push(notice));
  onTestFinished(() => library.close());

  function start(options: Partial<ScanOptions> = {}, onProgress: Parameters<typeof startScan>[3] = () => {}) {
    const control = createControl();
    return {
      control,
      ...startScan(library, { ...DEFAULT_SCAN_OPTIONS, roots: [root], ...options }, control, onProgress),
    };
  }

  function read(scanId: number) {
    applyCleanups(library, scanId);
    const result = readResult(library, scanId);
    const groups = worded([...result.groups()]);
    // So whatever a test has marked or removed also checks the short way of reading a report.
    expect([...result.paths()]).toEqual(
      groups.map(({ match, files }) => ({ match, paths: files.map(({ path }) => path) })),
    );
    const skips = Object.fromEntries(
      worded([...result.skips()]).map(({ path, reason }) => [nameBelow(root, path), reason]),
    );
    return { ...worded(result.scan), groups, names: namesOf(root, groups), skips };
  }

  const scan = async (options: Partial<ScanOptions> = {}) => read((await start(options).finished).id);
  return { root, dataDir, library, notices, start, read, scan };
}
