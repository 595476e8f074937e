import { useEffect, useState, type ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { DesktopDialogs } from './desktop-dialogs.tsx';
import type * as LaterScreens from './later-screens.tsx';
import { DropTarget } from './drop-target.tsx';
import { Notices } from '../ui/notices.tsx';
import { TopBar } from './top-bar.tsx';
import { StartScreen } from '../features/start/start-screen.tsx';
import { attempt } from '../ui/notify.ts';
import { useSession } from '../state/session.ts';

/** By then Start is on screen, and the user has yet to choose. */
const LATER_MS = 200;

/** Not React's `lazy`, which holds a screen back for 300 ms once it has had to wait for it. */
function useLaterScreens(needed: boolean): typeof LaterScreens | undefined {
  const [screens, setScreens] = useState<typeof LaterScreens>();
  useEffect(() => {
    const load = async (): Promise<void> => setScreens(await import('./later-screens.tsx'));
    const timer = setTimeout(() => attempt(load), needed ? 0 : LATER_MS);
    return () => clearTimeout(timer);
  }, [needed]);
  return screens;
}

export function App(): ReactNode {
  const atStart = useSession(({ overview, inHistory, job }) => !overview && !inHistory && !job);
  const later = useLaterScreens(!atStart);
  return (
    <div className="app">
      <TopBar />
      {atStart ? <StartScreen /> : later && <later.Screen />}
      <section id="menus" aria-label={message('app.menus')} />
      {later && <later.JobDialog />}
      {later && <later.WorkDialog />}
      {later && <later.SettingsDialog />}
      <DesktopDialogs />
      <Notices />
      <DropTarget />
    </div>
  );
}
