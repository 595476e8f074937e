/** Keeping one side of a pair, on the way to the ordinary plan. */
import type { FolderPair, Side } from '../../../shared/folders.ts';
import type { Marking } from '../../../shared/review.ts';
import { bridge } from '../../ui/bridge.ts';
import { sumTotals } from '../../state/totals.ts';
import { dismissMarkingNotice, inTurn } from '../../state/marking.ts';
import { useReview } from '../../state/review.ts';
import { refreshReview, useSession } from '../../state/session.ts';
import { showStep } from '../../state/work.ts';

export interface KeptSide {
  pair: FolderPair;
  side: Side;
  left: Marking['left'];
  /** Nothing else is marked, so a plan holds the other side's copies alone. */
  alone: boolean;
}

function markedFiles(): number {
  return sumTotals(useSession.getState().overview?.totals ?? []).markedFiles;
}

interface Options {
  scanId: number;
  unmarkOthers: boolean;
  /** Called instead of showing the plan, when there is something to know first. */
  tell: (kept: KeptSide) => void;
}

export function keepSide(pair: FolderPair, side: Side, { scanId, unmarkOthers, tell }: Options): void {
  inTurn(async () => {
    dismissMarkingNotice();
    if (unmarkOthers) {
      const query = { scanId, ...useReview.getInitialState().filters };
      await bridge.request('mark', { scope: { query }, marked: false });
      await refreshReview();
    }
    const alone = markedFiles() === 0;
    const { left } = await bridge.request('keep-side', { pairId: pair.id, side });
    await refreshReview();
    // What was left has been told before the others are unmarked.
    if (alone && markedFiles() > 0 && (unmarkOthers || left.length === 0)) {
      showStep({ name: 'confirm-clean', scanId });
    } else {
      tell({ pair, side, left, alone });
    }
  });
}
