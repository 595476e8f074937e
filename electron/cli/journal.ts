import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { sentenceOf } from '../engine/base/errors.ts';
import type { Journal, JOURNAL_FILE } from '../engine/store/journal/journal.ts';
import { tell } from './exit.ts';
import { dataDirOf } from './library.ts';

/** Spelled again, and held equal by its type, because importing it would load the database code at every start. */
const JOURNAL_NAME: typeof JOURNAL_FILE = 'journal.db';

/** Reads the recovered journal. Undefined if there has never been a clean-up. */
export async function fromJournal<T>(
  command: Command,
  read: (journal: Journal) => T,
): Promise<T | undefined> {
  const dataDir = dataDirOf(command);
  if (!existsSync(join(dataDir, JOURNAL_NAME))) return undefined;
  const { openRecoveredJournal } = await import('../engine/jobs/clean/jobs.ts');
  const journal = openRecoveredJournal(dataDir, tell);
  try {
    return read(journal);
  } finally {
    journal.close();
  }
}

/** Finishes what a killed clean-up left. A failure here must not stop a command that only reads. */
export async function recoverAtStart(command: Command): Promise<void> {
  await fromJournal(command, () => {}).catch((error: unknown) => {
    tell(`cannot check for an unfinished clean-up: ${sentenceOf(error)}`);
  });
}
