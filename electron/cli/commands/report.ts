import type { Command } from 'commander';
import { reason } from '../../../shared/reason.ts';
import * as engine from '../../engine/api.ts';
import { BadCall } from '../../engine/base/errors.ts';
import { callerOf } from '../job.ts';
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
  if (format !== 'text' && format !== 'json') throw new BadCall(reason('list-format-unfit'));
  await print([await engine.scanList(await engine.listScans(callerOf(command)), format)], flags);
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
      if (flags.list && scanId !== undefined) throw new BadCall(reason('list-or-scan'));
      await checkOutputFlags(flags);
      if (flags.list) return printScans(command, flags);
      const strictness = flags.strictness ? strictnessOf(flags.strictness) : undefined;
      await engine.readScan(callerOf(command), { scanId, strictness }, (result) =>
        printReport(result, flags),
      );
    });
}
