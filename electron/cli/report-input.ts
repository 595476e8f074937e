import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Marks } from '../../shared/clean.ts';
import { countOf } from '../../shared/format.ts';
import { sentenceOf } from '../engine/base/errors.ts';
import { commonFolder, readBounded, readReport, readReportFile } from '../engine/report/read/report.ts';
import type { ReadReport } from '../engine/report/read/values.ts';
import { LIBRARY_FILE } from '../engine/store/library.ts';
import { scannedFolders } from '../engine/store/scans/scans.ts';
import { BadCall, tell } from './exit.ts';
import { dataDirOf, inLibrary } from './library.ts';

async function load(source: string): Promise<ReadReport> {
  try {
    return await readReport(await (source === '-' ? readBounded(process.stdin) : readReportFile(source)));
  } catch (error) {
    throw new BadCall(`cannot use ${source === '-' ? 'standard input' : source}: ${sentenceOf(error)}`);
  }
}

/** The marks of the report in a file, or on standard input for `-`. */
export async function readMarks(source: string, command: Command): Promise<Marks> {
  const { format, roots, protect, groups, undecided } = await load(source);
  if (undecided > 0) tell(`keeping ${countOf(undecided, 'file')} whose "keep" is blank or missing`);
  if (roots.length > 0) return { roots, protect, groups };

  const paths = groups.flatMap(({ files }) => files.map(({ path }) => path));
  const mayBeStored = format === 'csv' && existsSync(join(dataDirOf(command), LIBRARY_FILE));
  const scanned =
    mayBeStored && (await inLibrary(command, async (library) => scannedFolders(library, paths)));
  if (scanned) return { ...scanned, groups };
  const common = commonFolder(paths);
  return { roots: common ? [common] : [], protect, groups };
}
