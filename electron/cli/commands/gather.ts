import { Option, type Command } from 'commander';
import { DEFAULT_LAYOUT, type GatherResult } from '../../../shared/gather.ts';
import { reason } from '../../../shared/reason.ts';
import { MATCH_LEVELS, type MatchLevel } from '../../../shared/scan.ts';
import * as engine from '../../engine/api.ts';
import { confirm, requireTerminal } from '../confirm.ts';
import { EXIT_FAILED, tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { callerOf, watcher } from '../job.ts';
import { collect, collectPaths, parsePath, usedByOption } from '../option-values.ts';
import {
  checkOutputFlags,
  formatOf,
  formatOption,
  outputOption,
  print,
  type OutputFlags,
} from '../output.ts';

interface GatherFlags extends OutputFlags {
  into: string;
  layout: string;
  match: MatchLevel;
  exclude?: string[];
  usedBy?: string[];
  cache: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

const HELP = `
The sources are only read, and nothing in the library is overwritten or moved. ZIP and tar archives are read in place.
A layout ends in {name}, and may use {year}, {month}, {day}, {album}, {folder}, {camera} and {artist}.

Examples:
  twinsift gather /mnt/old-drive takeout-*.zip --into ~/Pictures --dry-run
  twinsift gather /media/card --into ~/Pictures --layout '{year}/{year}-{month}-{day}/{name}'
  twinsift undo`;

async function report(result: GatherResult, flags: GatherFlags): Promise<void> {
  // Before the report: a reader that leaves early, as `head` does, must not turn this into success.
  if (result.summary.failed > 0) process.exitCode = EXIT_FAILED;
  await interruptible(reason('gather.report-stopped'), async (signal) =>
    print(await engine.gatherReport(result, formatOf(flags), { signal, warn: tell }), flags, signal),
  );
}

async function gather(sources: string[], flags: GatherFlags, command: Command): Promise<void> {
  const { into, layout, match, exclude = [], usedBy, dryRun, yes } = flags;
  if (!dryRun && !yes) requireTerminal();
  await checkOutputFlags(flags);
  const { preview, run } = await engine.planGathering(
    callerOf(command),
    { sources, into, layout, match, exclude, usedBy, useCache: flags.cache },
    watcher(reason('plan-stopped')),
  );
  const { message } = await import('../../../shared/messages/message.ts');
  if (dryRun) {
    await report(preview, flags);
    return formatOf(flags) === 'text' && !flags.output
      ? print([`\n${message('terminal.dry-run')}\n`])
      : undefined;
  }
  if (!yes && preview.summary.bytesNeeded > 0)
    await confirm(`\n${message('gather.question')}`, await engine.gatherReport(preview, 'text'));
  await report(await watcher(reason('gather.stopped'))(run), flags);
}

export function addGather(program: Command): void {
  program
    .command('gather')
    .description('copy the best of every photo, film and song into one library, once')
    .argument('<source...>', 'folders, cards and archives', collectPaths)
    .requiredOption('--into <dir>', 'the library', parsePath)
    .option('--layout <pattern>', 'where a file goes in the library', DEFAULT_LAYOUT)
    .addOption(
      new Option('--match <level>', 'which copies are left out').choices(MATCH_LEVELS).default('similar'),
    )
    .option('--exclude <glob>', 'leave out matching files and folders (repeatable)', collect)
    .addOption(usedByOption())
    .option('-n, --dry-run', 'show the plan and change nothing')
    .option('-y, --yes', 'go ahead without asking')
    .addOption(formatOption())
    .addOption(outputOption())
    .option('--no-cache', 'read files again, even if they have not changed')
    .addHelpText('after', HELP)
    .action(gather);
}
