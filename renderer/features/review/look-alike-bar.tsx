import { Star } from 'lucide-react';
import { useEffect, useId, useState, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { STRICTNESS } from '../../../shared/scan.ts';
import { Slider } from '../../ui/slider.tsx';
import { bringIn, mark, setStrictness } from '../../state/marking.ts';
import { useReview } from '../../state/review.ts';
import { sentence } from '../../ui/text/labels.ts';
import './look-alike-bar.css';

/** Each step that a drag passes would otherwise regroup, and lose the marks of the groups that it changes. */
const DEBOUNCE_MS = 300;

export function StrictnessSlider({ overview: { scan, totals } }: { overview: ScanOverview }): ReactNode {
  const kind = useReview((review) => review.filters.kind);
  const kinds = new Set(
    kind ? [kind] : totals.filter(({ match }) => match === 'similar').map((one) => one.kind),
  );
  const isMusic = kinds.size === 1 && kinds.has('audio');
  const [moved, setMoved] = useState<number | null>(null);
  const noteId = useId();
  useEffect(() => {
    if (moved === null) return;
    const done = (): void => setMoved((now) => (now === moved ? null : now));
    const timer = setTimeout(() => setStrictness(scan.id, moved, done), DEBOUNCE_MS);
    return () => clearTimeout(timer);
  }, [moved, scan.id]);

  const value = moved ?? scan.options.strictness;
  const { name } = STRICTNESS[value] ?? STRICTNESS[0];
  const level = message(`strictness.${name}.name`);
  const sound =
    name === 'strictest' || name === 'strict' ? 'strictness.whole-sound' : 'strictness.part-of-sound';
  const running = scan.state === 'running';
  return (
    <div className="strictness small-text">
      <span>{message('review.strict')}</span>
      <Slider
        aria-label={message('review.how-alike')}
        aria-valuetext={level}
        aria-describedby={noteId}
        max={STRICTNESS.length - 1}
        value={value}
        disabled={running}
        onChange={(event) => setMoved(event.target.valueAsNumber)}
      />
      <span>{message('review.loose')}</span>
      <p id={noteId} className="muted">
        {running
          ? message('review.strictness-locked')
          : message('strictness.note', {
              level: sentence(level),
              finds: message(isMusic ? sound : `strictness.${name}.finds`),
            })}
      </p>
    </div>
  );
}

export function KeepBestButton({ scanId, groups }: { scanId: number; groups: number }): ReactNode {
  const filters = useReview((review) => review.filters);
  if (filters.state === 'outside')
    return (
      <button className="button small keep-best" onClick={() => bringIn({ scanId, ...filters })}>
        <Star size={13} /> {message('library.bring-in-all', { count: groups })}
      </button>
    );
  return (
    <button
      className="button small keep-best"
      title={message('review.keep-best-hint')}
      onClick={() => mark({ query: { scanId, ...filters, match: 'similar' } }, true)}
    >
      <Star size={13} /> {message('review.keep-best-in', { count: groups })}
    </button>
  );
}
