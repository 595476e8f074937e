import { ChevronDown, ListChecks, ListOrdered } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { Scan } from '../../../shared/scan.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { KeepRules } from '../../ui/keep-rules.tsx';
import { Menu, MenuItem } from '../../ui/menu.tsx';
import { useShortcuts } from '../../ui/use-shortcuts.ts';
import { applyKeepRules, mark } from '../../state/marking.ts';
import { useReview } from '../../state/review.ts';

function RulesDialog({ scan, onClose }: { scan: Scan; onClose: () => void }): ReactNode {
  const [rules, setRules] = useState(scan.options.keep);
  const apply = (): void => {
    applyKeepRules(scan.id, rules);
    onClose();
  };
  const buttons = (
    <>
      <button className="button" onClick={onClose}>
        {message('common.cancel')}
      </button>
      <button className="button primary" onClick={apply}>
        {message('review.apply-to-all-groups')}
      </button>
    </>
  );
  return (
    <Dialog title={message('common.which-copy-to-keep')} onClose={onClose} buttons={buttons}>
      <p>{message('review.rules-note')}</p>
      <KeepRules rules={rules} onChange={setRules} />
    </Dialog>
  );
}

/** What can be done to many groups at once. `groups` is null until they have been counted. */
export function ListActions({ scan, groups }: { scan: Scan; groups: number | null }): ReactNode {
  const filters = useReview((review) => review.filters);
  const [editing, setEditing] = useState(false);
  useShortcuts({ r: () => setEditing(true) });
  const scope = { query: { scanId: scan.id, ...filters } };
  const note =
    groups === null ? message('review.in-listed') : message('review.in-listed-count', { count: groups });
  const trigger = (
    <button className="button quiet small">
      <ListChecks size={14} /> {message('review.marks')} <ChevronDown size={13} />
    </button>
  );
  return (
    <>
      <button
        className="button quiet small"
        title={message('review.keep-rules-key')}
        aria-keyshortcuts="r"
        onClick={() => setEditing(true)}
      >
        <ListOrdered size={14} /> {message('common.keep-rules')}
      </button>
      <Menu trigger={trigger}>
        {filters.match !== 'related' && (
          <MenuItem
            label={message('review.mark-all-but-keepers')}
            note={
              filters.match === null && scan.options.match === 'similar'
                ? `${note}. ${message('review.leaves-look-alikes')}`
                : note
            }
            onSelect={() => mark(scope, true)}
          />
        )}
        <MenuItem
          label={message('review.unmark-everything')}
          note={note}
          onSelect={() => mark(scope, false)}
        />
      </Menu>
      {editing && <RulesDialog scan={scan} onClose={() => setEditing(false)} />}
    </>
  );
}
