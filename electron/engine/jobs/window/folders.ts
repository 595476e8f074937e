/** The window's requests to compare a scan's folders. */
import type { Handlers } from '../../../../shared/ipc.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import { readOnlyIn, readPairs, readSides } from '../../store/scans/folder-pairs.ts';
import { awaitWaste } from '../../store/scans/waste.ts';
import { keepSide } from '../review/marking.ts';
import type { Session } from './session.ts';

export type FolderRequests = Handlers<'get-waste' | 'list-folder-pairs' | 'list-only-in' | 'keep-side'> & {
  'write-folders-report'(argument: { scanId: number; format: ReportFormat; path: string }): Promise<void>;
};

export function folders({ use, useScan, notify }: Session): FolderRequests {
  return {
    'get-waste': ({ scanId, folder }) => useScan(scanId, (library) => awaitWaste(library, scanId, folder)),
    'list-folder-pairs': ({ scanId, offset, limit }) =>
      use((library) => readPairs(library, scanId, offset, limit)),
    'list-only-in': ({ pairId, side, offset, limit }) =>
      use((library) => readOnlyIn(library, readSides(library, pairId, side), offset, limit)),
    'keep-side': ({ pairId, side }) => use((library) => keepSide(library, pairId, side)),
    async 'write-folders-report'({ scanId, format, path }) {
      const { readFoldersResult, renderFoldersReport } = await import('../../report/folders/report.ts');
      const { writeOutput } = await import('../../report/output.ts');
      await useScan(scanId, (library) =>
        writeOutput(renderFoldersReport(readFoldersResult(library, scanId), format, { warn: notify }), path),
      );
    },
  };
}
