/** Runs a job's changes as one entry of History, from the thread that answers requests. */
import { setTimeout } from 'node:timers/promises';
import type { Cleanup, JournalAction } from '../../../shared/clean.ts';
import { reason } from '../../../shared/reason.ts';
import type { Caller, Control } from '../base/control.ts';
import { Cancelled, reasonOf } from '../base/errors.ts';
import { recover } from '../change/recover.ts';
import { getCleanup } from '../store/journal/history.ts';
import { beginCleanup, endCleanup, openJournal, tryLock, type Journal } from '../store/journal/journal.ts';

async function awaitLock({ dataDir, notify }: Caller, control: Control): Promise<() => void> {
  for (let tries = 1; ; tries++) {
    const release = tryLock(dataDir);
    if (release) return release;
    if (tries === 10) notify(reason('waiting-for-cleanup'));
    await setTimeout(100);
    await control.yieldOrCancel();
  }
}

/** A failure of the journal, or Cancel, is in the entry's state. */
export async function journalled(
  caller: Caller,
  control: Control,
  action: JournalAction,
  work: (journal: Journal, cleanup: number) => Promise<void>,
): Promise<Cleanup> {
  const release = await awaitLock(caller, control);
  try {
    const journal = openJournal(caller.dataDir, caller.notify, true);
    try {
      recover(journal);
      const cleanup = beginCleanup(journal, action);
      let end: Pick<Cleanup, 'state' | 'error'> = { state: 'done', error: null };
      await work(journal, cleanup).catch(
        (error: unknown) =>
          (end =
            error instanceof Cancelled
              ? { state: 'cancelled', error: null }
              : { state: 'failed', error: reasonOf(error) }),
      );
      try {
        endCleanup(journal, cleanup, end.state, end.error);
      } catch {
        // The copies may have filled the journal's drive. The next start calls it interrupted.
      }
      return { ...getCleanup(journal, cleanup), ...end };
    } finally {
      journal.close();
    }
  } finally {
    release();
  }
}
