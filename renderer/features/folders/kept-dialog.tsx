import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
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
        {marked > 0 ? message('folders.not-now') : message('common.close')}
      </button>
      {marked > 0 && (
        <button className={choice ? 'button' : 'button primary'} onClick={planAll}>
          {choice ? message('folders.all-marked-files') : message('folders.show-the-plan')}
        </button>
      )}
      {choice && (
        <button className="button primary" onClick={planFolder}>
          {message('folders.only-this-folder')}
        </button>
      )}
    </>
  );
  return (
    <Dialog
      title={
        marked > 0 ? message('folders.clean-up', { folder: other }) : message('folders.nothing-was-marked')
      }
      onClose={close}
      buttons={buttons}
    >
      <p>
        {marked > 0
          ? message('folders.kept', { folder: sideName(pair, side) })
          : message('folders.no-copies', { folder: other })}
      </p>
      {left.length > 0 && <Callout tone="warning">{markingText.left(left)}</Callout>}
      {choice && (
        <Callout tone="info">
          <p>
            <strong>{message('folders.marked-in-scan', { count: marked })}</strong>{' '}
            {message('folders.takes-all', { folder: other })}
          </p>
          <p>{message('folders.only-this-folder-note')}</p>
        </Callout>
      )}
    </Dialog>
  );
}
