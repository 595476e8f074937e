import type { ReactNode } from 'react';
import { countOf } from '../../../shared/format.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { sumTotals } from '../../state/totals.ts';
import { showStep } from '../../state/work.ts';
import { markingText } from '../../ui/text/marking-text.ts';
import { keepSide, type KeptSide } from './keep-side.ts';
import { OTHER_SIDE, sideName } from './pair-text.ts';

interface Props {
  overview: ScanOverview;
  kept: KeptSide;
  /** Null closes it. */
  onChange: (kept: KeptSide | null) => void;
}

/** Every exact copy starts out marked, so a plan would mostly take far more than the one folder. */
export function KeptDialog({ overview, kept: { pair, side, left, alone }, onChange }: Props): ReactNode {
  const scanId = overview.scan.id;
  const marked = sumTotals(overview.totals).markedFiles;
  const other = sideName(pair, OTHER_SIDE[side]);
  const choice = !alone && marked > 0;
  const close = (): void => onChange(null);
  const planAll = (): void => {
    close();
    showStep({ name: 'confirm-clean', scanId });
  };
  const planFolder = (): void => {
    close();
    keepSide(pair, side, { scanId, unmarkOthers: true, tell: onChange });
  };
  const buttons = (
    <>
      <button className="button" data-first onClick={close}>
        {marked > 0 ? 'Not now' : 'Close'}
      </button>
      {marked > 0 && (
        <button className={choice ? 'button' : 'button primary'} onClick={planAll}>
          {choice ? 'All marked files' : 'Show the plan'}
        </button>
      )}
      {choice && (
        <button className="button primary" onClick={planFolder}>
          Only this folder
        </button>
      )}
    </>
  );
  return (
    <Dialog title={marked > 0 ? `Clean up ${other}` : 'Nothing was marked'} onClose={close} buttons={buttons}>
      <p>
        {marked > 0
          ? `${sideName(pair, side)} is kept. You see the plan before any file is removed.`
          : `${other} has no copies that can be removed.`}
      </p>
      {left.length > 0 && <Callout tone="warning">{markingText.left(left)}</Callout>}
      {choice && (
        <Callout tone="info">
          <p>
            <strong>{countOf(marked, 'file is', 'files are')} marked in the whole scan.</strong> A clean-up
            takes every marked file, including any outside {other}.
          </p>
          <p>“Only this folder” unmarks the others first.</p>
        </Callout>
      )}
    </Dialog>
  );
}
