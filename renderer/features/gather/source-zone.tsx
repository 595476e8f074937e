import { FileArchive, Folder, FolderInput, FolderPlus, X, type LucideIcon } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { isArchiveName, kindByName } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { addSources, useGather } from '../../state/gather.ts';
import { bridge } from '../../ui/bridge.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';
import { attempt } from '../../ui/notify.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';

const SHOWN_AT_ONCE = 100;

function iconOf(path: string): LucideIcon {
  if (isArchiveName(path)) return FileArchive;
  const kind = kindByName(nameOf(path));
  return kind === 'other' ? Folder : KIND_ICONS[kind];
}

const pick = (dialog: 'pick-folders' | 'pick-archives'): void =>
  attempt(async () => addSources(await bridge.request(dialog)));

export function SourceZone(): ReactNode {
  const sources = useGather((gather) => gather.sources);
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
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
          {sources.slice(0, shown).map((path) => {
            const [Icon, name] = [iconOf(path), nameOf(path)];
            return (
              <li key={path} className="entry">
                <Icon size={22} strokeWidth={1.75} />
                <span className="entry-text" title={visibleText(path)}>
                  <strong className="one-line">{name}</strong>
                  <span className="one-line muted small-text">{visibleText(path)}</span>
                </span>
                <button
                  className="button quiet icon"
                  aria-label={message('common.leave-out', { name })}
                  title={message('common.leave-out', { name })}
                  onClick={() => remove(path)}
                >
                  <X size={16} />
                </button>
              </li>
            );
          })}
          {sources.length > shown && (
            <li className="entry">
              <button className="button small" onClick={() => setShown(shown + SHOWN_AT_ONCE)}>
                {message('common.show-more', { count: sources.length - shown })}
              </button>
            </li>
          )}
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
