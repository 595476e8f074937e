import { ChevronDown, ChevronRight, Maximize2 } from 'lucide-react';
import { useState, useSyncExternalStore, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { showView } from '../../state/review.ts';
import { WasteChart } from './waste-chart.tsx';
import './overview.css';

const FOLDED_KEY = 'overview-folded';
/** Below this, the band would leave room for fewer than two groups. */
const roomy = matchMedia('(height >= 700px) and (width >= 760px)');

function watchRoom(onChange: () => void): () => void {
  roomy.addEventListener('change', onChange);
  return () => roomy.removeEventListener('change', onChange);
}

/** The overview in small, above the groups. */
export function OverviewBand({ overview }: { overview: ScanOverview }): ReactNode {
  const hasRoom = useSyncExternalStore(watchRoom, () => roomy.matches);
  const [folded, setFolded] = useState(() => localStorage.getItem(FOLDED_KEY) === 'true');
  if (!hasRoom) return null;
  const toggle = (): void => {
    localStorage.setItem(FOLDED_KEY, String(!folded));
    setFolded(!folded);
  };
  const enlarge = (
    <button
      className="button quiet icon"
      aria-label={message('overview.enlarge-the-overview')}
      title={message('overview.enlarge-the-overview')}
      onClick={() => showView('overview')}
    >
      <Maximize2 size={14} />
    </button>
  );
  return (
    <section
      className={folded ? 'overview-band' : 'overview-band open'}
      aria-label={message('common.wasted-space')}
    >
      <button className="overview-fold small-text" aria-expanded={!folded} onClick={toggle}>
        {folded ? <ChevronRight size={15} /> : <ChevronDown size={15} />} {message('common.wasted-space')}
      </button>
      {!folded && <WasteChart overview={overview} after={enlarge} />}
    </section>
  );
}
