/** The engine as the window's process sees it: one function for each request. */
import { join } from 'node:path';
import type { Diagnosis } from '../../../../shared/desktop.ts';
import type { ENGINE_REQUESTS, Handlers } from '../../../../shared/ipc.ts';
import { setLocale } from '../../../../shared/locale.ts';
import { loadLanguage } from '../../../../shared/messages/languages.ts';
import { reason } from '../../../../shared/reason.ts';
import { kindByName } from '../../../../shared/media.ts';
import type { PreviewSize } from '../../../../shared/review.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import { createControl } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import { archiveAbove } from '../../files/sources/archive-names.ts';
import type { Preview } from '../../formats/decode/open-picture.ts';
import { readFile, readResult } from '../../store/scans/results.ts';
import { backup, type BackupHandlers } from './backup.ts';
import { cleaning } from './clean.ts';
import { checking, type CheckHandlers } from './check.ts';
import { finding, type FindHandlers } from './find.ts';
import { folders, type FolderRequests } from './folders.ts';
import { gathering, type GatherHandlers } from './gather.ts';
import { openJobSlot } from './job-slot.ts';
import { isPreviewId } from './preview-ids.ts';
import { openPreviews, type PreviewedFile, type Previews } from './previews.ts';
import { browsing, choosing } from './review.ts';
import { scanning } from './scan.ts';
import { openSession, type Emit, type Session } from './session.ts';

function caches(
  { use }: Session,
  previews: Previews,
  isBusy: () => boolean,
): Handlers<'get-cache-size' | 'clear-cache'> {
  return {
    async 'get-cache-size'() {
      const { cachedBytes } = await import('../../store/cache/facts.ts');
      return { hashes: await use(cachedBytes), previews: await previews.cachedBytes() };
    },
    async 'clear-cache'() {
      const { clearCache } = await import('../../store/cache/facts.ts');
      await use((library) => {
        if (isBusy()) throw new UserError(reason('cache-busy'));
        return clearCache(library);
      });
      await previews.clearCache();
    },
  };
}

type Requests = Handlers<keyof typeof ENGINE_REQUESTS> &
  FolderRequests &
  FindHandlers &
  BackupHandlers &
  GatherHandlers &
  CheckHandlers;

/** Besides the window's requests, those that only the main process may make. */
export type Service = Requests & {
  'file-path'(argument: { fileId: number }): Promise<string>;
  /** Rejects unless the file is a video or a recording. */
  'playable-path'(argument: { fileId: number }): Promise<string>;
  preview(argument: { fileId: number; size: PreviewSize; second?: number }): Promise<Preview>;
  'write-report'(argument: { scanId: number; format: ReportFormat; path: string }): Promise<void>;
  diagnose(argument: { folder?: string }): Promise<Diagnosis>;
  close(): Promise<void>;
};

export function createService(dataDir: string, emit: Emit): Service {
  const session = openSession(dataDir, emit);
  const scans = scanning(session);
  const cleanups = cleaning(session);
  const slot = openJobSlot(session);
  const finder = finding(session, slot);
  const choices = choosing(session);
  const previews = openPreviews(dataDir);

  async function fileOf(fileId: number): Promise<PreviewedFile> {
    if (!isPreviewId(fileId)) return session.use((library) => readFile(library, fileId));
    const path = await session.pathOfPreviewId(fileId);
    // A member is unpacked only if its thumbnail is not in the cache.
    if (archiveAbove(path)) return { path, media: { kind: kindByName(path), format: null } };
    const { describeFile } = await import('../../formats/describe.ts');
    return { path, media: (await describeFile(path)).info };
  }

  return {
    ...scans.handlers,
    ...cleanups.handlers,
    ...slot.handlers,
    ...finder.handlers,
    ...backup(session, slot),
    ...gathering(session, slot),
    ...checking(session, slot),
    ...browsing(session),
    ...choices.handlers,
    ...folders(session),
    ...caches(session, previews, () => [scans, cleanups, slot].some((work) => work.isBusy())),
    'set-locale': setLocale,
    'set-language': loadLanguage,
    'take-notices': () => session.use(() => session.takeNotices()),
    async 'make-sample-library'() {
      const { makeSampleLibrary } = await import('../sample/library.ts');
      const folder = join(dataDir, 'Sample library');
      await makeSampleLibrary(folder);
      return folder;
    },
    async 'file-path'({ fileId }) {
      const { path } = await fileOf(fileId);
      return archiveAbove(path) ?? path;
    },
    async 'playable-path'({ fileId }) {
      const { path, media } = await fileOf(fileId);
      if (media.kind !== 'video' && media.kind !== 'audio') throw new UserError(reason('not-playable'));
      return previews.onDisk(path);
    },
    preview: async ({ fileId, size, second }) => previews.of(await fileOf(fileId), size, second),
    async 'write-report'({ scanId, format, path }) {
      const { saveReport } = await import('../../report/scan/report.ts');
      await session.useScan(scanId, (library) =>
        saveReport(readResult(library, scanId), format, path, { warn: session.notify }),
      );
    },
    diagnose: async ({ folder }) => (await import('../doctor.ts')).diagnose(session, folder, createControl()),
    async close() {
      await Promise.all([scans.stop(), cleanups.stop(), slot.stop(), choices.saved()]);
      await Promise.all([previews.close(), finder.close()]);
      await session.close();
    },
  };
}
