/** Scans for a caller that holds no session. A result is read lazily, so it lasts only as long as `show` runs. */
import { reason } from '../../../../shared/reason.ts';
import type { Scan, ScanOptions, ScanProgress, ScanResult } from '../../../../shared/scan.ts';
import type { Caller, Watcher } from '../../base/control.ts';
import { BadCall, checked } from '../../base/errors.ts';
import type { FoldersResult } from '../../report/folders/report.ts';
import { useSmallCache } from '../../store/database.ts';
import { withLibrary, type Library } from '../../store/library.ts';
import { readResult } from '../../store/scans/results.ts';
import { getScan, latestScan, listScans } from '../../store/scans/scans.ts';
import { startScan } from '../scan/scan.ts';

type Show<Result> = (result: Result) => Promise<void>;

function scanAndShow<Result>(read: (library: Library, scanId: number) => Result | Promise<Result>) {
  return (
    { dataDir, notify }: Caller,
    options: ScanOptions,
    watched: Watcher<ScanProgress>,
    show: Show<Result>,
  ) =>
    withLibrary(dataDir, notify, async (library) => {
      useSmallCache(library);
      const { id } = await watched(async ({ control, onProgress }) => {
        const { finished } = await checked(() => startScan(library, options, control, onProgress));
        return finished;
      });
      await show(await read(library, id));
    });
}

export const scan = scanAndShow<ScanResult>(readResult);

export const scanFolders = scanAndShow<FoldersResult>(async (library, scanId) =>
  (await import('../../report/folders/report.ts')).readFoldersResult(library, scanId),
);

async function setStrictness(
  library: Library,
  scanId: number | undefined,
  strictness: number,
): Promise<void> {
  const { regroup } = await import('../review/marking.ts');
  const { id, options } = scanId === undefined ? latestScan(library) : getScan(library, scanId);
  if (options.match !== 'similar') throw new BadCall(reason('scan-without-look-alikes', { id }));
  if (options.strictness !== strictness) regroup(library, id, strictness);
}

/** An earlier scan, by default the latest. With a strictness, its look-alikes are grouped again first. */
export function readScan(
  { dataDir, notify }: Caller,
  { scanId, strictness }: { scanId?: number; strictness?: number },
  show: Show<ScanResult>,
): Promise<void> {
  return withLibrary(dataDir, notify, async (library) => {
    const { applyCleanups } = await import('../review/apply-cleanups.ts');
    await checked(() => applyCleanups(library, scanId));
    if (strictness !== undefined) await checked(() => setStrictness(library, scanId, strictness));
    await show(await checked(() => readResult(library, scanId)));
  });
}

export function allScans({ dataDir, notify }: Caller): Promise<Scan[]> {
  return withLibrary(dataDir, notify, async (library) => listScans(library));
}
