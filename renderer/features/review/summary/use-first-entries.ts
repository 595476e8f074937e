import { useEffect, useState } from 'react';
import type { GroupQuery, Page, ScanOverview } from '../../../../shared/review.ts';
import type { Group } from '../../../../shared/scan.ts';
import { bridge } from '../../../ui/bridge.ts';

export type Only = Partial<Pick<GroupQuery, 'match' | 'state'>>;

export function useFirstEntries(overview: ScanOverview, only: Only, limit: number): Page<Group> | null {
  const [page, setPage] = useState<Page<Group> | null>(null);
  const filters = JSON.stringify(only);
  useEffect(() => {
    let wanted = true;
    const query = {
      scanId: overview.scan.id,
      match: null,
      kind: null,
      search: '',
      sort: 'saving',
      ...(JSON.parse(filters) as Only),
    } as const;
    // Review lists the same, and tells of any failure.
    bridge.request('list-groups', { query, offset: 0, limit }).then(
      (first) => wanted && setPage(first),
      () => undefined,
    );
    return () => {
      wanted = false;
    };
  }, [overview, filters, limit]);
  return page;
}
