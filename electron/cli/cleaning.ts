/** `twinsift clean`: read the report, plan, ask, act, and say what happened. */
import type { Command } from 'commander';
import { actionPhrase } from '../../shared/clean-wording.ts';
import type { Action, Cleanup } from '../../shared/clean.ts';
import { message } from '../../shared/messages/message.ts';
import { reason } from '../../shared/reason.ts';
import type { Skip } from '../../shared/scan.ts';
import * as engine from '../engine/api.ts';
import { BadCall } from '../engine/base/errors.ts';
import { cleanupFields, cleanupText, planText, warningsText } from './clean-text.ts';
import { confirm, requireTerminal } from './confirm.ts';
import { EXIT_FAILED } from './exit.ts';
import { interruptible } from './interrupt.ts';
import { callerOf, watcher, withProgress } from './job.ts';
import { print, type PlainFormat } from './output.ts';

export interface CleanFlags {
  action: Action;
  format: PlainFormat;
  dryRun?: boolean;
  yes?: boolean;
  removeEmptyFolders?: boolean;
  merge: boolean;
  protect?: string[];
}

export async function clean(source: string, flags: CleanFlags, command: Command): Promise<void> {
  const { action, format, dryRun = false, yes, removeEmptyFolders = false, protect = [] } = flags;
  if (!dryRun && !yes) {
    if (source === '-') throw new BadCall(reason('standard-input-needs-yes'));
    requireTerminal();
  }
  const caller = callerOf(command);
  const read = await engine.readMarks(caller, source);
  const marks = { ...read, protect: [...read.protect, ...protect] };
  const { plan, files } = await watcher(reason('plan-stopped'))((watch) =>
    engine.plan(
      { ...caller, ...watch },
      marks,
      { action, removeEmptyFolders, ...(!flags.merge && { noMerge: true }) },
      { dryRun },
    ),
  );
  const json = (cleanup: Cleanup | null, refused: Skip[]): Promise<string> =>
    engine.cleanupJson({
      dryRun,
      plan: plan.summary,
      files,
      refused,
      cleanup: cleanup && cleanupFields(cleanup),
    });
  const shown = (): string => planText(plan.summary, files, plan.refused);

  if (dryRun || plan.summary.files === 0) {
    if (plan.refused.length > 0) process.exitCode = EXIT_FAILED;
    if (format === 'json') return print([await json(null, plan.refused)]);
    return print([shown(), dryRun ? `${message('terminal.dry-run')}\n` : '']);
  }
  if (!yes) {
    await confirm(`${actionPhrase(action, plan.summary.files)}?`, [shown()]);
  } else if (format === 'text' && plan.summary.warnings.length > 0) {
    await print([warningsText(plan.summary, files), '\n']);
  }
  await interruptible(reason('cleanup-stopped'), async (signal) => {
    const { cleanup, refused } = await withProgress(signal, (watch) =>
      engine.clean({ ...caller, ...watch }, plan),
    );
    if (refused.length > 0 || cleanup.state !== 'done') process.exitCode = EXIT_FAILED;
    await print([format === 'json' ? await json(cleanup, refused) : cleanupText(cleanup, refused)]);
  });
}
