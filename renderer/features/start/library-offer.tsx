import { Library } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { addFolders, useDraft } from '../../state/draft.ts';
import { libraryAmong, suggestedLibrary } from '../../state/main-library.ts';
import { setMainLibrary } from '../../state/settings.ts';
import { nameOf } from '../../ui/text/path-parts.ts';

/** Without a main library, nothing tells the user's own folder from an export or an old laptop's. */
export function LibraryOffer(): ReactNode {
  const library = useDraft((draft) => draft.library);
  const folders = useDraft((draft) => draft.folders).map(({ path }) => path);
  if (libraryAmong(folders, library).length > 0 || (library === null && folders.length < 2)) return null;
  const suggested = library ?? suggestedLibrary(folders);
  const name = nameOf(suggested ?? '');
  return (
    <div className="library-offer small-text">
      <Library size={16} />
      <p>{library === null ? message('library.offer') : message('library.not-among', { name })}</p>
      {suggested !== undefined && (
        <button
          className="button small"
          onClick={() => (library === null ? setMainLibrary(suggested) : addFolders([library]))}
        >
          {library === null ? message('library.use-named', { name }) : message('library.compare-with-it')}
        </button>
      )}
    </div>
  );
}
