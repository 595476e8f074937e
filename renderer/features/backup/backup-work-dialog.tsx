import type { ReactNode } from 'react';
import { word } from '../../../shared/reason.ts';
import { WorkingDialog } from '../../ui/working-dialog.tsx';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { cancelBackupWork, useBackup, type BackupWork } from '../../state/backup.ts';
import { sentence } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';

const WORDS: Record<BackupWork, { title: string; note: string; failed: string; next: string }> = {
  check: {
    title: 'Checking the backup',
    note: 'Files are only read. A large drive takes a while: keep it plugged in, or cancel at any time.',
    failed: 'The check could not be finished',
    next: 'There is no answer, so delete nothing yet. See that each drive is plugged in, then check again.',
  },
  copy: {
    title: 'Copying the missing files',
    note: 'Each copy is verified, and nothing is overwritten. If you cancel, the finished copies stay.',
    failed: 'Copying could not be finished',
    next: 'The originals were not changed. Copy again, to another folder if need be, or check again to see what is still missing.',
  },
  record: {
    title: 'Recording the catalog',
    note: 'A large drive takes a while: keep it plugged in, or cancel at any time.',
    failed: 'The catalog could not be recorded',
    next: 'See that the drive is plugged in, then try again and choose the folder where it is now.',
  },
};

function Working({ work }: { work: BackupWork }): ReactNode {
  const progress = useBackup((backup) => backup.progress);
  const cancelling = useBackup((backup) => backup.cancelling);
  return (
    <WorkingDialog
      title={WORDS[work].title}
      stage={progress ? sentence(visibleText(word(progress.stage))) : 'Getting ready'}
      counts={progress}
      note={WORDS[work].note}
      cancelling={cancelling}
      onCancel={cancelBackupWork}
    />
  );
}

export function BackupWorkDialog(): ReactNode {
  const work = useBackup((backup) => backup.work);
  const failure = useBackup((backup) => backup.failure);
  if (work) return <Working work={work} />;
  if (!failure) return null;
  const { failed, next } = WORDS[failure.work];
  const close = (): void => useBackup.setState({ failure: null });
  return (
    <Dialog
      title={failed}
      onClose={close}
      buttons={
        <button className="button primary" data-first onClick={close}>
          Close
        </button>
      }
    >
      <Callout tone="danger">{sentence(visibleText(failure.problem))}</Callout>
      <p>{next}</p>
    </Dialog>
  );
}
