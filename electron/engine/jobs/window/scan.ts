import type { Handlers } from '../../../../shared/ipc.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Scan } from '../../../../shared/scan.ts';
import { createControl, type Control } from '../../base/control.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { warmUp } from '../../system/worker-pool.ts';
import { startScan } from '../scan/scan.ts';
import type { Activity, Session } from './session.ts';

/** The one scan that the window may have running. */
export function scanning(
  session: Session,
): Activity<Handlers<'expect-scan' | 'start-scan' | 'pause-scan' | 'cancel-scan'>> {
  let running: { control: Control; ended: Promise<void> } | undefined;

  async function stop(): Promise<void> {
    running?.control.cancel();
    await running?.ended;
  }

  return {
    stop,
    isBusy: () => running !== undefined,
    handlers: {
      'expect-scan': () => (running ? undefined : warmUp()),
      'start-scan': (options) =>
        session.use((library) => {
          if (running) throw new UserError(reason('other-scan-running'));
          const control = createControl();
          const { scan, finished } = startScan(library, options, control, (progress) =>
            session.emit('scan-progress', progress),
          );
          const failed = (error: unknown): Scan => ({
            ...scan,
            state: 'failed',
            finished: Date.now(),
            error: session.recover(library, error) ? reason('library-damaged-in-scan') : reasonOf(error),
          });
          const ended = finished.catch(failed).then((last) => {
            running = undefined;
            session.emit('scan-ended', last);
          });
          running = { control, ended };
          return scan;
        }),
      'pause-scan': ({ paused }) => running?.control.pause(paused),
      'cancel-scan': stop,
    },
  };
}
