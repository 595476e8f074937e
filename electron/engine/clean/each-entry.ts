import type { Outcome } from '../../../shared/clean.ts';
import { Cancelled, reasonOf } from '../errors.ts';
import { record, type JournalEntry, type Stage } from '../store/journal.ts';
import { inBatches } from './batches.ts';
import { flushEntries } from './durable.ts';
import { tidyQuarantine } from './quarantine.ts';
import type { Work } from './work.ts';

/** Runs `act` on each entry, with the journal written before and after. One that fails keeps its state and gets the reason. */
export function eachEntry(
  { journal, control, begin, advance }: Work,
  entries: JournalEntry[],
  { during, after }: { during?: Stage; after: Stage },
  act: (entry: JournalEntry) => { freed: boolean } | void,
): Outcome {
  const outcome: Outcome = { files: 0, bytes: 0, freedBytes: 0, refused: [], cancelled: false };
  function refuse(entry: JournalEntry, reason: string): void {
    entry.reason = reason;
    outcome.refused.push({ path: entry.path, reason });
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
      outcome.files++;
      outcome.bytes += entry.size;
      if (result?.freed) outcome.freedBytes += entry.size;
    }
    tidyQuarantine(batch);
    record(journal, batch);
  }
  return { ...outcome, cancelled: control.isCancelled() };
}
