import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import './empty-state.css';

interface Props {
  icon: LucideIcon;
  title: string;
  text: string;
  /** Buttons for what to do next. */
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, text, children }: Props): ReactNode {
  return (
    <div className="empty-state" role="status">
      <span className="emblem">
        <Icon size={28} />
      </span>
      <h2>{title}</h2>
      <p className="muted">{text}</p>
      <div className="button-row">{children}</div>
    </div>
  );
}
