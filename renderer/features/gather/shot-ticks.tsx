/** The tick boxes of the wall: that of a month, and that of a shot. */
import type { ReactNode } from 'react';
import { formatBytes } from '../../../shared/format.ts';
import type { PicturedShot, ShotIndex, ShotMonth } from '../../../shared/gather-view.ts';
import { message } from '../../../shared/messages/message.ts';
import { tickShots, useGather } from '../../state/gather.ts';
import { facts } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { Thumbnail } from '../../ui/thumbnail.tsx';
import { monthTitle, shotFacts } from './shot-text.ts';

/** The wall is one stop of the Tab key. */
interface Stop {
  tabIndex: number;
  onFocus: () => void;
}

interface MonthProps {
  month: ShotMonth;
  shots: ShotIndex;
  stop: Stop;
}

export function MonthTick({ month: { month, first, count }, shots, stop }: MonthProps): ReactNode {
  const without = useGather((gather) => gather.without);
  const sizes = shots.bytes.slice(first, first + count).filter((_, at) => !without.has(first + at));
  const isAll = sizes.length === count;
  return (
    <label className="tick month-tick">
      <input
        {...stop}
        type="checkbox"
        checked={isAll}
        ref={(box) => {
          if (box) box.indeterminate = !isAll && sizes.length > 0;
        }}
        onChange={() => tickShots(first, count, !isAll)}
      />
      <strong>{monthTitle(month)}</strong>{' '}
      <span className="muted small-text">
        {facts(
          isAll
            ? message('gathering.items', { count })
            : message('gathering.items-of', { count, part: sizes.length }),
          sizes.length > 0 ? formatBytes(sizes.reduce((sum, size) => sum + size)) : '',
        )}
      </span>
    </label>
  );
}

interface ShotProps {
  index: number;
  /** Not there until its page has come. */
  shot: PicturedShot | undefined;
  library: string;
  stop: Stop;
  onPoint: () => void;
}

export function ShotTick({ index, shot, library, stop, onPoint }: ShotProps): ReactNode {
  const ticked = useGather(({ without }) => !without.has(index));
  const name = shot ? nameOf(shot.path) : message('gathering.loading');
  return (
    <label className="shot-tick" title={shot && visibleText(shot.path)} onMouseMove={onPoint}>
      <Thumbnail id={shot?.previewId} kind={shot?.kind ?? 'other'} />
      <input
        {...stop}
        type="checkbox"
        checked={ticked}
        aria-label={name}
        aria-description={shot && shotFacts(shot, library)}
        onChange={() => tickShots(index, 1, !ticked)}
      />
      <span className="shot-badges">
        {shot?.betterThan && <span className="badge accent">{message('gathering.badge.better')}</span>}
        {shot?.renamed && <span className="badge">{message('gathering.badge.renamed')}</span>}
        {shot && shot.files > 1 && (
          <span className="badge">{message('common.file-count', { count: shot.files })}</span>
        )}
      </span>
      <span className="one-line small-text">{name}</span>
      <span className="one-line muted small-text">
        {shot && shot.month !== 'music' && message(`gathering.date.${shot.dateFrom}`)}
      </span>
    </label>
  );
}
