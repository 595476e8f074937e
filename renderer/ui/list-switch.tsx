import type { ReactNode } from 'react';
import { formatCount } from '../../shared/format.ts';

interface Props<Name> {
  lists: { name: Name; label: string; count: number }[];
  shown: Name;
  onShow: (name: Name) => void;
}

/** Chooses between lists that share one place. It is not there unless several have something in them. */
export function ListSwitch<Name extends string>({ lists, shown, onShow }: Props<Name>): ReactNode {
  const filled = lists.filter(({ count }) => count > 0);
  if (filled.length < 2) return null;
  return (
    <div className="button-row">
      {filled.map(({ name, label, count }) => (
        <button
          key={name}
          className="button quiet small"
          aria-pressed={name === shown}
          onClick={() => onShow(name)}
        >
          {label} ({formatCount(count)})
        </button>
      ))}
    </div>
  );
}
