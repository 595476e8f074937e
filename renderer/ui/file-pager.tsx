import { ChevronFirst, ChevronLast, ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import './file-pager.css';

export const FILES_A_PAGE = 50;

interface Props {
  of?: 'files' | 'albums';
  offset: number;
  total: number;
  onTurn: (offset: number) => void;
}

export function FilePager({ of = 'files', offset, total, onTurn }: Props): ReactNode {
  if (total <= FILES_A_PAGE) return null;
  const last = Math.floor((total - 1) / FILES_A_PAGE) * FILES_A_PAGE;
  const turns = [
    { label: message(`list.first-${of}`), Icon: ChevronFirst, to: 0 },
    { label: message(`list.previous-${of}`), Icon: ChevronLeft, to: Math.max(0, offset - FILES_A_PAGE) },
    { label: message(`list.next-${of}`), Icon: ChevronRight, to: Math.min(last, offset + FILES_A_PAGE) },
    { label: message(`list.last-${of}`), Icon: ChevronLast, to: last },
  ];
  return (
    <div className="file-pager">
      <p className="muted small-text" role="status">
        {message(`list.page-of-${of}`, {
          first: offset + 1,
          last: Math.min(total, offset + FILES_A_PAGE),
          total,
        })}
      </p>
      {turns.map(({ label, Icon, to }) => (
        <button
          key={label}
          className="button quiet icon"
          aria-label={label}
          title={label}
          disabled={to === offset}
          onClick={() => onTurn(to)}
        >
          <Icon size={16} />
        </button>
      ))}
    </div>
  );
}
