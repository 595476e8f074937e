import { Option, type Command } from 'commander';
import type { CheckResult } from '../../../shared/check.ts';
import { reason } from '../../../shared/reason.ts';
import * as engine from '../../engine/api.ts';
import { confirm, requireTerminal } from '../confirm.ts';
import { EXIT_FAILED, tell } from '../exit.ts';
import { interruptible } from '../interrupt.ts';
import { callerOf, watcher } from '../job.ts';
import { collect, collectPaths, collectProtected } from '../option-values.ts';
import {
  checkOutputFlags,
  formatOf,
  formatOption,
  outputOption,
  print,
  type OutputFlags,
} from '../output.ts';

interface CheckFlags extends OutputFlags {
  in?: string[];
  protect?: string[];
  exclude?: string[];
  accept?: string[];
  repair?: boolean;
  decode?: boolean;
  restart?: boolean;
  standIns: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

const HELP = `
Each file's hash is remembered, so the next check also finds what has changed silently. After Ctrl-C, the same
command goes on where it stopped. The status is 1 while any damaged file is left.

Examples:
  twinsift check ~/Pictures
  twinsift check ~/Pictures --in /mnt/backup --in takeout.zip --repair
  twinsift check ~/Music --accept ~/Music/retagged`;

async function report(result: CheckResult, flags: CheckFlags): Promise<void> {
  // Before the report: a reader that leaves early, as `head` does, must not turn this into success.
  if (result.summary.damaged > result.summary.repaired) process.exitCode = EXIT_FAILED;
  await interruptible(reason('check.report-stopped'), async (signal) =>
    print(await engine.checkReport(result, formatOf(flags), { signal, warn: tell }), flags, signal),
  );
}

async function check(paths: string[], flags: CheckFlags, command: Command): Promise<void> {
  const {
    in: sources = [],
    protect = [],
    exclude = [],
    accept = [],
    decode = false,
    restart = false,
    standIns,
    dryRun,
    yes,
  } = flags;
  const repairs = flags.repair && !dryRun;
  if (repairs && !yes) requireTerminal();
  await checkOutputFlags(flags);
  const { result, repair } = await engine.checkForDamage(
    callerOf(command),
    { paths, sources, protect, exclude, accept, decode, restart, standIns },
    watcher(reason('check.stopped')),
  );
  const count = result.summary.repairable;
  const { message } = await import('../../../shared/messages/message.ts');
  if (!repairs || count === 0) {
    await report(result, flags);
    const next = dryRun
      ? [message('check.plan', { count }), message('terminal.dry-run')]
      : [message('check.how-to-repair')];
    return count > 0 && formatOf(flags) === 'text' && !flags.output
      ? print([`\n${next.join('\n')}\n`])
      : undefined;
  }
  if (!yes)
    await confirm(
      `\n${message('check.plan', { count })}\n${message('check.question')}`,
      await engine.checkReport(result, 'text'),
    );
  await report(await watcher(reason('repair.stopped'))(repair), flags);
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('find damaged photos, films and songs, and repair them from their copies')
    .argument('<path...>', 'folders and files to check', collectPaths)
    .option('--in <path>', 'also look for good copies in this folder or archive (repeatable)', collectPaths)
    .option('--repair', 'put good copies in place, and the damaged files in the quarantine')
    .addOption(
      new Option('--accept <path>', 'the silent changes of this file or folder were meant (repeatable)')
        .argParser(collectPaths)
        .conflicts('dryRun'),
    )
    .option('--decode', 'also decode video and sound with ffmpeg (slow)')
    .option('--protect <dir>', 'repair nothing in this folder (repeatable)', collectProtected)
    .option('--exclude <glob>', 'leave out matching files and folders (repeatable)', collect)
    .option('--no-stand-ins', 'do not look for look-alikes of files that have no good copy')
    .option('--restart', 'read everything, even if the last check was stopped half way')
    .option('-n, --dry-run', 'show the plan and change nothing')
    .option('-y, --yes', 'go ahead without asking')
    .addOption(formatOption())
    .addOption(outputOption())
    .addHelpText('after', HELP)
    .action(check);
}
