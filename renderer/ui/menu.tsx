import { DropdownMenu } from 'radix-ui';
import type { ReactNode } from 'react';
import './menu.css';

interface Props {
  /** A button. */
  trigger: ReactNode;
  side?: 'top' | 'bottom';
  /** Only for a menu that something besides its button opens. */
  open?: boolean;
  onOpenChange?: (open: boolean) => void;
  children: ReactNode;
}

/** The focus goes back to the button a moment after the menu has closed. By then the user may have put it elsewhere. */
function leaveMovedFocus(event: Event): void {
  if (document.activeElement !== document.body) event.preventDefault();
}

export function Menu({ trigger, side, children, ...state }: Props): ReactNode {
  return (
    // A modal menu locks scrolling with a style tag, which the content security policy refuses.
    <DropdownMenu.Root modal={false} {...state}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      {/* Outside the columns, which would cut it off. */}
      <DropdownMenu.Portal container={document.getElementById('menus')}>
        <DropdownMenu.Content
          className="menu"
          side={side}
          align="end"
          sideOffset={6}
          collisionPadding={8}
          onCloseAutoFocus={leaveMovedFocus}
        >
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

interface ItemProps {
  label: string;
  note?: string;
  disabled?: boolean;
  onSelect: () => void;
}

export function MenuItem({ label, note, ...item }: ItemProps): ReactNode {
  return (
    <DropdownMenu.Item {...item}>
      {label} {note && <span className="muted small-text">{note}</span>}
    </DropdownMenu.Item>
  );
}
