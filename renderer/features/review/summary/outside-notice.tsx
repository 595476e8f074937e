import type { ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { ScanOverview } from '../../../../shared/review.ts';
import { showOnly } from '../../../state/review.ts';
import { Callout } from '../../../ui/callout.tsx';
import { useFirstEntries } from './use-first-entries.ts';

const OUTSIDE = { state: 'outside' } as const;

/** Better versions that could be brought into the main library. */
export function OutsideNotice({ overview }: { overview: ScanOverview }): ReactNode {
  const count = useFirstEntries(overview, OUTSIDE, 1)?.total;
  if (!count) return null;
  return (
    <Callout tone="info">
      <p className="summary-notice">
        {message('sum-up.better-outside', { count })}{' '}
        <button className="button small" onClick={() => showOnly(OUTSIDE)}>
          {message('sum-up.show-them')}
        </button>
      </p>
    </Callout>
  );
}
