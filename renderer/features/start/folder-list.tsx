import { Library, Lock, LockOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { kindByName } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { setMainLibrary } from '../../state/settings.ts';
import { removeFolder, toggleProtected, useDraft } from '../../state/draft.ts';
import { Places } from '../../ui/place-list.tsx';
import { nameOf } from '../../ui/text/path-parts.ts';
import { LibraryOffer } from './library-offer.tsx';
import './folder-list.css';

export function FolderList(): ReactNode {
  const folders = useDraft((draft) => draft.folders);
  const library = useDraft((draft) => draft.library);

  function buttonsOf(path: string, index: number): ReactNode {
    const [name, isProtected] = [nameOf(path), folders[index]!.protected];
    return (
      <>
        {kindByName(name) === 'other' && (folders.length > 1 || path === library) && (
          <button
            className="button quiet"
            aria-label={message('library.make-named', { name })}
            aria-pressed={path === library}
            title={message('library.note')}
            onClick={() => setMainLibrary(path === library ? null : path)}
          >
            <Library size={15} /> {message(path === library ? 'library.title' : 'library.set')}
          </button>
        )}
        <button
          className="button quiet"
          aria-label={message('start.protect-named', { name })}
          aria-pressed={isProtected}
          onClick={() => toggleProtected(path)}
        >
          {isProtected ? <Lock size={15} /> : <LockOpen size={15} />}
          {isProtected ? message('common.protected') : message('start.protect')}
        </button>
      </>
    );
  }

  return (
    <>
      <ul className="folder-list">
        <Places paths={folders.map(({ path }) => path)} onRemove={removeFolder} buttonsOf={buttonsOf} />
      </ul>
      <p className="folder-hint muted small-text">{message('start.drop-more-folders-anywhere')}</p>
      <LibraryOffer />
    </>
  );
}
