import type { ReactNode } from 'react';
import type { CopyOutcome } from '../../../shared/backup.ts';
import { message } from '../../../shared/messages/message.ts';
import { Success } from '../../ui/success.tsx';
import { Callout } from '../../ui/callout.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { FileList } from '../../ui/file-list.tsx';
import { checkBackup, useBackup } from '../../state/backup.ts';

export function CopyDialog({ outcome, onClose }: { outcome: CopyOutcome; onClose: () => void }): ReactNode {
  const { copied, bytes, refused, cancelled } = outcome;
  const withCatalog = useBackup((backup) => backup.options.catalogs.length > 0);
  const buttons = (
    <>
      <button className="button" onClick={onClose}>
        {message('common.close')}
      </button>
      <button className="button primary" data-first onClick={checkBackup}>
        {message('common.check-again')}
      </button>
    </>
  );
  return (
    <Dialog
      title={copied > 0 ? message('copy.title', { count: copied }) : message('copy.no-file-was-copied')}
      onClose={onClose}
      buttons={buttons}
    >
      {copied > 0 && (
        <Success text={message('copy.verified', { bytes })}>
          {message('copy.nothing-was-overwritten')}
        </Success>
      )}
      {cancelled && <Callout tone="warning">{message('copy.cancelled')}</Callout>}
      {refused.length > 0 && (
        <Callout tone="danger">{message('copy.refused', { count: refused.length })}</Callout>
      )}
      <FileList label={message('copy.not-copied')} files={refused} />
      <p className="muted">{withCatalog ? message('copy.next-with-catalog') : message('copy.next')}</p>
    </Dialog>
  );
}
