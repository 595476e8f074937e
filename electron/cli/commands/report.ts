import type { Command } from 'commander';
import type { Library } from '../../engine/store/library.ts';
import { BadCall, checked } from '../exit.ts';
import { inLibrary } from '../library.ts';
import { parseScanId } from '../option-values.ts';
import {
  checkOutputFlags,
  formatOf,
  formatOption,
  outputOption,
  print,
  printReport,
  type OutputFlags,
} from '../output.ts';
import { STRICTNESS_HELP, strictnessOf, strictnessOption } from '../strictness.ts';

interface ReportFlags extends OutputFlags {
  list?: boolean;
  strictness?: string;
}

const HELP = `${STRICTNESS_HELP}
Examples:
  twinsift report
  twinsift report --list
  twinsift report 3 --output duplicates.csv
  twinsift report --strictness loose --output look-alikes.html
  twinsift report --format json | jq -r '.groups[].files[] | select(.keep | not).path'`;

async function printScans(command: Command, flags: OutputFlags): Promise<void> {
  const format = formatOf(flags);
  if (format !== 'text' && format !== 'json') throw new BadCall('--list comes as text or json');
  const { listScans } = await import('../../engine/store/scans/scans.ts');
  const { scansAsJson, scansAsText } = await import('../scan-list.ts');
  const scans = await inLibrary(command, async (library) => listScans(library));
  await print([format === 'json' ? scansAsJson(scans) : scansAsText(scans)], flags);
}

async function regroupScan(library: Library, scanId: number | undefined, level: string): Promise<void> {
  const { getScan, latestScan } = await import('../../engine/store/scans/scans.ts');
  const { regroup } = await import('../../engine/jobs/review/regroup.ts');
  const { id, options } = await checked(() =>
    scanId === undefined ? latestScan(library) : getScan(library, scanId),
  );
  if (options.match !== 'similar')
    throw new BadCall(`scan ${id} did not look for look-alikes; scan again with --match similar`);
  if (options.strictness !== strictnessOf(level))
    await checked(() => regroup(library, id, strictnessOf(level)));
}

export function addReport(program: Command): void {
  program
    .command('report')
    .description('show or save an earlier scan, without scanning again')
    .argument('[scan]', "the scan's number (default: the latest)", parseScanId)
    .addOption(formatOption())
    .addOption(outputOption())
    .addOption(
      strictnessOption(
        'group the look-alikes again, without reading a file; the scan keeps this setting',
      ).conflicts('list'),
    )
    .option('--list', 'list the earlier scans')
    .addHelpText('after', HELP)
    .action(async (scanId: number | undefined, flags: ReportFlags, command: Command) => {
      if (flags.list && scanId !== undefined) throw new BadCall("give either --list or a scan's number");
      await checkOutputFlags(flags);
      if (flags.list) return printScans(command, flags);
      const { readResult } = await import('../../engine/store/scans/results.ts');
      await inLibrary(command, async (library) => {
        if (flags.strictness) await regroupScan(library, scanId, flags.strictness);
        await printReport(await checked(() => readResult(library, scanId)), flags);
      });
    });
}
