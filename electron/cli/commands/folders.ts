import { Option, type Command } from 'commander';
import { reason } from '../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS, HASH_ALGORITHMS, type HashAlgorithm } from '../../../shared/scan.ts';
import * as engine from '../../engine/api.ts';
import { tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { callerOf, watcher } from '../job.ts';
import { collect, collectPaths } from '../option-values.ts';
import {
  checkOutputFlags,
  formatOf,
  formatOption,
  outputOption,
  print,
  tellSkipped,
  type OutputFlags,
} from '../output.ts';

interface FoldersFlags extends OutputFlags {
  exclude?: string[];
  protect?: string[];
  hash: HashAlgorithm;
  cache: boolean;
}

const STOPPED = reason('folders-stopped');

const HELP = `
Every file counts, whatever its name or place, apart from litter such as .DS_Store and Thumbs.db.
A folder in which anything was skipped or excluded is never called identical or contained.

Examples:
  twinsift folders "/mnt/Old laptop" /mnt/Archive
  twinsift folders ~/Pictures --output folders.html

It only reads. It never changes or removes a file.`;

export function addFolders(program: Command): void {
  program
    .command('folders')
    .description('find folders that are identical, contained in another, or overlapping')
    .argument('<path...>', 'folders to compare, with all that is in them', collectPaths)
    .addOption(formatOption())
    .addOption(outputOption())
    .option('--exclude <glob>', 'leave out matching files and folders (repeatable)', collect)
    .option('--protect <dir>', 'compare this folder too, as one to keep (repeatable)', collectPaths)
    .addOption(
      new Option('--hash <name>', 'the full hash')
        .choices(HASH_ALGORITHMS)
        .default(DEFAULT_SCAN_OPTIONS.hash),
    )
    .option('--no-cache', 'read files again, even if they have not changed')
    .addHelpText('after', HELP)
    .action(async (roots: string[], flags: FoldersFlags, command: Command) => {
      const { exclude = [], protect = [], hash, cache: useCache } = flags;
      const options = { ...DEFAULT_SCAN_OPTIONS, roots, exclude, protect, hash, useCache, folders: true };
      const format = formatOf(flags);
      await checkOutputFlags(flags);
      await engine.scanFolders(callerOf(command), options, watcher(STOPPED), async (result) => {
        await interruptible(STOPPED, async (signal) =>
          print(await engine.foldersReport(result, format, { signal, warn: tell }), flags, signal),
        );
        tellSkipped(result.scan, format);
      });
    });
}
