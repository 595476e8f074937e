/** The rows of a list of folders, archives and files that the user has named. */
import { FileArchive, Folder, X, type LucideIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { isArchiveName, kindByName } from '../../shared/media.ts';
import { message } from '../../shared/messages/message.ts';
import { showContextMenu } from './desktop/context-menu.ts';
import { KIND_ICONS } from './kind-icons.ts';
import { nameOf, visibleText } from './text/path-parts.ts';

/** People drop thousands of single files at once. */
const SHOWN_AT_ONCE = 100;

function iconOf(path: string): LucideIcon {
  if (isArchiveName(path)) return FileArchive;
  const kind = kindByName(nameOf(path));
  return kind === 'other' ? Folder : KIND_ICONS[kind];
}

interface PlaceProps {
  icon: LucideIcon;
  name: string;
  note: string;
  onRemove: () => void;
  children?: ReactNode;
}

export function Place({ icon: Icon, name, note, onRemove, children }: PlaceProps): ReactNode {
  const leaveOut = message('common.leave-out', { name });
  return (
    <li
      className="entry"
      onContextMenu={(event) => showContextMenu(event, [{ label: leaveOut, run: onRemove }])}
    >
      <Icon size={22} strokeWidth={1.75} />
      <span className="entry-text" title={note}>
        <strong className="one-line">{name}</strong>
        <span className="one-line muted small-text">{note}</span>
      </span>
      {children}
      <button className="button quiet icon" aria-label={leaveOut} title={leaveOut} onClick={onRemove}>
        <X size={16} />
      </button>
    </li>
  );
}

interface PlacesProps {
  paths: string[];
  onRemove: (path: string) => void;
  buttonsOf?: (path: string, index: number) => ReactNode;
}

export function Places({ paths, onRemove, buttonsOf }: PlacesProps): ReactNode {
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  return (
    <>
      {paths.slice(0, shown).map((path, index) => (
        <Place
          key={path}
          icon={iconOf(path)}
          name={nameOf(path)}
          note={visibleText(path)}
          onRemove={() => onRemove(path)}
        >
          {buttonsOf?.(path, index)}
        </Place>
      ))}
      {paths.length > shown && (
        <li className="entry">
          <button className="button small" onClick={() => setShown(shown + SHOWN_AT_ONCE)}>
            {message('common.show-more', { count: paths.length - shown })}
          </button>
        </li>
      )}
    </>
  );
}
