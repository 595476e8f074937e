/** `twinsift clean`: read the report, plan, ask, act, and say what happened. */
import { basename } from 'node:path';
import type { Command } from 'commander';
import { actionPhrase } from '../../shared/clean-wording.ts';
import type { Action, Cleanup, Entry } from '../../shared/clean.ts';
import { word } from '../../shared/reason.ts';
import type { Skip } from '../../shared/scan.ts';
import { plannedFiles, type Plan } from '../engine/change/plan.ts';
import { listEntries } from '../engine/store/journal/history.ts';
import type { Journal } from '../engine/store/journal/journal.ts';
import { runJob } from './clean-job.ts';
import { asJson, cleanupFields } from './clean-json.ts';
import { cleanupText, planText, warningsText } from './clean-text.ts';
import { confirm, requireTerminal } from './confirm.ts';
import { BadCall, EXIT_FAILED } from './exit.ts';
import { interruptible } from './interrupt.ts';
import { fromJournal } from './journal.ts';
import { print, type PlainFormat } from './output.ts';
import { readMarks } from './report-input.ts';

export interface CleanFlags {
  action: Action;
  format: PlainFormat;
  dryRun?: boolean;
  yes?: boolean;
  removeEmptyFolders?: boolean;
  protect?: string[];
}

function resultJson(plan: Plan, flags: CleanFlags, cleanup: Cleanup | null, refused: Skip[]): string {
  return asJson({
    dryRun: flags.dryRun ?? false,
    plan: plan.summary,
    files: plannedFiles(plan),
    refused,
    cleanup: cleanup && cleanupFields(cleanup),
  });
}

/** All that was marked or planned and not done, with its cause. */
async function refusalsOf(command: Command, plan: Plan, cleanup: Cleanup): Promise<Skip[]> {
  const { id, state, error, files, refused, movedKeepers = 0 } = cleanup;
  const isComplete = files === plan.summary.files && movedKeepers === plan.summary.moves;
  const read = (journal: Journal): Entry[] => listEntries(journal, id, 0, isComplete ? refused : -1).rows;
  const entries = isComplete && refused === 0 ? [] : ((await fromJournal(command, read)) ?? []);
  const cause =
    error ?? (state === 'cancelled' ? 'the clean-up was cancelled' : 'the drive did not confirm it');
  const left = entries
    .filter((entry) => entry.state === 'refused' || entry.state === 'pending')
    .map(({ path, reason }) => ({ path, reason: reason ?? cause }));
  if (isComplete) return left;
  const byPath = new Map(entries.map((entry) => [entry.path, entry]));
  for (const { path, keeper, keeperMovesTo } of plannedFiles(plan)) {
    const entry = byPath.get(path);
    if (!entry) left.push({ path, reason: cause });
    else if (keeperMovesTo && entry.state === 'done' && !entry.keeperMovedTo && !byPath.has(keeper))
      left.push({ path: keeper, reason: `it was to take the place of ${basename(path)}: ${word(cause)}` });
  }
  return left;
}

export async function clean(source: string, flags: CleanFlags, command: Command): Promise<void> {
  const { action, format, dryRun, yes, removeEmptyFolders = false, protect = [] } = flags;
  if (!dryRun && !yes) {
    if (source === '-') throw new BadCall('a report on standard input needs --yes or --dry-run');
    requireTerminal();
  }
  const read = await readMarks(source, command);
  const marks = { ...read, protect: [...read.protect, ...protect] };
  const plan = await interruptible('stopped; nothing was changed', (signal) =>
    runJob(command, signal, 'plan', { marks, options: { action, removeEmptyFolders } }),
  );
  const shown = (): string => planText(plan.summary, plannedFiles(plan), plan.refused);

  if (dryRun || plan.summary.files === 0) {
    if (plan.refused.length > 0) process.exitCode = EXIT_FAILED;
    if (format === 'json') return print([resultJson(plan, flags, null, plan.refused)]);
    return print([shown(), dryRun ? 'This was a dry run: nothing was changed.\n' : '']);
  }
  if (!yes) {
    // With the question, so that it is seen even when the results go to a file.
    process.stderr.write(shown());
    await confirm(`${actionPhrase(action, plan.summary.files)}?`);
  } else if (format === 'text' && plan.summary.warnings.length > 0) {
    await print([warningsText(plan.summary, plannedFiles(plan)), '\n']);
  }
  await interruptible('clean-up stopped', async (signal) => {
    const cleanup = await runJob(command, signal, 'clean', plan);
    const refused = await refusalsOf(command, plan, cleanup);
    if (refused.length > 0 || cleanup.state !== 'done') process.exitCode = EXIT_FAILED;
    await print([
      format === 'json' ? resultJson(plan, flags, cleanup, refused) : cleanupText(cleanup, refused),
    ]);
  });
}
