/** The marks of a saved report, as the input of a clean-up. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Marks } from '../../../../shared/clean.ts';
import { reason } from '../../../../shared/reason.ts';
import { reasonOf } from '../../base/errors.ts';
import { BadCall, type Caller } from '../../base/request.ts';
import { commonFolder, readBounded, readReport, readReportFile } from '../../report/read/report.ts';
import type { ReadReport } from '../../report/read/values.ts';
import { LIBRARY_FILE, withLibrary } from '../../store/library.ts';
import { scannedFolders } from '../../store/scans/scans.ts';

async function load(source: string): Promise<ReadReport> {
  try {
    return await readReport(await (source === '-' ? readBounded(process.stdin) : readReportFile(source)));
  } catch (error) {
    throw new BadCall(
      source === '-'
        ? reason('cannot-use-standard-input', { reason: reasonOf(error) })
        : reason('cannot-use-report', { source, reason: reasonOf(error) }),
    );
  }
}

/** `source` is a file, or `-` for standard input. */
export async function marksOfReport({ dataDir, notify }: Caller, source: string): Promise<Marks> {
  const { format, roots, protect, groups, undecided } = await load(source);
  if (undecided > 0) notify(reason('report-undecided', { count: undecided }));
  if (roots.length > 0) return { roots, protect, groups };

  const paths = groups.flatMap(({ files }) => files.map(({ path }) => path));
  const mayBeStored = format === 'csv' && existsSync(join(dataDir, LIBRARY_FILE));
  const scanned =
    mayBeStored && (await withLibrary(dataDir, notify, async (library) => scannedFolders(library, paths)));
  if (scanned) return { ...scanned, groups };
  const common = commonFolder(paths);
  return { roots: common ? [common] : [], protect, groups };
}
