import type { Reason } from '../../../../shared/reason.ts';
import type { Events } from '../../../../shared/ipc.ts';
import type { Caller } from '../../base/control.ts';
import { isDamage } from '../../store/database.ts';
import { awaitLibrary, discardLibrary, type Library } from '../../store/library.ts';
import { applyCleanups } from '../review/apply-cleanups.ts';
import { openPreviewIds, type PreviewIds } from './preview-ids.ts';

export type Emit = <Name extends keyof Events>(name: Name, event: Events[Name]) => void;

/** Requests of which one at a time may be running. */
export interface Activity<Requests> {
  handlers: Requests;
  stop(): Promise<void>;
  isBusy(): boolean;
}

/** What the window's requests share for as long as the engine runs. */
export interface Session extends Caller {
  emit: Emit;
  /** Runs `work` on the library. One that turns out damaged is set aside, and `work` runs on a new one. */
  use: <Result>(work: (library: Library) => Result | Promise<Result>) => Promise<Result>;
  /** As `use`, once the scan holds what clean-ups have done, in this process or another. */
  useScan: <Result>(scanId: number, work: (library: Library) => Result | Promise<Result>) => Promise<Result>;
  /** Sets the library aside if that is what `error` calls for, and says whether it was. */
  recover(library: Library, error: unknown): boolean;
  /** An id that stands for any file wherever that of a scan's file does: in previews, and to open or show it. */
  previewIdOf: PreviewIds['idOf'];
  pathOfPreviewId: PreviewIds['pathOf'];
  takeNotices(): string[];
  close(): Promise<void>;
}

export function openSession(dataDir: string, emit: Emit): Session {
  const notices: string[] = [];
  const notify = (notice: Reason): void => void notices.push(notice);
  const previewIds = openPreviewIds();
  let opening: Promise<Library> | undefined;

  function open(): Promise<Library> {
    return (opening ??= awaitLibrary(dataDir, notify).catch((error: unknown) => {
      opening = undefined;
      throw error;
    }));
  }

  function recover(library: Library, error: unknown): boolean {
    if (!isDamage(error)) return false;
    if (discardLibrary(library)) opening = undefined;
    return true;
  }

  const use: Session['use'] = async (work) => {
    const library = await open();
    try {
      return await work(library);
    } catch (error) {
      if (!recover(library, error)) throw error;
      return work(await open());
    }
  };

  return {
    dataDir,
    emit,
    recover,
    notify,
    use,
    useScan: (scanId, work) =>
      use((library) => {
        applyCleanups(library, scanId);
        return work(library);
      }),
    previewIdOf: previewIds.idOf,
    pathOfPreviewId: previewIds.pathOf,
    takeNotices: () => notices.splice(0),
    async close() {
      const library = await opening?.catch(() => undefined);
      await library?.checkpoint;
      library?.close();
    },
  };
}
