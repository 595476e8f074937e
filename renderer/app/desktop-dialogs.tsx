import type { ReactNode } from 'react';
import { JOB_NAMES, type JobName } from '../../shared/desktop.ts';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { pickFolders } from '../state/pick-folders.ts';
import { HOME_JOBS } from '../state/home-jobs.ts';
import { showHistory } from '../state/history.ts';
import { attempt } from '../ui/notify.ts';
import { shownJob, showStart, useSession } from '../state/session.ts';
import { showSettings } from '../state/settings.ts';
import { AboutDialog } from '../features/help/about-dialog.tsx';
import { DoctorDialog } from '../features/help/doctor-dialog.tsx';
import { ShortcutSheet } from '../features/help/shortcut-sheet.tsx';
import { showAbout, showDoctor, showShortcuts, useShownDialog } from '../state/shown-dialog.ts';
import { useMenuCommand } from '../ui/desktop/use-menu-command.ts';

async function addAndShow(): Promise<void> {
  if ((await pickFolders()) && useSession.getState().runningId === null) showStart();
}

function JobCommand({ name, offered }: { name: JobName; offered: boolean }): ReactNode {
  useMenuCommand(name, offered && HOME_JOBS[name].open);
  return null;
}

/** The dialogs and the menu commands that belong to no one screen. */
export function DesktopDialogs(): ReactNode {
  const shown = useShownDialog();
  // A running scan keeps the window, since its screen has the only Pause and Cancel.
  const free = useSession(({ runningId, starting }) => runningId === null && !starting);
  const inHistory = useSession((session) => session.inHistory);
  const job = useSession(shownJob);
  useMenuCommand('new-scan', free && showStart);
  useMenuCommand('add-folders', free && !job && (() => attempt(addAndShow)));
  useMenuCommand('history', free && !inHistory && (() => showHistory()));
  useMenuCommand('settings', showSettings);
  useMenuCommand('shortcuts', showShortcuts);
  useMenuCommand('about', showAbout);
  useMenuCommand('doctor', showDoctor);
  useShortcuts({ '?': showShortcuts });
  return (
    <>
      {JOB_NAMES.map((name) => (
        <JobCommand key={name} name={name} offered={free && name !== job} />
      ))}
      {shown === 'about' && <AboutDialog />}
      {shown === 'doctor' && <DoctorDialog />}
      {shown === 'shortcuts' && <ShortcutSheet />}
    </>
  );
}
