import { Folder, Library, Lock, LockOpen, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { kindByName } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { setMainLibrary } from '../../state/settings.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';
import { removeFolder, toggleProtected, useDraft } from '../../state/draft.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { LibraryOffer } from './library-offer.tsx';
import './folder-list.css';

/** People drop thousands of single files at once. */
const SHOWN_AT_ONCE = 100;

export function FolderList(): ReactNode {
  const folders = useDraft((draft) => draft.folders);
  const library = useDraft((draft) => draft.library);
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  return (
    <>
      <ul className="folder-list">
        {folders.slice(0, shown).map((folder) => {
          const name = nameOf(folder.path);
          const kind = kindByName(name);
          const Icon = kind === 'other' ? Folder : KIND_ICONS[kind];
          return (
            <li key={folder.path} className="entry">
              <Icon size={22} strokeWidth={1.75} />
              <span className="entry-text" title={visibleText(folder.path)}>
                <strong className="one-line">{name}</strong>
                <span className="one-line muted small-text">{visibleText(folder.path)}</span>
              </span>
              {kind === 'other' && (folders.length > 1 || folder.path === library) && (
                <button
                  className="button quiet"
                  aria-label={message('library.make-named', { name })}
                  aria-pressed={folder.path === library}
                  title={message('library.note')}
                  onClick={() => setMainLibrary(folder.path === library ? null : folder.path)}
                >
                  <Library size={15} /> {message('library.title')}
                </button>
              )}
              <button
                className="button quiet"
                aria-label={message('start.protect-named', { name })}
                aria-pressed={folder.protected}
                onClick={() => toggleProtected(folder.path)}
              >
                {folder.protected ? <Lock size={15} /> : <LockOpen size={15} />}
                {folder.protected ? message('common.protected') : message('start.protect')}
              </button>
              <button
                className="button quiet icon"
                aria-label={message('common.leave-out', { name })}
                title={message('start.leave-out')}
                onClick={() => removeFolder(folder.path)}
              >
                <X size={16} />
              </button>
            </li>
          );
        })}
        {folders.length > shown && (
          <li className="entry">
            <button className="button small" onClick={() => setShown(shown + SHOWN_AT_ONCE)}>
              {message('common.show-more', { count: folders.length - shown })}
            </button>
          </li>
        )}
      </ul>
      <p className="folder-hint muted small-text">{message('start.drop-more-folders-anywhere')}</p>
      <LibraryOffer />
    </>
  );
}
