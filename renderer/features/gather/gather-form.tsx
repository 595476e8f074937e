import { Library } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { previewGathering, useGather } from '../../state/gather.ts';
import { askSettings, useSettings } from '../../state/settings.ts';
import { bridge } from '../../ui/bridge.ts';
import { attempt } from '../../ui/notify.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { GatherOptions } from './gather-options.tsx';
import { SourceZone } from './source-zone.tsx';

/** It shows only once it is saved, since the engine takes it from the settings. */
async function chooseLibrary(): Promise<void> {
  const library = await bridge.request('pick-library');
  if (library !== null) await askSettings(() => bridge.request('save-settings', { library }));
}

function LibraryChoice({ library }: { library: string | null }): ReactNode {
  return (
    <div className="entry">
      <Library size={22} strokeWidth={1.75} />
      <span className="entry-text" title={visibleText(library ?? '')}>
        <strong className="one-line">
          {library === null
            ? message('gathering.library')
            : message('gathering.into', { name: nameOf(library) })}
        </strong>
        <span className="one-line muted small-text">
          {library === null ? message('gathering.library-hint') : visibleText(library)}
        </span>
      </span>
      <button className="button" onClick={() => attempt(chooseLibrary)}>
        {library === null ? message('gathering.choose-library') : message('gathering.change-library')}
      </button>
    </div>
  );
}

export function GatherForm(): ReactNode {
  const hasSources = useGather(({ sources }) => sources.length > 0);
  const library = useSettings((settings) => settings.library);
  const needed = !hasSources ? 'gathering.needs-source' : library === null ? 'gathering.needs-library' : null;
  return (
    <main className="job-screen">
      <div className="job-scroller">
        <div className="job-form">
          <p className="muted job-lead">{message('gathering.lead')}</p>
          <SourceZone />
          <section className="card" aria-label={message('gathering.library')}>
            <LibraryChoice library={library} />
            <GatherOptions />
          </section>
        </div>
      </div>
      <div className="job-bar under-form button-row">
        <p className="muted small-text" role="status">
          {message(needed ?? 'gathering.preview-first')}
        </p>
        <button className="button primary big" disabled={needed !== null} onClick={previewGathering}>
          {message('gathering.preview')}
        </button>
      </div>
    </main>
  );
}
