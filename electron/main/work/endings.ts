/** The long work that the engine does, and the words for its end. They hold no name of the user's. */
import { countOf, formatBytes } from '../../../shared/format.ts';
import type { Scan } from '../../../shared/scan.ts';
import type { Service } from '../../engine/api.ts';

export interface Ending {
  state: 'finished' | 'stopped' | 'failed';
  text: string;
  /** Why it failed. Only the log gets this, since it may hold a path. */
  problem?: string | null;
}

export interface LongCall<Reply> {
  title: string;
  reportsBy: 'work-progress' | 'backup-progress';
  ending(reply: Reply): Ending;
}

export function failure(problem: string | null): Ending {
  return { state: 'failed', text: 'Open Twinsift to see what happened.', problem };
}

function ended(cancelled: boolean, text: string, leftAlone = 0): Ending {
  const rest = leftAlone > 0 ? ` ${countOf(leftAlone, 'file')} left alone.` : '';
  return { state: cancelled ? 'stopped' : 'finished', text: text + rest };
}

export function scanEnding({ state, error, summary }: Scan): Ending {
  if (state === 'failed') return failure(error);
  const found = summary.groups === 0 ? 'No duplicates' : `${countOf(summary.groups, 'group')} of duplicates`;
  return ended(state !== 'done', `${found} among ${countOf(summary.files, 'file')}.`);
}

export const LONG_CALLS: { [Name in keyof Service]?: LongCall<Awaited<ReturnType<Service[Name]>>> } = {
  'start-clean': {
    title: 'Clean-up',
    reportsBy: 'work-progress',
    ending: ({ state, error, files, bytes, refused }) =>
      state === 'failed'
        ? failure(error)
        : ended(state !== 'done', `${countOf(files, 'file')} cleaned up, ${formatBytes(bytes)}.`, refused),
  },
  'undo-clean': {
    title: 'Undo',
    reportsBy: 'work-progress',
    ending: ({ cancelled, files, refused }) =>
      ended(cancelled, `${countOf(files, 'file')} brought back.`, refused.length),
  },
  'empty-quarantine': {
    title: 'Emptying the quarantine',
    reportsBy: 'work-progress',
    ending: ({ cancelled, files, refused }) =>
      ended(cancelled, `${countOf(files, 'file')} deleted.`, refused.length),
  },
  'check-backup': {
    title: 'Backup check',
    reportsBy: 'backup-progress',
    // Only the window gives the verdict, with all that limits it.
    ending: () => ended(false, 'Open Twinsift to see the answer.'),
  },
  'copy-missing-to': {
    title: 'Copying',
    reportsBy: 'backup-progress',
    ending: ({ cancelled, copied, refused }) =>
      ended(cancelled, `${countOf(copied, 'file')} copied.`, refused.length),
  },
  'add-catalog': {
    title: 'Recording the catalog',
    reportsBy: 'backup-progress',
    ending: ({ files }) => ended(false, `${countOf(files, 'file')} recorded.`),
  },
  'read-catalog': {
    title: 'Importing the catalog',
    reportsBy: 'backup-progress',
    ending: ({ files }) => ended(false, `It lists ${countOf(files, 'file')}.`),
  },
};
