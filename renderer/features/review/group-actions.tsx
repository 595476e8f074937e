import { Check, Columns2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { Group } from '../../../shared/scan.ts';
import { confirmGroup } from '../../state/marking.ts';
import { whenListed } from '../../state/review.ts';
import { useShortcuts } from '../../ui/use-shortcuts.ts';
import { openCompare } from '../../state/compare.ts';
import { groupDecisions } from './group-decisions.ts';

export function GroupActions({ group, dismissed }: { group: Group; dismissed: boolean }): ReactNode {
  const actions = groupDecisions(group, dismissed);
  useShortcuts(Object.fromEntries(actions.map(({ key, run }) => [key, whenListed(run)])));
  return (
    <div className="button-row group-actions">
      {!dismissed && (
        <button className="button small" title={message('review.compare-key')} onClick={openCompare}>
          <Columns2 size={14} /> {message('common.compare')}
        </button>
      )}
      {!dismissed && (
        <button
          className="button small"
          title={message('review.confirm-key')}
          aria-pressed={group.reviewed === true}
          onClick={() => confirmGroup(group.id)}
        >
          <Check size={14} /> {group.reviewed ? message('review.reviewed') : message('review.confirm')}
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
