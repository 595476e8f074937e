/** The long work of the jobs on Home, of which the engine runs one at a time. */
import { create } from 'zustand';
import { message } from '../../shared/messages/message.ts';
import type { JobProgress } from '../../shared/progress.ts';
import { bridge } from '../ui/bridge.ts';
import { attempt, dismissAll, messageOf, notify } from '../ui/notify.ts';

/** Each has the messages `job.NAME.title`, `.note`, `.cancelled`, `.failed` and `.next`. */
export type JobWork = 'check' | 'copy' | 'record' | 'find' | 'plan-gather' | 'gather' | 'verify' | 'repair';

interface JobState {
  work: JobWork | null;
  progress: JobProgress | null;
  cancelling: boolean;
  paused: boolean;
  failure: { work: JobWork; problem: string } | null;
}

const IDLE = { work: null, progress: null, cancelling: false, paused: false };

export const useJob = create<JobState>(() => ({ ...IDLE, failure: null }));

/** Never rejects. `show` runs as the progress dialog closes, so what it shows can take the focus. */
export async function runJob<Result>(
  work: JobWork,
  ask: () => Promise<Result>,
  show?: (result: Result) => void,
): Promise<void> {
  if (useJob.getState().work) return;
  // What was said of earlier work must not stand beside this one's result.
  dismissAll();
  useJob.setState({ ...IDLE, work, failure: null });
  try {
    const result = await ask();
    show?.(result);
  } catch (error) {
    if (useJob.getState().cancelling) notify({ tone: 'info', text: message(`job.${work}.cancelled`) });
    else useJob.setState({ failure: { work, problem: messageOf(error) } });
  } finally {
    useJob.setState(IDLE);
  }
}

export function pauseJob(paused: boolean): void {
  useJob.setState({ paused });
  attempt(() => bridge.request('pause-job', { paused }));
}

export function cancelJob(): void {
  useJob.setState({ cancelling: true });
  attempt(() => bridge.request('cancel-job'));
}
