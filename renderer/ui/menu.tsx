import { DropdownMenu } from 'radix-ui';
import { useRef, useState, type ReactNode } from 'react';
import { isFocusLost } from './use-shortcuts.ts';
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

export function Menu({ trigger, side, children, open, onOpenChange }: Props): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  const change = onOpenChange ?? setOpen;
  /** This comes a moment after the menu has closed. By then the user may have put the focus elsewhere. */
  const returnFocus = (event: Event): void => {
    event.preventDefault();
    if (isFocusLost()) button.current?.focus();
  };
  return (
    // A modal menu locks scrolling with a style tag, which the content security policy refuses.
    <DropdownMenu.Root modal={false} open={open ?? isOpen} onOpenChange={change}>
      <DropdownMenu.Trigger asChild ref={button}>
        {trigger}
      </DropdownMenu.Trigger>
      {/* Outside the columns, which would cut it off. */}
      <DropdownMenu.Portal container={document.getElementById('menus')}>
        <DropdownMenu.Content
          className="menu"
          side={side}
          align="end"
          sideOffset={6}
          collisionPadding={8}
          onCloseAutoFocus={returnFocus}
          onKeyDown={(event) => event.key === 'Tab' && change(false)}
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
