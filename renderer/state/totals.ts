import type { GroupTotals } from '../../shared/review.ts';

export function sumTotals(totals: GroupTotals[]): GroupTotals {
  const sum = (key: keyof GroupTotals): number => totals.reduce((all, one) => all + (one[key] ?? 0), 0);
  return {
    groups: sum('groups'),
    entries: sum('entries'),
    reviewed: sum('reviewed'),
    chosen: sum('chosen'),
    files: sum('files'),
    markedFiles: sum('markedFiles'),
    markedBytes: sum('markedBytes'),
    reclaimableBytes: sum('reclaimableBytes'),
  };
}
