import { Fragment, type ReactNode } from 'react';
import { Dialog } from '../../ui/dialog.tsx';
import { useReview } from '../../state/review.ts';
import { useSession } from '../../state/session.ts';
import { SHORTCUTS } from './shortcut-list.ts';
import { closeDialog } from '../../state/shown-dialog.ts';
import './shortcut-sheet.css';

/** The keys of the screen at hand come first. */
function useParts(): (keyof typeof SHORTCUTS)[] {
  const reviewing = useSession(({ overview, inHistory }) => overview !== null && !inHistory);
  const comparing = useReview((review) => review.comparing !== null);
  if (!reviewing) return ['Everywhere', 'Review', 'Compare'];
  return comparing ? ['Compare', 'Review', 'Everywhere'] : ['Review', 'Everywhere', 'Compare'];
}

export function ShortcutSheet(): ReactNode {
  const parts = useParts();
  const done = (
    <button className="button primary" data-first onClick={closeDialog}>
      Done
    </button>
  );
  return (
    <Dialog title="Keyboard shortcuts" wide onClose={closeDialog} buttons={done}>
      {/* It takes the focus so that keys can scroll it. */}
      <div className="shortcut-sheet" role="group" aria-label="Shortcuts" tabIndex={0}>
        {parts.map((part) => (
          <section key={part}>
            <h3>{part}</h3>
            <dl>
              {Object.entries(SHORTCUTS[part]).map(([keys, effect]) => (
                <Fragment key={keys}>
                  <dt>
                    <kbd>{keys}</kbd>
                  </dt>
                  <dd>{effect}</dd>
                </Fragment>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
