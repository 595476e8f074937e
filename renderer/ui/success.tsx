import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import './success.css';

/** What work that has ended did achieve, with anything more to say under it. */
export function Success({ text, children }: { text: string; children?: ReactNode }): ReactNode {
  return (
    <div className="success">
      <span className="emblem">
        <Check size={22} />
      </span>
      <div>
        <p>
          <strong>{text}</strong>
        </p>
        <p className="muted">{children}</p>
      </div>
    </div>
  );
}
