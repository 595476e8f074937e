import { Camera, ChevronRight } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { importCard } from '../../state/gather.ts';
import { useSettings } from '../../state/settings.ts';
import { bridge } from '../../ui/bridge.ts';
import { isBelow, nameOf } from '../../ui/text/path-parts.ts';

const LOOK_EVERY_MS = 3000;

function useCards(): string[] {
  const [cards, setCards] = useState<string[]>([]);
  useEffect(() => {
    let wanted = true;
    let timer = setTimeout(() => void look());
    async function look(): Promise<void> {
      // An offer that could not be made is no reason for a notice.
      const found = document.hidden ? null : await bridge.request('list-cards').catch(() => null);
      if (!wanted) return;
      if (found) setCards(found);
      // An engine that does not answer is not started again and again for this.
      if (found || document.hidden) timer = setTimeout(() => void look(), LOOK_EVERY_MS);
    }
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, []);
  return cards;
}

export function CardOffers(): ReactNode {
  const library = useSettings((settings) => settings.library);
  const cards = useCards().filter((card) => library === null || !isBelow(library, card));
  return cards.map((card) => (
    <button key={card} className="card entry job-entry card-offer" onClick={() => importCard(card)}>
      <Camera size={22} strokeWidth={1.75} />
      <span className="entry-text">
        <strong>{message('home.import', { name: nameOf(card) })}</strong>
        <span className="muted small-text">
          {library === null
            ? message('home.import-note')
            : message('home.import-into', { name: nameOf(library) })}
        </span>
      </span>
      <ChevronRight size={18} />
    </button>
  ));
}
