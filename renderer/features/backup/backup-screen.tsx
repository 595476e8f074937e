import type { ReactNode } from 'react';
import { useBackup } from '../../state/backup.ts';
import { BackupAnswer } from './backup-answer.tsx';
import { BackupForm } from './backup-form.tsx';

export function BackupScreen(): ReactNode {
  const answer = useBackup((backup) => backup.answer);
  return answer ? <BackupAnswer key={answer.check.id} answer={answer} /> : <BackupForm />;
}
