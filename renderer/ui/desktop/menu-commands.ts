/** Which entries of the application menu can act now, and what they do. */
import { MENU_COMMANDS, type MenuCommand } from '../../../shared/desktop.ts';
import { bridge } from '../bridge.ts';
import { isDialogOpen } from '../use-shortcuts.ts';
import { attempt } from '../notify.ts';
import { isTextField } from './text-field.ts';

interface Offer {
  command: MenuCommand;
  run: () => void;
}

const offers = new Set<Offer>();
let told: string | undefined;
let pending: ReturnType<typeof setTimeout> | undefined;

/** The latest offer of a command wins. */
function actionOf(command: MenuCommand): (() => void) | undefined {
  // Nothing has replaced execCommand as the way to a field's own history.
  if ((command === 'undo' || command === 'redo') && isTextField(document.activeElement))
    return () => document.execCommand(command);
  if (isDialogOpen()) return undefined;
  return [...offers].findLast((offer) => offer.command === command)?.run;
}

function updateMenu(): void {
  pending ??= setTimeout(() => {
    pending = undefined;
    const enabled = MENU_COMMANDS.filter(actionOf);
    if (enabled.join() === told) return;
    told = enabled.join();
    attempt(() => bridge.request('enable-menu', enabled));
  });
}

/** Returns the function that takes the offer back. */
export function offerCommand(command: MenuCommand, run: () => void): () => void {
  const offer = { command, run };
  offers.add(offer);
  updateMenu();
  return () => {
    offers.delete(offer);
    updateMenu();
  };
}

export function connectMenu(): void {
  bridge.on('menu-command', (command) => actionOf(command)?.());
  document.addEventListener('focusin', updateMenu);
  document.addEventListener('focusout', updateMenu);
  new MutationObserver(updateMenu).observe(document.body, { subtree: true, attributeFilter: ['open'] });
}
