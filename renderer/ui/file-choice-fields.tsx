import { useId, type ReactNode } from 'react';
import { decimalMark } from '../../shared/format.ts';
import { KINDS } from '../../shared/media.ts';
import { sizeProblem, type FileChoice } from './file-choice.ts';
import { KIND_LABELS } from './text/labels.ts';
import './file-choice-fields.css';

interface Props {
  choice: FileChoice;
  /** Every kind is scanned, whatever is ticked. */
  everyKind?: boolean;
  onChange: (change: Partial<FileChoice>) => void;
  /** A text field was left. */
  onTyped?: () => void;
}

/** The fields that Settings and Start's options share. */
export function FileChoiceFields({ choice, everyKind, onChange, onTyped }: Props): ReactNode {
  const kindsId = useId();
  const { kinds } = choice;
  const sizes = [
    { name: 'minSize', label: 'Smallest size', example: '50 kB' },
    { name: 'maxSize', label: 'Largest size', example: `1${decimalMark()}5 GB` },
  ] as const;
  return (
    <div className="form-fields">
      <div className="whole-row" role="group" aria-labelledby={kindsId}>
        <p id={kindsId}>Kinds of file</p>
        <div className="choice-row">
          {KINDS.map((kind) => {
            const ticked = kinds.includes(kind);
            const isLast = ticked && kinds.length === 1;
            return (
              <label key={kind} className="tick" title={isLast ? 'Tick another kind first' : undefined}>
                <input
                  type="checkbox"
                  checked={ticked || everyKind === true}
                  disabled={everyKind || isLast}
                  onChange={() =>
                    onChange({ kinds: KINDS.filter((one) => kinds.includes(one) !== (one === kind)) })
                  }
                />
                {KIND_LABELS[kind]}
              </label>
            );
          })}
        </div>
      </div>
      {sizes.map(({ name, label, example }) => (
        <label key={name}>
          {label}
          <input
            className="field"
            placeholder={`Any, or such as ${example}`}
            aria-invalid={sizeProblem({ minSize: '', maxSize: '', [name]: choice[name] }) !== null}
            value={choice[name]}
            onChange={(event) => onChange({ [name]: event.target.value })}
            onBlur={onTyped}
          />
        </label>
      ))}
      <label className="whole-row">
        Leave out these names, one a line
        <textarea
          className="field"
          rows={2}
          spellCheck={false}
          placeholder={'Such as Thumbnails\nor *.gif'}
          value={choice.exclude}
          onChange={(event) => onChange({ exclude: event.target.value })}
          onBlur={onTyped}
        />
      </label>
    </div>
  );
}
