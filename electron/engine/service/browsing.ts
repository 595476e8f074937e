import type { Handlers } from '../../../shared/ipc.ts';
import { FILES_IN_ROW } from '../../../shared/review.ts';
import { syncRemovals } from '../marks/removals.ts';
import { scanOfGroup } from '../store/choices.ts';
import { readOverview } from '../store/group-query.ts';
import type { Library } from '../store/library.ts';
import { readFiles, readGroups, readSkips } from '../store/results.ts';
import { forgetScan, getScan, listScans } from '../store/scans.ts';
import { groupPages } from './group-pages.ts';
import type { Session } from './session.ts';

type Browsing =
  'list-scans' | 'forget-scan' | 'get-overview' | 'list-groups' | 'list-files' | 'list-skips' | 'get-group';

export function browsing({ use }: Session): Handlers<Browsing> {
  const pageOf = groupPages();
  /** A group may be the first thing asked for after a clean-up. */
  const inGroup = <Result>(groupId: number, read: (library: Library) => Result): Promise<Result> =>
    use((library) => {
      const scanId = scanOfGroup(library, groupId);
      if (scanId !== undefined) syncRemovals(library, scanId);
      return read(library);
    });

  return {
    'list-scans': () => use(listScans),
    'forget-scan': ({ scanId }) => use((library) => forgetScan(library, scanId)),
    'get-overview': ({ scanId }) => use((library) => readOverview(library, scanId)),
    'list-groups': ({ query, offset, limit }) =>
      use((library) => pageOf(library, query, offset, offset + limit)),
    'get-group': ({ groupId }) =>
      inGroup(groupId, (library) => readGroups(library, [groupId], FILES_IN_ROW)[0] ?? null),
    'list-files': ({ groupId, offset, limit }) =>
      inGroup(groupId, (library) => readFiles(library, groupId, offset, limit)),
    'list-skips': ({ scanId, offset, limit }) =>
      use((library) => ({
        total: getScan(library, scanId).summary.skipped,
        rows: readSkips(library, scanId, offset, limit),
      })),
  };
}
