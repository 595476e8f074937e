import { Fragment, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { keyNames } from '../../ui/use-shortcuts.ts';
import { useReview } from '../../state/review.ts';
import { useSession } from '../../state/session.ts';
import { shortcuts, type Part } from './shortcut-list.ts';
import { closeDialog } from '../../state/shown-dialog.ts';
import './shortcut-sheet.css';

/** The keys of the screen at hand come first. */
function useParts(): Part[] {
  const reviewing = useSession(({ overview, inHistory }) => overview !== null && !inHistory);
  const comparing = useReview((review) => review.comparing !== null);
  if (!reviewing) return ['everywhere', 'review', 'compare'];
  return comparing ? ['compare', 'review', 'everywhere'] : ['review', 'everywhere', 'compare'];
}

export function ShortcutSheet(): ReactNode {
  const parts = useParts();
  const done = (
    <button className="button primary" data-first onClick={closeDialog}>
      {message('common.done')}
    </button>
  );
  return (
    <Dialog title={message('common.keyboard-shortcuts')} wide onClose={closeDialog} buttons={done}>
      {/* It takes the focus so that keys can scroll it. */}
      <div className="shortcut-sheet" role="group" aria-label={message('keys.shortcuts')} tabIndex={0}>
        {parts.map((part) => (
          <section key={part}>
            <h3>{message(`keys.${part}`)}</h3>
            <dl>
              {Object.entries(shortcuts()[part]).map(([keys, effect]) => (
                <Fragment key={keys}>
                  <dt>
                    <kbd>{keyNames(keys)}</kbd>
                  </dt>
                  <dd>{message(effect)}</dd>
                </Fragment>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
