/** Every command runs this first, so it loads nothing unless there has been a clean-up. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Caller } from '../../base/control.ts';
import type { Journal, JOURNAL_FILE } from '../../store/journal/journal.ts';

/** Spelled again, and held equal by its type, because importing it would load the database code. */
const JOURNAL_NAME: typeof JOURNAL_FILE = 'journal.db';

/** Reads the recovered journal. Undefined if there has never been a clean-up. */
export async function fromJournal<T>(
  { dataDir, notify }: Caller,
  read: (journal: Journal) => T,
): Promise<T | undefined> {
  if (!existsSync(join(dataDir, JOURNAL_NAME))) return undefined;
  const { openRecoveredJournal } = await import('../clean/jobs.ts');
  const journal = openRecoveredJournal(dataDir, notify);
  try {
    return read(journal);
  } finally {
    journal.close();
  }
}

/** Finishes what a killed clean-up left. */
export const recoverCleanups = (caller: Caller): Promise<void> => fromJournal(caller, () => {});
