import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { ACTIONS, type CleanOptions } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import './action-choice.css';

interface Props {
  options: CleanOptions;
  onChange: (options: CleanOptions) => void;
}

export function ActionChoice({ options: { action, removeEmptyFolders }, onChange }: Props): ReactNode {
  const replaces = action === 'hardlink' || action === 'reflink';
  return (
    <div className="action-choice">
      <div role="radiogroup" aria-label={message('plan.action')}>
        {ACTIONS.map((one) => (
          <label key={one} data-action={one}>
            <input
              type="radio"
              name="action"
              data-first={one === action || undefined}
              checked={one === action}
              onChange={() => onChange({ action: one, removeEmptyFolders })}
            />
            <strong>{message(`action.${one}.title`)}</strong>{' '}
            <span className="muted small-text">{message(`action.${one}.note`)}</span>
          </label>
        ))}
      </div>
      <label className="tick">
        <input
          type="checkbox"
          disabled={replaces}
          checked={removeEmptyFolders && !replaces}
          onChange={(event) => onChange({ action, removeEmptyFolders: event.target.checked })}
        />
        {message('plan.remove-empty-folders')}
      </label>
      <p className="muted small-text">
        <ShieldCheck size={16} /> {message('plan.safety-note')}
      </p>
    </div>
  );
}
