import { ArrowLeft, ChevronLeft, ChevronRight, CircleCheck } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { formatCount } from '../../../../shared/format.ts';
import { message } from '../../../../shared/messages/message.ts';
import type { Group } from '../../../../shared/scan.ts';
import { EmptyState } from '../../../ui/empty-state.tsx';
import { useShortcuts } from '../../../ui/use-shortcuts.ts';
import { closeCompare, dismissCompared, keepAll, keepOnly, stepGroup } from '../../../state/compare.ts';
import { useReview, type Comparing } from '../../../state/review.ts';
import { meaningText, membersText } from '../../../ui/text/entry.ts';
import { facts } from '../../../ui/text/labels.ts';
import { bestOf, differingFirst } from '../../../ui/text/likeness.ts';
import { CompareGroup } from './compare-group.tsx';
import { CompareSeries } from './compare-series.tsx';
import type { Mode } from './view-controls.tsx';
import './compare-screen.css';

function Decisions({ group }: { group: Group }): ReactNode {
  // Among separate shots the best is only a suggestion.
  const best = group.match === 'related' ? undefined : bestOf(group);
  useShortcuts({
    b: best && (() => keepOnly(group, best)),
    a: () => keepAll(group),
    n: () => dismissCompared(group),
  });
  return (
    <>
      <button className="button" aria-keyshortcuts="a" onClick={() => keepAll(group)}>
        {message('compare.keep-all')} <kbd aria-hidden="true">A</kbd>
      </button>
      {best && (
        <button className="button primary" aria-keyshortcuts="b" onClick={() => keepOnly(group, best)}>
          {message('compare.keep-best')} <kbd aria-hidden="true">B</kbd>
        </button>
      )}
    </>
  );
}

export function CompareScreen({ total, ended, beside }: Comparing): ReactNode {
  const group = useReview((review) => (ended ? null : review.chosen));
  const at = useReview((review) => review.chosenAt);
  const [mode, setMode] = useState<Mode>('side-by-side');
  const screen = useRef<HTMLElement>(null);
  useEffect(() => {
    screen.current?.focus();
    // Zoomed in, the page scrolls, and the pictures need all of it.
    screen.current?.scrollIntoView();
  }, [ended]);
  useShortcuts({ escape: closeCompare, arrowleft: () => stepGroup(-1), arrowright: () => stepGroup(1) });
  const [one, second] = group ? differingFirst(group) : [];
  const other = beside && beside.id !== one?.id ? beside : second;

  return (
    <main ref={screen} className="compare-screen" aria-label={message('common.compare')} tabIndex={-1}>
      <div className="compare-bar">
        <button
          className="button quiet"
          title={message('compare.back-to-the-groups-key')}
          onClick={closeCompare}
        >
          <ArrowLeft size={16} /> {message('common.groups')}
        </button>
        <p className="muted">{group && facts(membersText(group), meaningText(group))}</p>
        <button
          className="button quiet icon"
          aria-label={message('compare.previous-group')}
          title={message('compare.previous-group-key')}
          aria-disabled={at === 0 && !ended}
          onClick={() => stepGroup(-1)}
        >
          <ChevronLeft size={18} />
        </button>
        <h2 aria-live="polite">
          {ended
            ? message('common.done')
            : message('common.part-of', { part: formatCount(at + 1), whole: formatCount(total) })}
        </h2>
        <button
          className="button quiet icon"
          aria-label={message('compare.next-group')}
          title={message('compare.next-group-key')}
          aria-disabled={ended}
          onClick={() => stepGroup(1)}
        >
          <ChevronRight size={18} />
        </button>
        {group && <Decisions group={group} />}
      </div>
      <progress aria-label={message('compare.groups-passed')} value={ended ? total : at} max={total} />
      {group && one && other ? (
        group.match === 'related' && group.kind === 'image' ? (
          <CompareSeries
            key={group.id}
            group={group}
            firstPair={[one, other]}
            mode={mode}
            onMode={setMode}
            startsPaired={beside !== undefined}
          />
        ) : (
          <CompareGroup key={group.id} group={group} firstPair={[one, other]} mode={mode} onMode={setMode} />
        )
      ) : (
        <EmptyState
          icon={CircleCheck}
          title={message('compare.last-group')}
          text={message('compare.last-group-note')}
        >
          <button className="button" onClick={closeCompare}>
            {message('common.back-to-the-groups')}
          </button>
        </EmptyState>
      )}
    </main>
  );
}
