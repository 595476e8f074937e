import { Star } from 'lucide-react';
import { useEffect, useId, useState, type ReactNode } from 'react';
import { countOf } from '../../../shared/format.ts';
import { STRICTNESS, type Scan } from '../../../shared/scan.ts';
import { Slider } from '../../ui/slider.tsx';
import { mark, setStrictness } from '../../state/marking.ts';
import { useReview } from '../../state/review.ts';
import { sentence } from '../../ui/text/labels.ts';
import './look-alike-bar.css';

/** Each step that a drag passes would otherwise regroup, and lose the marks of the groups that it changes. */
const SETTLE_MS = 300;

export function StrictnessSlider({ scan }: { scan: Scan }): ReactNode {
  const [moved, setMoved] = useState<number | null>(null);
  const noteId = useId();
  useEffect(() => {
    if (moved === null) return;
    const settled = (): void => setMoved((now) => (now === moved ? null : now));
    const timer = setTimeout(() => setStrictness(scan.id, moved, settled), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [moved, scan.id]);

  const value = moved ?? scan.options.strictness;
  const { name, finds } = STRICTNESS[value] ?? STRICTNESS[0];
  const running = scan.state === 'running';
  return (
    <div className="strictness small-text">
      <span>Strict</span>
      <Slider
        aria-label="How alike"
        aria-valuetext={name}
        aria-describedby={noteId}
        max={STRICTNESS.length - 1}
        value={value}
        disabled={running}
        onChange={(event) => setMoved(event.target.valueAsNumber)}
      />
      <span>Loose</span>
      <p id={noteId} className="muted">
        {running ? 'This can be changed once the scan has ended.' : `${sentence(name)}: ${finds}.`}
      </p>
    </div>
  );
}

export function KeepBestButton({ scanId, groups }: { scanId: number; groups: number }): ReactNode {
  const filters = useReview((review) => review.filters);
  return (
    <button
      className="button small keep-best"
      title="Marks the others. Where you chose a keeper, that one stays."
      onClick={() => mark({ query: { scanId, ...filters, match: 'similar' } }, true)}
    >
      <Star size={13} /> Keep the best in {groups === 1 ? 'the group' : `all ${countOf(groups, 'group')}`}{' '}
      shown
    </button>
  );
}
