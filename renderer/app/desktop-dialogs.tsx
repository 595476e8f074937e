import type { ReactNode } from 'react';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { pickFolders } from '../state/pick-folders.ts';
import { showBackup } from '../state/backup.ts';
import { showHistory } from '../state/history.ts';
import { attempt } from '../ui/notify.ts';
import { showsBackup, showStart, useSession } from '../state/session.ts';
import { showSettings } from '../state/settings.ts';
import { AboutDialog } from '../features/help/about-dialog.tsx';
import { DoctorDialog } from '../features/help/doctor-dialog.tsx';
import { ShortcutSheet } from '../features/help/shortcut-sheet.tsx';
import { showAbout, showDoctor, showShortcuts, useShownDialog } from '../state/shown-dialog.ts';
import { useMenuCommand } from '../ui/desktop/use-menu-command.ts';

async function addAndShow(): Promise<void> {
  if ((await pickFolders()) && useSession.getState().runningId === null) showStart();
}

function checkBackup(): void {
  showStart();
  showBackup();
}

/** The dialogs and the menu commands that belong to no one screen. */
export function DesktopDialogs(): ReactNode {
  const shown = useShownDialog();
  // A running scan keeps the window, since its screen has the only Pause and Cancel.
  const free = useSession(({ runningId, starting }) => runningId === null && !starting);
  const inHistory = useSession((session) => session.inHistory);
  const inBackup = useSession(showsBackup);
  useMenuCommand('new-scan', free && showStart);
  useMenuCommand('add-folders', free && !inBackup && (() => attempt(addAndShow)));
  useMenuCommand('history', free && !inHistory && (() => showHistory()));
  useMenuCommand('backup', free && !inBackup && checkBackup);
  useMenuCommand('settings', showSettings);
  useMenuCommand('shortcuts', showShortcuts);
  useMenuCommand('about', showAbout);
  useMenuCommand('doctor', showDoctor);
  useShortcuts({ '?': showShortcuts });
  if (shown === 'about') return <AboutDialog />;
  if (shown === 'doctor') return <DoctorDialog />;
  return shown === 'shortcuts' && <ShortcutSheet />;
}
