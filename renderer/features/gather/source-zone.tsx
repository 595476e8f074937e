import { FileArchive, FolderInput, FolderPlus } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { addSources, useGather } from '../../state/gather.ts';
import { bridge } from '../../ui/bridge.ts';
import { attempt } from '../../ui/notify.ts';
import { Places } from '../../ui/place-list.tsx';
import './source-zone.css';

const pick = (dialog: 'pick-folders' | 'pick-archives'): void =>
  attempt(async () => addSources(await bridge.request(dialog)));

export function SourceZone(): ReactNode {
  const sources = useGather((gather) => gather.sources);
  const addButton = useRef<HTMLButtonElement>(null);
  const remove = (path: string): void => {
    useGather.setState({ sources: sources.filter((other) => other !== path) });
    // The button that was pressed is about to go.
    addButton.current?.focus();
  };
  return (
    <section
      className="card source-zone"
      aria-label={message('gathering.sources')}
      data-empty={sources.length === 0}
    >
      {sources.length === 0 ? (
        <>
          <span className="emblem">
            <FolderInput size={28} />
          </span>
          <h2>{message('gathering.drop-title')}</h2>
          <p className="muted">{message('gathering.drop-note')}</p>
        </>
      ) : (
        <ul>
          <Places paths={sources} onRemove={remove} />
        </ul>
      )}
      <div className="button-row">
        <button ref={addButton} className="button" autoFocus onClick={() => pick('pick-folders')}>
          <FolderPlus size={16} /> {message('gathering.add-folders')}
        </button>
        <button className="button" onClick={() => pick('pick-archives')}>
          <FileArchive size={16} /> {message('gathering.add-archives')}
        </button>
      </div>
    </section>
  );
}
