import { ChevronDown, ListChecks, ListOrdered } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { countOf } from '../../../shared/format.ts';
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
        Cancel
      </button>
      <button className="button primary" onClick={apply}>
        Apply to all groups
      </button>
    </>
  );
  return (
    <Dialog title="Which copy to keep" onClose={onClose} buttons={buttons}>
      <p>The keeper of every group is chosen again, also where you chose it yourself. You can undo this.</p>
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
  const note = `In the ${groups === null ? 'groups' : countOf(groups, 'group')} listed`;
  const trigger = (
    <button className="button quiet small">
      <ListChecks size={14} /> Marks <ChevronDown size={13} />
    </button>
  );
  return (
    <>
      <button
        className="button quiet small"
        title="Keep rules (R)"
        aria-keyshortcuts="r"
        onClick={() => setEditing(true)}
      >
        <ListOrdered size={14} /> Keep rules
      </button>
      <Menu trigger={trigger}>
        {filters.match !== 'related' && (
          <MenuItem label="Mark all but the keepers" note={note} onSelect={() => mark(scope, true)} />
        )}
        <MenuItem label="Unmark everything" note={note} onSelect={() => mark(scope, false)} />
      </Menu>
      {editing && <RulesDialog scan={scan} onClose={() => setEditing(false)} />}
    </>
  );
}
