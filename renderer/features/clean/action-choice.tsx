import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { ACTIONS, type CleanOptions } from '../../../shared/clean.ts';
import { ACTION_LABELS } from '../../ui/text/clean-labels.ts';
import './action-choice.css';

interface Props {
  options: CleanOptions;
  onChange: (options: CleanOptions) => void;
}

export function ActionChoice({ options: { action, removeEmptyFolders }, onChange }: Props): ReactNode {
  const replaces = action === 'hardlink' || action === 'reflink';
  return (
    <div className="action-choice">
      <div role="radiogroup" aria-label="What to do with them">
        {ACTIONS.map((one) => (
          <label key={one} data-action={one}>
            <input
              type="radio"
              name="action"
              data-first={one === action || undefined}
              checked={one === action}
              onChange={() => onChange({ action: one, removeEmptyFolders })}
            />
            <strong>{ACTION_LABELS[one].title}</strong>{' '}
            <span className="muted small-text">{ACTION_LABELS[one].note}</span>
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
        Remove folders that this leaves empty
      </label>
      <p className="muted small-text">
        <ShieldCheck size={16} /> An exact copy is compared with its keeper, byte for byte, just before it
        goes. Other copies only go to the Trash or the quarantine.
      </p>
    </div>
  );
}
