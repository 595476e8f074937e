import type { ReactNode } from 'react';
import { formatBytes } from '../../../../shared/format.ts';
import { message } from '../../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../../shared/review.ts';
import { showOnly } from '../../../state/review.ts';
import { sumTotals } from '../../../state/totals.ts';
import { markup } from '../../../ui/markup.ts';
import { CleanButton, useSpaceNote } from '../clean-button.tsx';
import { useStrayFocus } from '../use-stray-focus.ts';
import { DamageNotice } from './damage-notice.tsx';
import { EyeCards } from './eye-cards.tsx';
import { OutsideNotice } from './outside-notice.tsx';
import './summary-view.css';

function Headline({ overview }: { overview: ScanOverview }): ReactNode {
  const { scan, totals, removedFiles, newEntries } = overview;
  const { markedFiles, markedBytes, chosen, entries, reviewed } = sumTotals(totals);
  const note = useSpaceNote(overview);
  const running = scan.state === 'running';
  const amount = <em>{formatBytes(markedBytes)}</em>;
  return (
    <div className="summary-headline">
      <h2>
        {markedFiles === 0
          ? message(running ? 'sum-up.none-so-far' : removedFiles > 0 ? 'sum-up.cleaned' : 'sum-up.none-safe')
          : markup(running ? 'sum-up.so-far' : chosen > 0 ? 'sum-up.marked' : 'sum-up.safe', { amount })}
      </h2>
      <p className="muted">
        {markedFiles === 0
          ? entries > 0 && entries === reviewed
            ? message('sum-up.all-reviewed')
            : message('sum-up.rest-needs-an-eye', { count: entries - reviewed })
          : `${message(chosen > 0 ? 'sum-up.marked-note' : 'sum-up.safe-note', { count: markedFiles })} ${note}`}
      </p>
      <div className="button-row">
        {markedFiles > 0 && !running && <CleanButton overview={overview} big />}
        <button className="button quiet big" onClick={() => showOnly({})}>
          {message('sum-up.look-first')}
        </button>
        {newEntries ? (
          <button className="button quiet big" onClick={() => showOnly({ state: 'new' })}>
            {message('sum-up.new', { count: newEntries })}
          </button>
        ) : null}
      </div>
    </div>
  );
}

/** `sources` says what each folder gives up. */
export function SummaryView({
  overview,
  sources,
}: {
  overview: ScanOverview;
  sources: ReactNode;
}): ReactNode {
  const view = useStrayFocus();
  return (
    <section ref={view} tabIndex={-1} className="summary-view" aria-label={message('tabs.summary')}>
      <div className="summary-column">
        <div className="summary-top card">
          <Headline overview={overview} />
          {overview.scan.state !== 'running' && sumTotals(overview.totals).markedFiles > 0 && sources}
        </div>
        <DamageNotice scan={overview.scan} />
        {overview.scan.options.library && <OutsideNotice overview={overview} />}
        <EyeCards overview={overview} />
      </div>
    </section>
  );
}
