import type { MouseEventHandler, ReactNode } from 'react';
import { formatBytes } from '../../shared/format.ts';
import { kindByName } from '../../shared/media.ts';
import { message } from '../../shared/messages/message.ts';
import { word } from '../../shared/messages/word.ts';
import { MarkedPath } from './marked-path.tsx';
import { sentence } from './text/labels.ts';
import { nameOf, visibleText } from './text/path-parts.ts';
import { folderOf, pathWithin, sharedFolder } from './text/shared-folder.ts';
import { Thumbnail } from './thumbnail.tsx';
import './file-list.css';

const MOST_SHOWN = 200;

export interface ListedFile {
  path: string;
  size?: number;
  previewId?: number;
  /** Why it was left as it is. */
  reason?: string | null;
  keeper?: string;
  /** What to call `keeper`, where it is something else to this file. */
  keeperLabel?: string;
  /** Where it lies in the trash or the quarantine. */
  stored?: string;
  /** A line each. What is not text is left out. */
  notes?: (string | false | undefined)[];
  /** At the end of its row. */
  after?: ReactNode;
  onContextMenu?: MouseEventHandler;
}

interface PlaceProps {
  label: string;
  path: string;
  shown: string;
  className?: string;
}

function Place({ label, path, shown, className }: PlaceProps): ReactNode {
  return (
    <div className={className} title={visibleText(path)}>
      <dt>{label}</dt>{' '}
      <dd>
        <MarkedPath path={shown} />
      </dd>
    </div>
  );
}

function Row({ file, shared }: { file: ListedFile; shared: string }): ReactNode {
  const { path, size, reason, keeper, stored, notes = [], previewId, after, onContextMenu } = file;
  const name = nameOf(path);
  const folder = pathWithin(shared, folderOf(path));
  // The name stands above, so a path that ends in the same one stops at its folder.
  const short = (other: string): string =>
    (nameOf(other) === name && pathWithin(shared, folderOf(other))) || pathWithin(shared, other);
  return (
    <li onContextMenu={onContextMenu}>
      <Thumbnail id={previewId} kind={kindByName(name)} />
      <div className="file-list-text small-text">
        <p>
          <strong>{name}</strong> {size ? <span className="muted">{formatBytes(size)}</span> : null}
        </p>
        {reason && <p className="file-list-reason">{sentence(visibleText(word(reason)))}</p>}
        <dl className="muted">
          {folder && <Place label={message('list.folder')} path={path} shown={folder} />}
          {keeper && (
            <Place label={file.keeperLabel ?? message('list.keeper')} path={keeper} shown={short(keeper)} />
          )}
          {stored && (
            <Place
              label={message('list.now-at')}
              path={stored}
              shown={short(stored)}
              className="file-list-stored"
            />
          )}
        </dl>
        {notes.map((note, at) => note && <p key={at}>{visibleText(note)}</p>)}
      </div>
      {after && <div className="file-list-after">{after}</div>}
    </li>
  );
}

interface Props {
  label: string;
  files: ListedFile[];
  /** How many there are, when these are only the first. */
  total?: number;
}

/** Files that work is about to change, has changed, or left alone. */
export function FileList({ label, files, total = files.length }: Props): ReactNode {
  const shown = files.slice(0, MOST_SHOWN);
  if (shown.length === 0) return null;
  const shared = sharedFolder(shown.flatMap(({ path, keeper }) => [path, keeper || path]));
  return (
    <div className="file-list" role="group" aria-label={label} tabIndex={0}>
      {shared && (
        <p className="muted small-text">
          {message('list.in-folder', { folder: visibleText(shared.slice(0, -1)) })}
        </p>
      )}
      <ul aria-label={label}>
        {shown.map((file, at) => (
          <Row key={at} file={file} shared={shared} />
        ))}
        {total > shown.length && (
          <li className="muted small-text">{message('list.more', { count: total - shown.length })}</li>
        )}
      </ul>
    </div>
  );
}
