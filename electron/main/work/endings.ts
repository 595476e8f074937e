/** The long work that the engine does, and the words for its end. They hold no name of the user's. */
import { message } from '../../../shared/messages/message.ts';
import type { Scan } from '../../../shared/scan.ts';
import type { Service } from '../../engine/api.ts';

export type Work =
  | 'scan'
  | 'clean'
  | 'undo'
  | 'empty'
  | 'check'
  | 'copy'
  | 'record'
  | 'import'
  | 'find'
  | 'plan-gather'
  | 'gather'
  | 'verify'
  | 'repair';

export interface Ending {
  state: 'finished' | 'stopped' | 'failed';
  text: string;
  /** Why it failed. Only the log gets this, since it may hold a path. */
  problem?: string | null;
}

export interface LongCall<Reply> {
  work: Work;
  reportsBy: 'work-progress' | 'job-progress';
  ending(reply: Reply): Ending;
}

const FINDING: LongCall<unknown> = {
  work: 'find',
  reportsBy: 'job-progress',
  ending: () => ended(false, message('ending.find')),
};

export function failure(problem: string | null): Ending {
  return { state: 'failed', text: message('ending.failed'), problem };
}

function ended(cancelled: boolean, text: string, leftAlone = 0): Ending {
  const rest = leftAlone > 0 ? ` ${message('ending.left-alone', { count: leftAlone })}` : '';
  return { state: cancelled ? 'stopped' : 'finished', text: text + rest };
}

export function scanEnding({ state, error, summary }: Scan): Ending {
  if (state === 'failed') return failure(error);
  return ended(state !== 'done', message('ending.scan', { groups: summary.groups, files: summary.files }));
}

export const LONG_CALLS: { [Name in keyof Service]?: LongCall<Awaited<ReturnType<Service[Name]>>> } = {
  'start-clean': {
    work: 'clean',
    reportsBy: 'work-progress',
    ending: ({ state, error, files, bytes, refused }) =>
      state === 'failed'
        ? failure(error)
        : ended(state !== 'done', message('ending.clean', { files, bytes }), refused),
  },
  'undo-clean': {
    work: 'undo',
    reportsBy: 'work-progress',
    ending: ({ cancelled, files, refused }) =>
      ended(cancelled, message('ending.undo', { files }), refused.length),
  },
  'empty-quarantine': {
    work: 'empty',
    reportsBy: 'work-progress',
    ending: ({ cancelled, files, refused }) =>
      ended(cancelled, message('ending.empty', { files }), refused.length),
  },
  'check-backup': {
    work: 'check',
    reportsBy: 'job-progress',
    // Only the window gives the verdict, with all that limits it.
    ending: () => ended(false, message('ending.check')),
  },
  'copy-missing-to': {
    work: 'copy',
    reportsBy: 'job-progress',
    ending: ({ cancelled, copied, refused }) =>
      ended(cancelled, message('ending.copy', { files: copied }), refused.length),
  },
  'find-file': FINDING,
  'find-pasted': FINDING,
  'plan-gathering': {
    work: 'plan-gather',
    reportsBy: 'job-progress',
    ending: () => ended(false, message('ending.plan-gather')),
  },
  'run-gathering': {
    work: 'gather',
    reportsBy: 'job-progress',
    ending: ({ cleanup, summary }) =>
      cleanup?.state === 'failed'
        ? failure(cleanup.error)
        : ended(
            cleanup?.state === 'cancelled',
            message('ending.copy', { files: summary.copied }),
            summary.failed,
          ),
  },
  'check-damage': {
    work: 'verify',
    reportsBy: 'job-progress',
    ending: () => ended(false, message('ending.verify')),
  },
  'repair-damaged': {
    work: 'repair',
    reportsBy: 'job-progress',
    ending: ({ cleanup }) =>
      cleanup?.state === 'failed'
        ? failure(cleanup.error)
        : ended(
            cleanup?.state === 'cancelled',
            message('ending.repair', { files: cleanup?.files ?? 0 }),
            cleanup?.refused,
          ),
  },
  'add-catalog': {
    work: 'record',
    reportsBy: 'job-progress',
    ending: ({ files }) => ended(false, message('ending.record', { files })),
  },
  'read-catalog': {
    work: 'import',
    reportsBy: 'job-progress',
    ending: ({ files }) => ended(false, message('ending.import', { files })),
  },
};
