import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { setMainLibrary, useSettings } from '../../state/settings.ts';
import { bridge } from '../../ui/bridge.ts';
import { attempt } from '../../ui/notify.ts';
import { visibleText } from '../../ui/text/path-parts.ts';

async function choose(): Promise<void> {
  const [folder] = await bridge.request('pick-folders');
  if (folder !== undefined) setMainLibrary(folder);
}

export function LibrarySetting(): ReactNode {
  const library = useSettings((settings) => settings.library);
  return (
    <>
      <p className={library === null ? 'muted' : 'settings-path'}>
        {library === null ? message('library.none') : visibleText(library)}
      </p>
      <div className="button-row">
        <button className="button small" onClick={() => attempt(choose)}>
          {message('library.choose')}
        </button>
        {library !== null && (
          <button className="button quiet small" onClick={() => setMainLibrary(null)}>
            {message('library.forget')}
          </button>
        )}
      </div>
    </>
  );
}
