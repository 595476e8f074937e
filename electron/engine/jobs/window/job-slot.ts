/** The one long job, besides a scan and a clean-up, that the window may have running. */
import type { Handlers } from '../../../../shared/ipc.ts';
import { reason } from '../../../../shared/reason.ts';
import { createControl, type Control } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import type { Watch } from '../../system/job.ts';
import type { Activity, Session } from './session.ts';

export interface JobSlot extends Activity<Handlers<'cancel-job' | 'pause-job'>> {
  /** Rejects while another job runs. `work` reports as `job-progress`, and `cancel-job` stops it. */
  run: <Result>(work: (watch: Watch) => Promise<Result>) => Promise<Result>;
}

export function openJobSlot({ emit }: Session): JobSlot {
  let running: { control: Control; ended: Promise<unknown> } | undefined;

  async function stop(): Promise<void> {
    running?.control.cancel();
    await running?.ended;
  }

  return {
    async run(work) {
      if (running) throw new UserError(reason('job-running'));
      const control = createControl();
      const done = work({ control, onProgress: (progress) => emit('job-progress', progress) }).finally(
        () => (running = undefined),
      );
      running = { control, ended: done.catch(() => {}) };
      return done;
    },
    handlers: { 'cancel-job': stop, 'pause-job': ({ paused }) => running?.control.pause(paused) },
    stop,
    isBusy: () => running !== undefined,
  };
}
