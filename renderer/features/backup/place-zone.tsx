import { Archive, FolderPlus, FolderSearch, HardDrive } from 'lucide-react';
import { useRef, useState, type DragEvent, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { bridge } from '../../ui/bridge.ts';
import { droppedPaths } from '../../ui/desktop/dropped-paths.ts';
import { addPlaces, chooseCatalog, setOptions, useBackup, type Side } from '../../state/backup.ts';
import { attempt } from '../../ui/notify.ts';
import { Place, Places } from '../../ui/place-list.tsx';
import { visibleText } from '../../ui/text/path-parts.ts';
import './place-zone.css';

const ICONS = { sources: FolderSearch, backups: HardDrive };

export function PlaceZone({ side }: { side: Side }): ReactNode {
  const Icon = ICONS[side];
  const title = message(`backup-side.${side}.title`);
  const options = useBackup((backup) => backup.options);
  const [over, setOver] = useState(false);
  const addButton = useRef<HTMLButtonElement>(null);
  const paths = options[side];
  const catalogs = side === 'backups' ? options.catalogs : [];
  const empty = paths.length + catalogs.length === 0;

  const onDrop = (event: DragEvent): void => {
    event.preventDefault();
    setOver(false);
    addPlaces(side, droppedPaths(event.dataTransfer));
  };
  const remove = (change: () => void): void => {
    change();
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
          <Places
            paths={paths}
            onRemove={(path) => remove(() => setOptions({ [side]: paths.filter((other) => other !== path) }))}
          />
          {catalogs.map((name) => (
            <Place
              key={`catalog ${name}`}
              icon={Archive}
              name={visibleText(name)}
              note={message('backup.catalog')}
              onRemove={() => remove(() => chooseCatalog(name, false))}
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
