import type { Command } from 'commander';
import type { BackupResult } from '../../../shared/backup.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Skip } from '../../../shared/scan.ts';
import * as engine from '../../engine/api.ts';
import { BadCall } from '../../engine/base/errors.ts';
import { EXIT_FAILED, tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { callerOf, watcher } from '../job.ts';
import { collect, collectPaths, parsePath } from '../option-values.ts';
import {
  checkOutputFlags,
  formatOf,
  formatOption,
  outputOption,
  print,
  type OutputFlags,
} from '../output.ts';

interface MissingFlags extends OutputFlags {
  in?: string[];
  inCatalog?: string[];
  versions: boolean;
  archives?: boolean;
  cache: boolean;
  copyTo?: string;
}

const HELP = `
Every file counts, media or not. It is backed up if a file outside the source has the same bytes, under any name.
Exit status 0 means that all of the source was examined and nothing was missing.

Examples:
  twinsift missing /media/card --in ~/Pictures
  twinsift missing /media/card --in ~/Pictures --in-catalog NAS --output missing.html
  twinsift missing /media/card --in ~/Pictures --copy-to ~/Pictures/Imported`;

async function check(sources: string[], flags: MissingFlags, command: Command): Promise<BackupResult> {
  const { in: backups = [], inCatalog: catalogs = [], versions, archives, copyTo } = flags;
  if (backups.length + catalogs.length === 0) throw new BadCall(reason('backup-not-named'));
  await checkOutputFlags(flags);
  return engine.checkBackup(
    callerOf(command),
    { sources, backups, catalogs, versions, archives, copyTo, useCache: flags.cache },
    watcher(reason('check-stopped')),
  );
}

const refusalText = ({ path, reason: why }: Skip): Reason => reason('file-not-copied', { path, reason: why });

/** Returns what to tell the user. */
async function copy(result: BackupResult, folder: string, command: Command): Promise<Reason[]> {
  const { copied, bytes, refused } = await watcher(reason('copying-stopped'))(async (watch) => {
    const outcome = await engine.copyMissing(callerOf(command), result, folder, watch);
    // No report follows Ctrl-C.
    if (outcome.cancelled) outcome.refused.forEach((skip) => tell(refusalText(skip)));
    return outcome;
  });
  return [
    ...refused.map(refusalText),
    reason('copied-and-verified', { copied, bytes, folder, refused: refused.length }),
  ];
}

async function report(result: BackupResult, flags: MissingFlags): Promise<void> {
  const format = formatOf(flags);
  await interruptible(reason('missing-report-stopped'), async (signal) =>
    print(await engine.missingReport(result, format, { signal, warn: tell }), flags, signal),
  );
  // An empty list must not pass for "all is well".
  const isSaved = flags.output !== undefined && flags.output !== '-';
  if (isSaved && process.stderr.isTTY) tell(await engine.missingVerdict(result.summary));
  if (isSaved || format === 'csv' || format === 'fdupes')
    for (const caveat of await engine.missingCaveats(result)) tell(caveat);
}

export function addMissing(program: Command): void {
  program
    .command('missing')
    .description('list the files that have no copy in a backup')
    .argument('<path...>', 'the folders or files that should be backed up', collectPaths)
    .option('--in <path>', 'a backup to look in (repeatable)', collectPaths)
    .option('--in-catalog <name>', 'a catalog to look in (repeatable)', collect)
    .addOption(formatOption())
    .addOption(outputOption())
    .option('--copy-to <dir>', 'copy the missing files there, verified, never overwriting', parsePath)
    .option('--archives', 'look inside ZIP, tar and tgz archives, in the source and the backup')
    .option('--no-versions', 'do not look for retagged, smaller or edited versions, which takes longer')
    .option('--no-cache', 'read files again, even if they have not changed')
    .addHelpText('after', HELP)
    .action(async (sources: string[], flags: MissingFlags, command: Command) => {
      const result = await check(sources, flags, command);
      // Before the report: a reader that leaves early, as `head` does, must not turn this into success.
      if (result.summary.missing + result.summary.unknown > 0) process.exitCode = EXIT_FAILED;
      const told = flags.copyTo && result.missing.length > 0 ? await copy(result, flags.copyTo, command) : [];
      await report(result, flags).finally(() => told.forEach((line) => tell(line)));
    });
}
