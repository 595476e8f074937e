import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { cancelBackupWork, useBackup, type BackupWork } from '../../state/backup.ts';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { sentence } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { WorkingDialog } from '../../ui/working-dialog.tsx';

function Working({ work }: { work: BackupWork }): ReactNode {
  const progress = useBackup((backup) => backup.progress);
  const cancelling = useBackup((backup) => backup.cancelling);
  return (
    <WorkingDialog
      title={message(`backup-work.${work}.title`)}
      stage={progress ? sentence(visibleText(word(progress.stage))) : message('backup.getting-ready')}
      counts={progress}
      note={message(`backup-work.${work}.note`)}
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

  const close = (): void => useBackup.setState({ failure: null });
  return (
    <Dialog
      title={message(`backup-work.${failure.work}.failed`)}
      onClose={close}
      buttons={
        <button className="button primary" data-first onClick={close}>
          {message('common.close')}
        </button>
      }
    >
      <Callout tone="danger">{sentence(visibleText(failure.problem))}</Callout>
      <p>{message(`backup-work.${failure.work}.next`)}</p>
    </Dialog>
  );
}
