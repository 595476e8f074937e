import type { ReactNode } from 'react';
import type { FolderTotal } from '../../../shared/clean.ts';
import { message } from '../../../shared/messages/message.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { folderOf, pathWithin, sharedFolder } from '../../ui/text/shared-folder.ts';
import { Thumbnail } from '../../ui/thumbnail.tsx';
import './plan-folders.css';

/** What each folder gives up. The figures add up to the plan's heading. */
export function PlanFolders({ folders }: { folders: FolderTotal[] }): ReactNode {
  if (folders.length === 0) return null;
  const shared = sharedFolder(folders.flatMap(({ path }) => path ?? []));
  return (
    <>
      <h4 className="caption">{message('plan.by-folder')}</h4>
      <ul className="plan-folders" aria-label={message('plan.by-folder')}>
        {folders.map(({ path, files, bytes, pictures }) => (
          <li key={path} title={path === null ? undefined : visibleText(path)}>
            <span className="plan-folder-pictures">
              {pictures.map(({ id, kind }) => (
                <Thumbnail key={id} id={id} kind={kind} />
              ))}
              {pictures.length === 0 && <Thumbnail kind="other" />}
            </span>
            <p className="plan-folder-name">
              <span className="one-line muted">
                {path !== null && visibleText(pathWithin(shared, folderOf(path)))}
              </span>
              <strong className="one-line">
                {path === null ? message('plan.other-folders') : nameOf(path) || visibleText(path)}
              </strong>
            </p>
            <p className="muted small-text">{message('plan.total', { count: files, bytes })}</p>
          </li>
        ))}
      </ul>
    </>
  );
}
