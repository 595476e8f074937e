import { FolderClock, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { useDraft } from '../../state/draft.ts';
import { rememberFolders, useSettings } from '../../state/settings.ts';
import { facts, foldersTitle } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';

/** An offer, never a head start: a folder that is dropped must not be scanned, and so cleaned, with these. */
export function LastFolders(): ReactNode {
  const folders = useSettings((settings) => settings.lastFolders);
  if (folders.length === 0) return null;
  const paths = folders.map(({ path }) => path);
  const locked = folders.filter((folder) => folder.protected).length;
  return (
    <section className="card entry" aria-label={message('start.last-folders')}>
      <FolderClock size={22} strokeWidth={1.75} />
      <span className="entry-text" title={paths.slice(0, 20).map(visibleText).join('\n')}>
        <strong className="one-line">{foldersTitle(paths)}</strong>
        <span className="one-line muted small-text">
          {facts(
            message('start.scanned-last-time'),
            locked > 0 ? message('start.protected-count', { count: locked }) : '',
          )}
        </span>
      </span>
      <button className="button" onClick={() => useDraft.setState({ folders })}>
        {message('start.use-again')}
      </button>
      <button
        className="button quiet icon"
        aria-label={message('start.stop-offering-these-folders')}
        title={message('start.stop-offering-these-folders')}
        onClick={() => rememberFolders([])}
      >
        <X size={16} />
      </button>
    </section>
  );
}
