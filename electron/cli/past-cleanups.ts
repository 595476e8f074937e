/** `twinsift history`, `undo` and `quarantine empty`: what can be done about earlier clean-ups. */
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Command } from 'commander';
import { spaceNote } from '../../shared/clean-wording.ts';
import type { Cleanup, Outcome, Tally } from '../../shared/clean.ts';
import { countOf, formatBytes, listOf } from '../../shared/format.ts';
import { absolutePath, lineage, realPath, toNative } from '../engine/base/paths.ts';
import { listCleanups, listEntries, unsettledCleanups } from '../engine/store/journal/history.ts';
import type { Journal } from '../engine/store/journal/journal.ts';
import { runJob } from './clean-job.ts';
import { asJson, cleanupFields } from './clean-json.ts';
import { entriesText, historyText, outcomeText } from './clean-text.ts';
import { confirm, requireTerminal } from './confirm.ts';
import { BadCall, EXIT_FAILED } from './exit.ts';
import { interruptible } from './interrupt.ts';
import { fromJournal } from './journal.ts';
import { print, type PlainFormat } from './output.ts';

export interface PastFlags {
  format: PlainFormat;
  file?: string[];
  dryRun?: boolean;
  yes?: boolean;
}

interface UndoRequest {
  cleanupId: number;
  entryIds?: number[];
}

/** The one that was named, or else all, newest first. */
async function cleanupsOf(command: Command, id: number | undefined): Promise<Cleanup[]> {
  const all = (await fromJournal(command, listCleanups)) ?? [];
  const chosen = all.filter((cleanup) => id === undefined || cleanup.id === id);
  if (id !== undefined && chosen.length === 0) throw new BadCall(`there is no clean-up ${id}`);
  return chosen;
}

function total(tallies: Tally[]): Tally {
  const sum = (field: keyof Tally): number => tallies.reduce((so, tally) => so + tally[field], 0);
  return { files: sum('files'), bytes: sum('bytes'), freedBytes: sum('freedBytes') };
}

function combined(outcomes: Outcome[], signal: AbortSignal): Outcome {
  return {
    ...total(outcomes),
    cancelled: signal.aborted,
    refused: outcomes.flatMap(({ refused }) => refused),
  };
}

async function finish(outcome: Outcome, headline: string, format: PlainFormat, more: object): Promise<void> {
  if (outcome.refused.length > 0) process.exitCode = EXIT_FAILED;
  await print([format === 'json' ? asJson({ ...more, ...outcome }) : outcomeText(headline, outcome)]);
}

export async function history(
  id: number | undefined,
  { format }: PastFlags,
  command: Command,
): Promise<void> {
  const cleanups = await cleanupsOf(command, id);
  const [cleanup] = cleanups;
  if (id === undefined || !cleanup) {
    return print([
      format === 'json' ? asJson({ cleanups: cleanups.map(cleanupFields) }) : historyText(cleanups),
    ]);
  }
  const entries = (await fromJournal(command, (journal) => listEntries(journal, id).rows)) ?? [];
  await print([
    format === 'json' ? asJson({ cleanup: cleanupFields(cleanup), entries }) : entriesText(cleanup, entries),
  ]);
}

/** As the journal spells it. The file is gone, and its folder may be, so links are resolved above that. */
function journalPath(given: string): string {
  const path = absolutePath(given);
  const folder = [...lineage(path)].slice(1).find((above) => existsSync(toNative(above)));
  return folder ? join(realPath(folder), relative(folder, path)) : path;
}

/** Each file from the latest of these clean-ups that can bring it back. */
function requestsFor(journal: Journal, cleanups: Cleanup[], files: string[]): UndoRequest[] {
  const wanted = new Set(files.map(journalPath));
  const requests = cleanups.flatMap(({ id }) => {
    const entries = wanted.size > 0 ? listEntries(journal, id).rows : [];
    const entryIds = entries
      .filter(({ path, undoable }) => undoable && wanted.delete(path))
      .map((entry) => entry.id);
    return entryIds.length > 0 ? [{ cleanupId: id, entryIds }] : [];
  });
  const [unknown] = wanted;
  if (unknown)
    throw new BadCall(`there is nothing to undo for ${unknown}; \`twinsift history ID\` lists the files`);
  return requests;
}

export async function undo(
  id: number | undefined,
  { format, file }: PastFlags,
  command: Command,
): Promise<void> {
  const unsettled = (await fromJournal(command, unsettledCleanups)) ?? [];
  const cleanups = (await cleanupsOf(command, id)).filter(
    (cleanup) => cleanup.undoable > 0 || unsettled.includes(cleanup.id),
  );
  const [latest] = cleanups;
  if (!latest) throw new BadCall(`there is nothing to undo${id === undefined ? '' : ` in clean-up ${id}`}`);
  const requests = file
    ? ((await fromJournal(command, (journal) => requestsFor(journal, cleanups, file))) ?? [])
    : [{ cleanupId: latest.id }];

  await interruptible('undo stopped; run it again for the other files', async (signal) => {
    const outcomes: Outcome[] = [];
    for (const request of requests) {
      if (!signal.aborted) outcomes.push(await runJob(command, signal, 'undo', request));
    }
    const outcome = combined(outcomes, signal);
    const ids = requests.map(({ cleanupId }) => cleanupId);
    const headline = `Brought back ${countOf(outcome.files, 'file')} (${formatBytes(outcome.bytes)}) from clean-up ${listOf(ids.map(String))}.`;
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
  const cleanups = (await cleanupsOf(command, id)).filter(({ quarantined }) => quarantined.files > 0);
  const held = total(cleanups.map(({ quarantined }) => quarantined));
  const plan =
    held.files === 0
      ? 'Nothing is in the quarantine.'
      : `Delete ${countOf(held.files, 'quarantined file')} (${formatBytes(held.bytes)}) for good. ${spaceNote('delete', held)} After that, only exact copies can be undone.`;
  if (dryRun || held.files === 0)
    return finish({ ...held, cancelled: false, refused: [] }, plan, format, { dryRun });
  if (!yes) await confirm(`${plan}\nEmpty the quarantine?`);

  await interruptible('stopped; the other files are still in the quarantine', async (signal) => {
    // One by one, so that a clean-up made while the question stood is not emptied unseen.
    const outcomes: Outcome[] = [];
    for (const { id: cleanupId } of cleanups.toReversed()) {
      if (!signal.aborted) outcomes.push(await runJob(command, signal, 'empty', { cleanupId }));
    }
    const outcome = combined(outcomes, signal);
    const headline = `Deleted ${countOf(outcome.files, 'quarantined file')}. ${spaceNote('delete', outcome, 'done')}`;
    await finish(outcome, headline, format, { dryRun });
  });
}
