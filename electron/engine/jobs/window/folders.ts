/** The window's requests to compare a scan's folders. */
import type { FolderFile, Picture } from '../../../../shared/folders.ts';
import type { Handlers } from '../../../../shared/ipc.ts';
import { kindByName } from '../../../../shared/media.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import type { Library } from '../../store/library.ts';
import { readOnlyIn, readPairs, readSides, samplePair } from '../../store/scans/folder-pairs.ts';
import { awaitWaste } from '../../store/scans/waste.ts';
import { keepSide } from '../review/marking.ts';
import type { Session } from './session.ts';

export type FolderRequests = Handlers<'get-waste' | 'list-folder-pairs' | 'list-only-in' | 'keep-side'> & {
  'write-folders-report'(argument: { scanId: number; format: ReportFormat; path: string }): Promise<void>;
};

const PICTURES_A_PAIR = 4;

export function folders({ use, useScan, notify, previewIdOf }: Session): FolderRequests {
  // A clean-up may have taken one side's copy since the scan.
  const picturesOf = (library: Library, pairId: number): Picture[] =>
    samplePair(library, readSides(library, pairId, 'a'), PICTURES_A_PAIR).map(([path = '', ...orElse]) => ({
      id: previewIdOf(path, { orElse, edition: pairId }),
      kind: kindByName(path),
    }));
  const pictured = (file: FolderFile, edition: number): FolderFile =>
    file.problem || kindByName(file.path) === 'other'
      ? file
      : { ...file, previewId: previewIdOf(file.path, { edition }) };

  return {
    'get-waste': ({ scanId, folder }) => useScan(scanId, (library) => awaitWaste(library, scanId, folder)),
    'list-folder-pairs': ({ scanId, offset, limit }) =>
      use((library) => {
        const { total, rows } = readPairs(library, scanId, offset, limit);
        return { total, rows: rows.map((pair) => ({ ...pair, pictures: picturesOf(library, pair.id) })) };
      }),
    'list-only-in': ({ pairId, side, offset, limit }) =>
      use((library) => {
        const { total, rows } = readOnlyIn(library, readSides(library, pairId, side), offset, limit);
        return { total, rows: rows.map((file) => pictured(file, pairId)) };
      }),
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
