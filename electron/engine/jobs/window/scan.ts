import type { Handlers } from '../../../../shared/ipc.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Scan, ScanOptions } from '../../../../shared/scan.ts';
import { createControl, type Control } from '../../base/control.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { writeTransaction } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import { flagNewEntries } from '../../store/scans/entries.ts';
import { forgetScan, getScan, scanStates } from '../../store/scans/scans.ts';
import { warmUp } from '../../system/worker-pool.ts';
import { applyCleanups } from '../review/apply-cleanups.ts';
import { startScan } from '../scan/scan.ts';
import type { Activity, Session } from './session.ts';

/** The one scan that the window may have running. */
export function scanning(
  session: Session,
): Activity<Handlers<'expect-scan' | 'start-scan' | 'rescan' | 'pause-scan' | 'cancel-scan'>> {
  let running: { control: Control; ended: Promise<void> } | undefined;

  async function stop(): Promise<void> {
    running?.control.cancel();
    await running?.ended;
  }

  function start(library: Library, options: ScanOptions, onDone?: (scan: Scan) => void): Scan {
    if (running) throw new UserError(reason('other-scan-running'));
    const control = createControl();
    // A file that Undo brought back is no longer marked, and that must be remembered first.
    applyCleanups(library);
    const { scan, finished } = startScan(library, { ...options, resumes: true }, control, (progress) =>
      session.emit('scan-progress', progress),
    );
    const failed = (error: unknown): Scan => ({
      ...scan,
      state: 'failed',
      finished: Date.now(),
      error: session.recover(library, error) ? reason('library-damaged-in-scan') : reasonOf(error),
    });
    const ended = finished
      .then((last) => {
        if (last.state === 'done') onDone?.(last);
        return last;
      })
      .catch(failed)
      .then((last) => {
        running = undefined;
        session.emit('scan-ended', last);
      });
    running = { control, ended };
    return scan;
  }

  function replace(library: Library, earlierId: number, { id }: Scan): void {
    if (!scanStates(library).some((scan) => scan.id === earlierId)) return;
    writeTransaction(library, () => flagNewEntries(library, id, earlierId));
    forgetScan(library, earlierId);
  }

  return {
    stop,
    isBusy: () => running !== undefined,
    handlers: {
      'expect-scan': () => (running ? undefined : warmUp()),
      'start-scan': (options) => session.use((library) => start(library, options)),
      rescan: ({ scanId }) =>
        session.useScan(scanId, (library) =>
          start(library, getScan(library, scanId).options, (scan) => replace(library, scanId, scan)),
        ),
      'pause-scan': ({ paused }) => running?.control.pause(paused),
      'cancel-scan': stop,
    },
  };
}
