/** All but the Start screen. It is a bundle of its own, which loads once Start has been drawn. */
import type { ReactNode } from 'react';
import { BackupScreen } from '../features/backup/backup-screen.tsx';
import { HistoryScreen } from '../features/history/history-screen.tsx';
import { ReviewScreen } from './review-screen.tsx';
import { ScanningScreen } from '../features/scanning/scanning-screen.tsx';
import { useSession } from '../state/session.ts';

export { WorkDialog } from '../features/clean/work-dialog.tsx';
export { SettingsDialog } from '../features/settings/settings-dialog.tsx';

export function Screen(): ReactNode {
  const overview = useSession((session) => session.overview);
  const runningId = useSession((session) => session.runningId);
  const inHistory = useSession((session) => session.inHistory);
  const inBackup = useSession((session) => session.inBackup);
  if (inHistory) return <HistoryScreen />;
  if (inBackup) return <BackupScreen />;
  if (!overview) return null;
  const { id } = overview.scan;
  if (id === runningId && overview.totals.length === 0) return <ScanningScreen />;
  return <ReviewScreen key={id} overview={overview} running={id === runningId} />;
}
