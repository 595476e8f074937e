import { Keyboard } from 'lucide-react';
import type { ReactNode } from 'react';
import { showShortcuts } from '../../state/shown-dialog.ts';

export function ShortcutHelp(): ReactNode {
  return (
    <button
      className="button quiet icon"
      aria-label="Keyboard shortcuts"
      title="Keyboard shortcuts (?)"
      onClick={showShortcuts}
    >
      <Keyboard size={18} />
    </button>
  );
}
