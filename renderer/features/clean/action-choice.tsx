import { ChevronRight, ShieldCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { ACTIONS, type Action, type CleanOptions } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import './action-choice.css';

interface Props {
  options: CleanOptions;
  /** The plan suggests another action, so the others come into sight. */
  suggestsOther: boolean;
  onChange: (options: CleanOptions) => void;
}

export function ActionChoice({
  options: { action, removeEmptyFolders },
  suggestsOther,
  onChange,
}: Props): ReactNode {
  const replaces = action === 'hardlink' || action === 'reflink';
  const [isOpen, setOpen] = useState(action !== 'trash');
  const [hasSuggested, setSuggested] = useState(false);
  if (suggestsOther && !hasSuggested) {
    setSuggested(true);
    setOpen(true);
  }
  const choice = (one: Action): ReactNode => (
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
  );
  // The chosen action is never out of sight.
  const others = ACTIONS.filter((one) => one !== 'trash' && (isOpen || one === action));
  return (
    <div className="action-choice">
      <div role="radiogroup" aria-label={message('plan.action')}>
        {choice('trash')}
        <button
          className="button quiet small other-ways"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        >
          <ChevronRight size={16} /> {message('plan.other-ways')}
        </button>
        {others.map(choice)}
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
