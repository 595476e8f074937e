import { Folder, X, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';
import { openTrail, setFilters, useReview } from '../../state/review.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import './filter-chips.css';

interface ChipProps {
  icon: LucideIcon;
  label: string;
  title?: string;
  onClick: () => void;
}

function Chip({ icon: Icon, label, ...button }: ChipProps): ReactNode {
  return (
    <button
      className="chip small-text"
      aria-label={message('review.remove-filter', { name: label })}
      {...button}
    >
      <Icon size={13} /> <span className="one-line">{label}</span> <X size={13} />
    </button>
  );
}

export function FilterChips(): ReactNode {
  const { folder, kind } = useReview((review) => review.filters);
  if (folder === undefined && kind === null) return null;
  return (
    <div className="filter-chips">
      {folder !== undefined && (
        <Chip
          icon={Folder}
          label={nameOf(folder)}
          title={visibleText(folder)}
          onClick={() => openTrail([])}
        />
      )}
      {kind && (
        <Chip
          icon={KIND_ICONS[kind]}
          label={message(`kind.${kind}`)}
          onClick={() => setFilters({ kind: null })}
        />
      )}
    </div>
  );
}
