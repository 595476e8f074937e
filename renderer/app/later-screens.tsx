/** All but the Start screen. It is a bundle of its own, which loads once Start has been drawn. */
import type { ReactNode } from 'react';
import type { JobName } from '../../shared/desktop.ts';
import { BackupScreen } from '../features/backup/backup-screen.tsx';
import { CheckScreen } from '../features/check/check-screen.tsx';
import { FindScreen } from '../features/find/find-screen.tsx';
import { GatherScreen } from '../features/gather/gather-screen.tsx';
import { HistoryScreen } from '../features/history/history-screen.tsx';
import { ReviewScreen } from './review-screen.tsx';
import { ScanningScreen } from '../features/scanning/scanning-screen.tsx';
import { useSession } from '../state/session.ts';

export { JobDialog } from './job-dialog.tsx';
export { WorkDialog } from '../features/clean/work-dialog.tsx';
export { SettingsDialog } from '../features/settings/settings-dialog.tsx';

const JOB_SCREENS: Record<JobName, ReactNode> = {
  gather: <GatherScreen />,
  backup: <BackupScreen />,
  check: <CheckScreen />,
  'find-picture': <FindScreen />,
};

export function Screen(): ReactNode {
  const overview = useSession((session) => session.overview);
  const runningId = useSession((session) => session.runningId);
  const inHistory = useSession((session) => session.inHistory);
  const job = useSession((session) => session.job);
  if (inHistory) return <HistoryScreen />;
  if (job) return JOB_SCREENS[job];
  if (!overview) return null;
  const { id } = overview.scan;
  if (id === runningId && overview.totals.length === 0) return <ScanningScreen />;
  return <ReviewScreen key={id} overview={overview} running={id === runningId} />;
}
