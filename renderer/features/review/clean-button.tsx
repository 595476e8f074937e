import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { actionPhrase, spaceNote } from '../../../shared/clean-wording.ts';
import { isMove, type Action } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../shared/review.ts';
import { useSettings } from '../../state/settings.ts';
import { sumTotals } from '../../state/totals.ts';
import { showStep } from '../../state/work.ts';

/** The plan would leave the other marked files alone, so nothing may promise them. */
const takesSome = (action: Action, { totals }: ScanOverview): boolean =>
  !isMove(action) && totals.some(({ match, markedFiles }) => match !== 'identical' && markedFiles > 0);

export const confirmClean = (scanId: number): void => showStep({ name: 'confirm-clean', scanId });

export function useSpaceNote(overview: ScanOverview): string {
  const action = useSettings((settings) => settings.action);
  const { markedFiles: files, markedBytes: bytes, reclaimableBytes: freedBytes } = sumTotals(overview.totals);
  return takesSome(action, overview)
    ? message('review.exact-copies-only')
    : spaceNote(action, { files, bytes, freedBytes });
}

export function CleanButton({ overview, big }: { overview: ScanOverview; big?: boolean }): ReactNode {
  const action = useSettings((settings) => settings.action);
  return (
    <button
      className={big ? 'button primary big' : 'button primary'}
      title={message('review.clean-up-key')}
      aria-keyshortcuts="c"
      onClick={() => confirmClean(overview.scan.id)}
    >
      {(action === 'trash' || action === 'delete') && <Trash2 size={16} />}{' '}
      {takesSome(action, overview)
        ? message('review.clean-up')
        : actionPhrase(action, sumTotals(overview.totals).markedFiles)}
    </button>
  );
}
