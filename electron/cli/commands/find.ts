import type { Command } from 'commander';
import { reason } from '../../../shared/reason.ts';
import * as engine from '../../engine/api.ts';
import { EXIT_FAILED, tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { callerOf, watcher } from '../job.ts';
import { collect, collectPaths } from '../option-values.ts';
import {
  checkOutputFlags,
  formatOf,
  formatOption,
  outputOption,
  print,
  type OutputFlags,
} from '../output.ts';

interface FindFlags extends OutputFlags {
  in: string[];
  exclude?: string[];
  archives?: boolean;
  cache: boolean;
}

const HELP = `
A file may be a photo, a screenshot or a crop of one, a film or a song. Its copies are listed with the best first.
Exit status 0 means that every file has a match.

Examples:
  twinsift find screenshot.png --in ~/Pictures
  twinsift find ~/Downloads/*.jpg --in ~/Pictures --in takeout.zip --format json`;

async function find(files: string[], flags: FindFlags, command: Command): Promise<void> {
  const { in: places, exclude = [], archives = false, cache: useCache } = flags;
  await checkOutputFlags(flags);
  const options = { places, exclude, archives, useCache };
  const result = await engine.find(callerOf(command), files, options, watcher(reason('find.stopped')));
  // Before the report: a reader that leaves early, as `head` does, must not turn this into success.
  if (result.files.some(({ matches }) => matches.length === 0)) process.exitCode = EXIT_FAILED;
  await interruptible(reason('missing-report-stopped'), async (signal) =>
    print(await engine.findReport(result, formatOf(flags), { signal, warn: tell }), flags, signal),
  );
}

export function addFind(program: Command): void {
  program
    .command('find')
    .description('say where a picture, film or song is, and which copy is best')
    .argument('<file...>', 'the files to look for', collectPaths)
    .requiredOption('--in <path>', 'a folder or an archive to look in (repeatable)', collectPaths)
    .option('--exclude <glob>', 'leave out matching files and folders (repeatable)', collect)
    .option('--archives', 'also look inside the ZIP, tar and tgz archives in those folders')
    .addOption(formatOption())
    .addOption(outputOption())
    .option('--no-cache', 'read files again, even if they have not changed')
    .addHelpText('after', HELP)
    .action(find);
}
