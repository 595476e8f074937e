/** A change of names is safe from a power cut only once its folders are flushed. The journal waits for that. */
import { dirname } from 'node:path';
import { reasonOf } from '../errors.ts';
import { memoize } from '../memoize.ts';
import type { JournalEntry } from '../store/journal.ts';
import { flushFolder } from './change-files.ts';

/** Flushes each folder of these entries once. Returns the reason for each entry that the drive did not confirm. */
export function flushEntries(entries: JournalEntry[]): Map<JournalEntry, string> {
  const failureOf = memoize((folder) => {
    try {
      return void flushFolder(folder);
    } catch (error) {
      return `the drive did not confirm the change: ${reasonOf(error)}`;
    }
  });
  const above = new Map<string, string | undefined>();
  /** The folder may be new, and so may those above it. */
  function failureUpTo(volume: string, folder: string): string | undefined {
    if (folder === volume || dirname(folder) === folder) return failureOf(folder);
    if (!above.has(folder)) above.set(folder, failureOf(folder) ?? failureUpTo(volume, dirname(folder)));
    return above.get(folder);
  }
  const failures = new Map<JournalEntry, string>();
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

/** An entry whose end the drive did not confirm stays unsettled, and the next start looks again. */
export function flushEnded(
  entries: JournalEntry[],
  unsettled: (entry: JournalEntry) => JournalEntry['state'],
): void {
  for (const [entry, reason] of flushEntries(entries)) {
    entry.reason = entry.state === 'refused' ? entry.reason : reason;
    entry.state = unsettled(entry);
  }
}
