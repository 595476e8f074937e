import type { LucideIcon } from 'lucide-react';
import type { ReactNode, Ref } from 'react';
import './empty-state.css';

interface Props {
  icon: LucideIcon;
  title: string;
  text: string;
  /** Buttons for what to do next. */
  children?: ReactNode;
  /** With it, the whole can be given the focus. */
  ref?: Ref<HTMLDivElement>;
}

export function EmptyState({ icon: Icon, title, text, children, ref }: Props): ReactNode {
  return (
    <div ref={ref} tabIndex={ref ? -1 : undefined} className="empty-state" role="status">
      <span className="emblem">
        <Icon size={28} />
      </span>
      <h2>{title}</h2>
      <p className="muted">{text}</p>
      <div className="button-row">{children}</div>
    </div>
  );
}
