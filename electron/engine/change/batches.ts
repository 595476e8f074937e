/** Work in batches. A change of names is safe from a power cut only once its folders are flushed, and the journal waits for that. */
import { dirname } from 'node:path';
import type { Outcome } from '../../../shared/clean.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { memoize } from '../base/collections.ts';
import type { Control } from '../base/control.ts';
import { Cancelled, reasonOf } from '../base/errors.ts';
import { record, type Journal, type JournalEntry, type Stage } from '../store/journal/journal.ts';
import { flushFolder } from './disk.ts';
import { tidy } from './operations/actions.ts';

export interface Work {
  journal: Journal;
  control: Control;
  begin: (totalFiles: number, totalBytes: number) => void;
  advance: (files: number, bytesSoFar?: number) => void;
}

/** A commit waits for the disk, so each covers many files; and few enough that none is in between for long. */
const BATCH_FILES = 200;
const BATCH_BYTES = 64 * 1024 * 1024;

export function* inBatches<Item>(items: Item[], sizeOf: (item: Item) => number): Generator<Item[]> {
  let batch: Item[] = [];
  let bytes = 0;
  for (const item of items) {
    if (batch.length > 0 && (batch.length === BATCH_FILES || bytes + sizeOf(item) > BATCH_BYTES)) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    batch.push(item);
    bytes += sizeOf(item);
  }
  if (batch.length > 0) yield batch;
}

/** Flushes each folder of these entries once. Returns the reason for each entry that the drive did not confirm. */
export function flushEntries(entries: JournalEntry[]): Map<JournalEntry, Reason> {
  const failureOf = memoize((folder) => {
    try {
      return void flushFolder(folder);
    } catch (error) {
      return reason('change-unconfirmed', { reason: reasonOf(error) });
    }
  });
  const above = new Map<string, Reason | undefined>();
  /** The folder may be new, and so may those above it. */
  function failureUpTo(volume: string, folder: string): Reason | undefined {
    if (folder === volume || dirname(folder) === folder) return failureOf(folder);
    if (!above.has(folder)) above.set(folder, failureOf(folder) ?? failureUpTo(volume, dirname(folder)));
    return above.get(folder);
  }
  const failures = new Map<JournalEntry, Reason>();
  for (const entry of entries) {
    const { path, aside, label, volume } = entry;
    const failure =
      failureUpTo(volume, dirname(aside)) ??
      failureUpTo(volume, dirname(path)) ??
      (label ? failureOf(dirname(label)) : undefined);
    if (failure) failures.set(entry, failure);
  }
  return failures;
}

/** An entry whose end the drive did not confirm stays unfinished, and the next start looks again. */
export function flushEnded(
  entries: JournalEntry[],
  unfinished: (entry: JournalEntry) => JournalEntry['state'],
): void {
  for (const [entry, reason] of flushEntries(entries)) {
    entry.reason = entry.state === 'refused' ? entry.reason : reason;
    entry.state = unfinished(entry);
  }
}

/** Runs `act` on each entry, with the journal written before and after. One that fails keeps its state and gets the reason. */
export function eachEntry(
  { journal, control, begin, advance }: Work,
  entries: JournalEntry[],
  { during, after }: { during?: Stage; after: Stage },
  act: (entry: JournalEntry) => { freed: boolean } | void,
): Outcome {
  const outcome: Outcome = { files: 0, bytes: 0, freedBytes: 0, refused: [], cancelled: false };
  function refuse(entry: JournalEntry, reason: Reason): void {
    entry.reason = reason;
    outcome.refused.push({ path: entry.path, reason });
    if (entry.companion) outcome.refusedAlong = (outcome.refusedAlong ?? 0) + 1;
  }
  begin(
    entries.length,
    entries.reduce((sum, { size }) => sum + size, 0),
  );
  for (const batch of inBatches(entries, ({ size }) => size)) {
    if (control.isCancelled()) break;
    if (during)
      record(
        journal,
        batch.map((entry) => ({ ...entry, state: during })),
      );
    const acted = new Map<JournalEntry, { freed: boolean } | void>();
    let bytes = outcome.bytes;
    for (const entry of batch) {
      try {
        control.checkpoint();
        acted.set(entry, act(entry));
        bytes += entry.size;
      } catch (error) {
        if (error instanceof Cancelled) break;
        refuse(entry, reasonOf(error));
      }
      advance(1, bytes);
    }
    const unflushed = flushEntries([...acted.keys()]);
    for (const [entry, result] of acted) {
      const failure = unflushed.get(entry);
      if (failure) {
        entry.state = during ?? entry.state;
        refuse(entry, failure);
        continue;
      }
      Object.assign(entry, { state: after, reason: null });
      const along = entry.companion ? [(outcome.along ??= { files: 0, bytes: 0, freedBytes: 0 })] : [];
      for (const tally of [outcome, ...along]) {
        tally.files++;
        tally.bytes += entry.size;
        if (result?.freed) tally.freedBytes += entry.size;
      }
    }
    tidy(batch);
    record(journal, batch);
  }
  return { ...outcome, cancelled: control.isCancelled() };
}
