import { useId, type ReactNode } from 'react';
import { decimalMark } from '../../shared/format.ts';
import { KINDS } from '../../shared/media.ts';
import { message } from '../../shared/messages/message.ts';
import { sizeProblem, type FileChoice } from './file-choice.ts';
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
    { name: 'minSize', label: message('fields.smallest-size'), example: '50 kB' },
    { name: 'maxSize', label: message('fields.largest-size'), example: `1${decimalMark()}5 GB` },
  ] as const;
  return (
    <div className="form-fields">
      <div className="whole-row" role="group" aria-labelledby={kindsId}>
        <p id={kindsId}>{message('fields.kinds-of-file')}</p>
        <div className="choice-row">
          {KINDS.map((kind) => {
            const ticked = kinds.includes(kind);
            const isLast = ticked && kinds.length === 1;
            return (
              <label
                key={kind}
                className="tick"
                title={isLast ? message('fields.tick-another-kind-first') : undefined}
              >
                <input
                  type="checkbox"
                  checked={ticked || everyKind === true}
                  disabled={everyKind || isLast}
                  onChange={() =>
                    onChange({ kinds: KINDS.filter((one) => kinds.includes(one) !== (one === kind)) })
                  }
                />
                {message(`kind.${kind}`)}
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
            placeholder={message('fields.size-example', { example })}
            aria-invalid={sizeProblem({ minSize: '', maxSize: '', [name]: choice[name] }) !== null}
            value={choice[name]}
            onChange={(event) => onChange({ [name]: event.target.value })}
            onBlur={onTyped}
          />
        </label>
      ))}
      <label className="whole-row">
        {message('fields.leave-out-these-names')}
        <textarea
          className="field"
          rows={2}
          spellCheck={false}
          placeholder={message('fields.names-example')}
          value={choice.exclude}
          onChange={(event) => onChange({ exclude: event.target.value })}
          onBlur={onTyped}
        />
      </label>
    </div>
  );
}
