import type { ReactNode } from 'react';
import type { CopyOutcome } from '../../../shared/backup.ts';
import { countOf, formatBytes } from '../../../shared/format.ts';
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
        Close
      </button>
      <button className="button primary" data-first onClick={checkBackup}>
        Check again
      </button>
    </>
  );
  return (
    <Dialog
      title={copied > 0 ? `Copied ${countOf(copied, 'file')}` : 'No file was copied'}
      onClose={onClose}
      buttons={buttons}
    >
      {copied > 0 && (
        <Success text={`${formatBytes(bytes)} copied and verified.`}>Nothing was overwritten.</Success>
      )}
      {cancelled && (
        <Callout tone="warning">You cancelled, so the rest were not copied. Copy again to finish.</Callout>
      )}
      {refused.length > 0 && (
        <Callout tone="danger">
          {countOf(refused.length, 'file')} could not be copied. See why below, then copy again, to another
          folder if need be.
        </Callout>
      )}
      <FileList label="Not copied" files={refused} />
      <p className="muted">
        Check again before you delete anything. Copies count only inside a backup folder: if you put them
        elsewhere, add that folder with Change folders
        {withCatalog && ', or refresh the drive’s catalog'}.
      </p>
    </Dialog>
  );
}
