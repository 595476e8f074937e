/** `twinsift history`, `undo` and `quarantine empty`: what can be done about earlier clean-ups. */
import type { Command } from 'commander';
import { spaceNote } from '../../shared/clean-wording.ts';
import type { Outcome } from '../../shared/clean.ts';
import { listOf } from '../../shared/format.ts';
import { message } from '../../shared/messages/message.ts';
import { reason } from '../../shared/reason.ts';
import * as engine from '../engine/api.ts';
import { cleanupFields, entriesText, historyText, outcomeText } from './clean-text.ts';
import { confirm, requireTerminal } from './confirm.ts';
import { EXIT_FAILED } from './exit.ts';
import { interruptible } from './interrupt.ts';
import { callerOf, withProgress } from './job.ts';
import { print, type PlainFormat } from './output.ts';

export interface PastFlags {
  format: PlainFormat;
  file?: string[];
  dryRun?: boolean;
  yes?: boolean;
}

async function finish(outcome: Outcome, headline: string, format: PlainFormat, more: object): Promise<void> {
  if (outcome.refused.length > 0) process.exitCode = EXIT_FAILED;
  await print([
    format === 'json' ? await engine.cleanupJson({ ...more, ...outcome }) : outcomeText(headline, outcome),
  ]);
}

export async function history(
  id: number | undefined,
  { format }: PastFlags,
  command: Command,
): Promise<void> {
  const cleanups = await engine.history(callerOf(command), id);
  const [cleanup] = cleanups;
  if (id === undefined || !cleanup) {
    return print([
      format === 'json'
        ? await engine.cleanupJson({ cleanups: cleanups.map(cleanupFields) })
        : historyText(cleanups),
    ]);
  }
  const entries = await engine.entries(callerOf(command), id);
  await print([
    format === 'json'
      ? await engine.cleanupJson({ cleanup: cleanupFields(cleanup), entries })
      : entriesText(cleanup, entries),
  ]);
}

export async function undo(
  id: number | undefined,
  { format, file }: PastFlags,
  command: Command,
): Promise<void> {
  const caller = callerOf(command);
  const requests = await engine.planUndo(caller, id, file);
  await interruptible(reason('undo-stopped'), async (signal) => {
    const outcome = await withProgress(signal, (watch) => engine.undo({ ...caller, ...watch }, requests));
    const ids = requests.map(({ cleanupId }) => cleanupId);
    const { files, bytes } = outcome;
    const headline = (await engine.history(caller, undefined)).every(
      (one) => !ids.includes(one.id) || one.action === 'gather',
    )
      ? message('terminal.taken-back', { files, bytes })
      : message('terminal.brought-back', { files, bytes, ids: listOf(ids.map(String)) });
    await finish(outcome, headline, format, { cleanups: ids });
  });
}

export async function emptyQuarantine(
  id: number | undefined,
  flags: PastFlags,
  command: Command,
): Promise<void> {
  const { format, dryRun = false, yes } = flags;
  if (!dryRun && !yes) requireTerminal();
  const caller = callerOf(command);
  const { held, cleanupIds } = await engine.planEmptying(caller, id);
  const plan =
    held.files === 0
      ? message('terminal.quarantine-empty')
      : message('terminal.will-empty', {
          files: held.files,
          bytes: held.bytes,
          space: spaceNote('delete', held),
        });
  if (dryRun || held.files === 0)
    return finish({ ...held, cancelled: false, refused: [] }, plan, format, { dryRun });
  if (!yes) await confirm(`${plan}\n${message('terminal.empty-question')}`);

  await interruptible(reason('emptying-stopped'), async (signal) => {
    const outcome = await withProgress(signal, (watch) =>
      engine.emptyQuarantine({ ...caller, ...watch }, cleanupIds),
    );
    const headline = message('terminal.emptied', {
      files: outcome.files,
      space: spaceNote('delete', outcome, 'done'),
    });
    await finish(outcome, headline, format, { dryRun });
  });
}
