import { useEffect, useEffectEvent } from 'react';
import type { MenuCommand } from '../../../shared/desktop.ts';
import { offerCommand } from './menu-commands.ts';

/** Offers a command of the application menu while mounted. Without `run`, or behind a dialog, it is greyed. */
export function useMenuCommand(command: MenuCommand, run: (() => void) | false | undefined): void {
  const offered = Boolean(run);
  const runLatest = useEffectEvent(() => run && run());
  useEffect(() => (offered ? offerCommand(command, () => runLatest()) : undefined), [command, offered]);
}
