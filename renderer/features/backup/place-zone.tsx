import { Archive, Folder, FolderPlus, FolderSearch, HardDrive, X, type LucideIcon } from 'lucide-react';
import { useRef, useState, type DragEvent, type ReactNode } from 'react';
import { kindByName } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { bridge } from '../../ui/bridge.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { droppedPaths } from '../../ui/desktop/dropped-paths.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';
import { addPlaces, chooseCatalog, setOptions, useBackup, type Side } from '../../state/backup.ts';
import { attempt } from '../../ui/notify.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import './place-zone.css';

const SHOWN_AT_ONCE = 100;
const ICONS = { sources: FolderSearch, backups: HardDrive };

function iconOf(path: string): LucideIcon {
  const kind = kindByName(nameOf(path));
  return kind === 'other' ? Folder : KIND_ICONS[kind];
}

interface PlaceProps {
  icon: LucideIcon;
  name: string;
  note: string;
  onRemove: () => void;
}

function Place({ icon: Icon, name, note, onRemove }: PlaceProps): ReactNode {
  return (
    <li
      className="entry"
      onContextMenu={(event) =>
        showContextMenu(event, [{ label: message('backup.leave-out'), run: onRemove }])
      }
    >
      <Icon size={20} strokeWidth={1.75} />
      <span className="entry-text" title={note}>
        <strong className="one-line">{name}</strong>
        <span className="one-line muted small-text">{note}</span>
      </span>
      <button
        className="button quiet icon"
        aria-label={message('common.leave-out', { name })}
        title={message('backup.leave-out')}
        onClick={onRemove}
      >
        <X size={16} />
      </button>
    </li>
  );
}

export function PlaceZone({ side }: { side: Side }): ReactNode {
  const Icon = ICONS[side];
  const title = message(`backup-side.${side}.title`);
  const options = useBackup((backup) => backup.options);
  const [over, setOver] = useState(false);
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  const addButton = useRef<HTMLButtonElement>(null);
  const paths = options[side];
  const catalogs = side === 'backups' ? options.catalogs : [];
  const empty = paths.length + catalogs.length === 0;

  const onDrop = (event: DragEvent): void => {
    event.preventDefault();
    setOver(false);
    addPlaces(side, droppedPaths(event.dataTransfer));
  };
  const removing = (remove: () => void) => (): void => {
    remove();
    // The button that was pressed is about to go.
    addButton.current?.focus();
  };
  return (
    <section
      className="place-zone"
      aria-label={title}
      data-empty={empty}
      data-over={over}
      onDragOver={(event) => setOver(event.dataTransfer.types.includes('Files'))}
      onDragLeave={() => setOver(false)}
      onDrop={onDrop}
    >
      <div className="place-heading">
        <span className="emblem">
          <Icon size={empty ? 28 : 20} />
        </span>
        <h2>{title}</h2>
      </div>
      {empty ? (
        <p className="muted">{message(`backup-side.${side}.hint`)}</p>
      ) : (
        <ul>
          {paths.slice(0, shown).map((path) => (
            <Place
              key={path}
              icon={iconOf(path)}
              name={nameOf(path)}
              note={visibleText(path)}
              onRemove={removing(() => setOptions({ [side]: paths.filter((other) => other !== path) }))}
            />
          ))}
          {paths.length > shown && (
            <li className="entry">
              <button className="button small" onClick={() => setShown(shown + SHOWN_AT_ONCE)}>
                {message('common.show-more', { count: paths.length - shown })}
              </button>
            </li>
          )}
          {catalogs.map((name) => (
            <Place
              key={`catalog ${name}`}
              icon={Archive}
              name={visibleText(name)}
              note={message('backup.catalog')}
              onRemove={removing(() => chooseCatalog(name, false))}
            />
          ))}
        </ul>
      )}
      <button
        ref={addButton}
        className="button"
        onClick={() => attempt(async () => addPlaces(side, await bridge.request('pick-folders')))}
      >
        <FolderPlus size={16} /> {message(`backup-side.${side}.add`)}
      </button>
    </section>
  );
}
