import { Keyboard } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { showShortcuts } from '../../state/shown-dialog.ts';

export function ShortcutHelp(): ReactNode {
  return (
    <button
      className="button quiet icon"
      aria-label={message('common.keyboard-shortcuts')}
      title={message('review.keyboard-shortcuts-key')}
      onClick={showShortcuts}
    >
      <Keyboard size={18} />
    </button>
  );
}
