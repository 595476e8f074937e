import { useEffectEvent, useLayoutEffect } from 'react';
import { message } from '../../shared/messages/message.ts';
import { bridge } from './bridge.ts';

export const MOD = bridge.platform === 'darwin' ? 'Cmd' : 'Ctrl';

/** As the language's keyboards have them: Ctrl is "Strg" in German. */
export const keyNames = (keys: string): string =>
  keys.replace(/\bCtrl\b/g, message('keys.ctrl')).replace(/\bShift\b/g, message('keys.shift'));

/** "m", "?", "Mod+z", "3", "Shift+3", "Shift+arrowup". Digits go by their place, since some layouts need Shift for them. */
function nameOfKey({ key, code, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const digit = /^Digit(\d)$/.exec(code)?.[1];
  const shift = shiftKey ? 'Shift+' : '';
  if (ctrlKey || metaKey) return `Mod+${shift}${key.toLowerCase()}`;
  if (digit) return shift + digit;
  return (key.startsWith('Arrow') ? shift : '') + key.toLowerCase();
}

/** Space presses the focused button, and a plain arrow moves the focused slider. */
function isForControl({ key, shiftKey, target }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (key === ' ') return target.matches('button, [type=checkbox]');
  return key.startsWith('Arrow') && !shiftKey && target.matches('[type=range]');
}

export const isFocusLost = (): boolean => document.activeElement === document.body;

export function isDialogOpen(): boolean {
  return document.querySelector('dialog[open]') !== null;
}

/**
 * Keys that work anywhere on the screen, except in a field, a menu or a dialog.
 * The application menu gets only the keys that the page leaves, so none acts twice.
 */
export function useShortcuts(
  shortcuts: Record<string, (() => void) | false | undefined>,
  { repeats = false } = {},
): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const run = shortcuts[nameOfKey(event)];
    if (!run || event.altKey || isDialogOpen()) return;
    const typing = 'input:not([type=checkbox], [type=range]), textarea, select, [role=menu]';
    if (event.target instanceof Element && event.target.closest(typing)) return;
    if (isForControl(event)) return;
    event.preventDefault();
    if (repeats || !event.repeat) run();
  });
  // Not a plain effect, which may come after a key that was meant for what is on screen.
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    window.addEventListener('keydown', listener);
    return () => window.removeEventListener('keydown', listener);
  }, []);
}
