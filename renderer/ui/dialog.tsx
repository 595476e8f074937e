import { useId, useLayoutEffect, useRef, type ReactNode } from 'react';
import './dialog.css';

interface Props {
  title: string;
  wide?: boolean;
  /** Escape calls it. Without it the dialog cannot be closed. */
  onClose?: () => void;
  /** The one with `data-first` gets the focus. */
  buttons: ReactNode;
  children: ReactNode;
}

/** The browser's own modal dialog, which holds the focus and makes the page behind it inert. */
export function Dialog({ title, wide, onClose, buttons, children }: Props): ReactNode {
  const element = useRef<HTMLDialogElement>(null);
  const titleId = useId();

  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('[data-first]')?.focus();
    // Closing, unlike removing, gives the focus back to where it was.
    return () => dialog?.close();
  }, []);

  return (
    <dialog
      ref={element}
      className={wide ? 'dialog wide' : 'dialog'}
      aria-labelledby={titleId}
      onKeyDown={(event) => {
        if (event.key !== 'Escape' || event.defaultPrevented) return;
        event.preventDefault();
        onClose?.();
      }}
      onClose={({ currentTarget: dialog }) => {
        // The browser closed it, by an Escape pressed while nothing in it had the focus.
        if (dialog.open || !dialog.isConnected) return;
        if (onClose) onClose();
        else dialog.showModal();
      }}
    >
      <h2 id={titleId}>{title}</h2>
      <div className="dialog-body">{children}</div>
      <div className="dialog-buttons button-row">{buttons}</div>
    </dialog>
  );
}
