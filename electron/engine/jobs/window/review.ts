/** The window's requests to browse a scan and to change its marks. */
import { setImmediate } from 'node:timers/promises';
import type { Handlers } from '../../../../shared/ipc.ts';
import { currentLanguage } from '../../../../shared/locale.ts';
import {
  FILES_IN_ROW,
  type GroupQuery,
  type GroupSort,
  type Page,
  type RecentScan,
} from '../../../../shared/review.ts';
import type { Group } from '../../../../shared/scan.ts';
import type { Library } from '../../store/library.ts';
import { scanOfGroup } from '../../store/review/choices.ts';
import { saveDecisions, saveSomeDecisions } from '../../store/review/unsaved.ts';
import { readAlbums } from '../../store/scans/albums.ts';
import { entryOf } from '../../store/scans/entries.ts';
import { readEntries, readEntryFiles } from '../../store/scans/entry-view.ts';
import {
  listGroups,
  listingVersion,
  listYears,
  readOverview,
  searchGroups,
  sortGroups,
} from '../../store/scans/queries.ts';
import { readSkips } from '../../store/scans/results.ts';
import { forgetScan, getScan, listScans } from '../../store/scans/scans.ts';
import { applyCleanups, applyCleanupsToAll } from '../review/apply-cleanups.ts';
import { bringAllIn, chooseKeeper, confirmEntry, keepAlbum, takePlace } from '../review/entry-marking.ts';
import { applyKeepRules, dismissGroup, markFiles, regroup, undoMarking } from '../review/marking.ts';
import type { Session } from './session.ts';

/** So many are put in order until the list is scrolled past them. A search that finds many has its first page among them. */
const FIRST_ROWS = 500;

interface List {
  key: string;
  ids: number[];
  sort?: GroupSort | undefined;
  /** The first of `ids` in that order, or all. */
  sorted: number[];
}

type PageOf = (library: Library, query: GroupQuery, offset: number, end: number) => Page<Group>;

/** Filter and order are worked out once for each question, so that scrolling only looks rows up. */
export function groupPages(): PageOf {
  let whole: List | undefined;
  let narrowed: List | undefined;

  function listFor(library: Library, { search, ...filter }: Omit<GroupQuery, 'sort'>): List {
    const key = JSON.stringify([filter, currentLanguage(), listingVersion(library, filter.scanId)]);
    if (whole?.key !== key) whole = { key, ids: listGroups(library, filter), sorted: [] };
    if (search === '') return whole;
    if (narrowed?.key !== key + search) {
      const isFound = searchGroups(library, { ...filter, search });
      const { ids, sort, sorted } = whole;
      narrowed = { key: key + search, ids: ids.filter(isFound), sort, sorted: sorted.filter(isFound) };
    }
    return narrowed;
  }

  return (library, { sort, ...filter }, offset, end) => {
    const list = listFor(library, filter);
    const total = list.ids.length;
    if (list.sort !== sort || list.sorted.length < Math.min(end, total)) {
      list.sorted = sortGroups(library, list.ids, sort, end <= FIRST_ROWS ? FIRST_ROWS : undefined);
      list.sort = sort;
    }
    return { total, rows: readEntries(library, list.sorted.slice(offset, end), FILES_IN_ROW) };
  };
}

type Browsing =
  | 'list-scans'
  | 'forget-scan'
  | 'get-overview'
  | 'list-groups'
  | 'list-files'
  | 'list-skips'
  | 'get-group'
  | 'list-years'
  | 'list-albums';

/** What can be brought up to date in about a fifth of a second. */
const MOST_ROWS = 8000;

function recentScans(library: Library): RecentScan[] {
  const behind = applyCleanupsToAll(library, MOST_ROWS);
  return listScans(library).map((scan) => {
    if (scan.state !== 'done' || behind.includes(scan.id)) return scan;
    const { totals, removedFiles } = readOverview(library, scan.id);
    const markedBytes = totals.reduce((sum, total) => sum + total.markedBytes, 0);
    return { ...scan, now: { files: scan.summary.files - removedFiles, markedBytes } };
  });
}

export function browsing({ use, useScan }: Session): Handlers<Browsing> {
  const pageOf = groupPages();
  /** A group may be the first thing asked for after a clean-up. */
  const inGroup = <Result>(groupId: number, read: (library: Library) => Result): Promise<Result> =>
    use((library) => {
      const scanId = scanOfGroup(library, groupId);
      if (scanId !== undefined) applyCleanups(library, scanId);
      return read(library);
    });

  return {
    'list-scans': () => use(recentScans),
    'forget-scan': ({ scanId }) =>
      use((library) => {
        saveDecisions(library);
        forgetScan(library, scanId);
      }),
    'list-years': ({ scanId }) => use((library) => listYears(library, scanId)),
    'list-albums': ({ scanId, offset, limit }) =>
      useScan(scanId, (library) => readAlbums(library, scanId, offset, limit)),
    'get-overview': ({ scanId }) => useScan(scanId, (library) => readOverview(library, scanId)),
    'list-groups': ({ query, offset, limit }) =>
      useScan(query.scanId, (library) => pageOf(library, query, offset, offset + limit)),
    'get-group': ({ groupId }) =>
      inGroup(
        groupId,
        (library) => readEntries(library, [entryOf(library, groupId)], FILES_IN_ROW)[0] ?? null,
      ),
    'list-files': ({ groupId, offset, limit }) =>
      inGroup(groupId, (library) => readEntryFiles(library, groupId, offset, limit)),
    'list-skips': ({ scanId, offset, limit }) =>
      use((library) => ({
        total: getScan(library, scanId).summary.skipped,
        rows: readSkips(library, scanId, offset, limit),
      })),
  };
}

type Choosing =
  | 'mark'
  | 'set-keeper'
  | 'apply-keep-rules'
  | 'dismiss-group'
  | 'undo-marking'
  | 'set-strictness'
  | 'take-place'
  | 'bring-in'
  | 'confirm-group'
  | 'keep-album';

export function choosing(session: Session): { handlers: Handlers<Choosing>; saved(): Promise<void> } {
  let saving: Promise<void> | undefined;
  /** Between requests. What is left, after a failure or a crash, is saved before the next scan. */
  async function saveInSlices(library: Library): Promise<void> {
    do await setImmediate();
    while (saveSomeDecisions(library));
  }
  const use: Session['use'] = (work) =>
    session.use((library) => {
      saving ??= saveInSlices(library)
        .catch(() => {})
        .finally(() => (saving = undefined));
      return work(library);
    });

  const handlers: Handlers<Choosing> = {
    'confirm-group': ({ groupId }) => use((library) => confirmEntry(library, groupId)),
    'keep-album': (argument) => use((library) => keepAlbum(library, argument)),
    mark: (argument) => use((library) => markFiles(library, argument)),
    'set-keeper': ({ fileId }) => use((library) => chooseKeeper(library, fileId)),
    'take-place': (argument) => use((library) => takePlace(library, argument)),
    'bring-in': ({ query }) => use((library) => bringAllIn(library, query)),
    'apply-keep-rules': ({ scanId, keep }) => use((library) => applyKeepRules(library, scanId, keep)),
    'dismiss-group': ({ groupId, dismissed }) => use((library) => dismissGroup(library, groupId, dismissed)),
    'set-strictness': ({ scanId, strictness }) => use((library) => regroup(library, scanId, strictness)),
    'undo-marking': ({ scanId }) => use((library) => undoMarking(library, scanId)),
  };
  return { handlers, saved: async () => saving };
}
