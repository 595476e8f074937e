/** Filter and order are worked out once for each question, so that scrolling only looks rows up. */
import { FILES_IN_ROW, type GroupQuery, type GroupSort, type Page } from '../../../shared/review.ts';
import type { Group } from '../../../shared/scan.ts';
import { syncRemovals } from '../marks/removals.ts';
import { listGroups, listingVersion, sortGroups } from '../store/group-query.ts';
import { searchGroups } from '../store/group-search.ts';
import type { Library } from '../store/library.ts';
import { readGroups } from '../store/results.ts';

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

export function groupPages(): PageOf {
  let whole: List | undefined;
  let narrowed: List | undefined;

  function listFor(library: Library, { search, ...filter }: Omit<GroupQuery, 'sort'>): List {
    const key = JSON.stringify([filter, listingVersion(library, filter.scanId)]);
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
    syncRemovals(library, filter.scanId);
    const list = listFor(library, filter);
    const total = list.ids.length;
    if (list.sort !== sort || list.sorted.length < Math.min(end, total)) {
      list.sorted = sortGroups(library, list.ids, sort, end <= FIRST_ROWS ? FIRST_ROWS : undefined);
      list.sort = sort;
    }
    return { total, rows: readGroups(library, list.sorted.slice(offset, end), FILES_IN_ROW) };
  };
}
