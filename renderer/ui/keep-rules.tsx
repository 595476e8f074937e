import { ArrowDown, ArrowUp, Plus, X } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { PLAIN_KEEP_RULES, type KeepRule } from '../../shared/scan.ts';
import { bridge } from './bridge.ts';
import { attempt } from './notify.ts';
import { keepRuleLabel } from './text/labels.ts';
import './keep-rules.css';

interface Props {
  rules: KeepRule[];
  onChange: (rules: KeepRule[]) => void;
}

/** The rules that choose a keeper, in the order in which they are asked. */
export function KeepRules({ rules, onChange }: Props): ReactNode {
  const folderButton = useRef<HTMLButtonElement>(null);
  const change = (next: KeepRule[]): void => {
    onChange([...new Set(next)]);
    // The button that was pressed is about to go.
    folderButton.current?.focus();
  };
  const addFolders = async (): Promise<void> => {
    const folders = await bridge.request('pick-folders');
    change([...rules, ...folders.map((folder) => `prefer:${folder}` as const)]);
  };
  return (
    <div className="keep-rules" role="group" aria-label={message('common.keep-rules')}>
      <ol>
        {rules.map((rule, at) => {
          const label = keepRuleLabel(rule);
          const others = rules.toSpliced(at, 1);
          const moves = [
            { way: 'up', Icon: ArrowUp, to: at - 1 },
            { way: 'down', Icon: ArrowDown, to: at + 1 },
          ] as const;
          return (
            <li key={rule}>
              <span className="badge">{at === 0 ? message('rules.first') : message('rules.then')}</span>
              <span className="keep-rule">{label}</span>
              {moves.map(({ way, Icon, to }) => (
                <button
                  key={way}
                  className="button quiet icon"
                  aria-label={message(`rules.${way}.named`, { rule: label })}
                  title={message(`rules.${way}.title`)}
                  aria-disabled={!(to in rules)}
                  onClick={() => to in rules && onChange(others.toSpliced(to, 0, rule))}
                >
                  <Icon size={16} />
                </button>
              ))}
              <button
                className="button quiet icon"
                aria-label={message('rules.remove', { rule: label })}
                title={message('common.remove')}
                onClick={() => change(others)}
              >
                <X size={16} />
              </button>
            </li>
          );
        })}
      </ol>
      <p className="muted small-text">
        {rules.length === 0 ? message('rules.default-note') : message('rules.order-note')}{' '}
        {message('rules.protected-files-always-stay')}
      </p>
      <div className="button-row">
        {PLAIN_KEEP_RULES.filter((rule) => !rules.includes(rule)).map((rule) => (
          <button
            key={rule}
            className="button small"
            aria-label={message('rules.add', { rule: keepRuleLabel(rule) })}
            onClick={() => change([...rules, rule])}
          >
            <Plus size={14} /> {keepRuleLabel(rule)}
          </button>
        ))}
        <button ref={folderButton} className="button small" onClick={() => attempt(addFolders)}>
          <Plus size={14} /> {message('rules.prefer-a-folder')}
        </button>
      </div>
    </div>
  );
}
