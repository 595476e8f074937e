import { Columns2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { Group } from '../../../shared/scan.ts';
import { useShortcuts } from '../../ui/use-shortcuts.ts';
import { openCompare } from '../../state/compare.ts';
import { groupDecisions } from './group-decisions.ts';

export function GroupActions({ group, dismissed }: { group: Group; dismissed: boolean }): ReactNode {
  const actions = groupDecisions(group, dismissed);
  useShortcuts(Object.fromEntries(actions.map(({ key, run }) => [key, run])));
  return (
    <div className="button-row group-actions">
      {!dismissed && (
        <button className="button small" title={message('review.compare-key')} onClick={openCompare}>
          <Columns2 size={14} /> {message('common.compare')}
        </button>
      )}
      {actions.map(({ key, label, run }) => (
        <button key={key} className="button small" aria-keyshortcuts={key} onClick={run}>
          {label} <kbd aria-hidden="true">{key.toUpperCase()}</kbd>
        </button>
      ))}
    </div>
  );
}
