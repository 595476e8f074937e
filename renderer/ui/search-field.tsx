import { Search } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { useMenuCommand } from './desktop/use-menu-command.ts';
import { useShortcuts } from './use-shortcuts.ts';
import './search-field.css';

interface Props {
  label: string;
  value: string;
  onChange: (value: string) => void;
  onKey: (key: string) => void;
}

/** A screen's one search. Find, by key or menu, leads here. */
export function SearchField({ label, value, onChange, onKey }: Props): ReactNode {
  const field = useRef<HTMLInputElement>(null);
  const find = (): void => {
    field.current?.focus();
    field.current?.select();
  };
  useShortcuts({ 'Mod+f': find });
  useMenuCommand('find', find);
  return (
    <div className="search-field">
      <Search size={16} />
      <input
        ref={field}
        className="field"
        type="search"
        aria-label={label}
        placeholder={message('common.search')}
        maxLength={1000}
        spellCheck={false}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        onKeyDown={({ key }) => onKey(key)}
      />
    </div>
  );
}
