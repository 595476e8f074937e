import { Folder, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { openTrail, useReview } from '../../state/review.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import './filter-chips.css';

export function FilterChips(): ReactNode {
  const folder = useReview((review) => review.filters.folder);
  if (folder === undefined) return null;
  return (
    <div className="filter-chips">
      <button
        className="chip small-text"
        aria-label={message('review.remove-filter', { name: nameOf(folder) })}
        title={visibleText(folder)}
        onClick={() => openTrail([])}
      >
        <Folder size={13} /> <span className="one-line">{nameOf(folder)}</span> <X size={13} />
      </button>
    </div>
  );
}
