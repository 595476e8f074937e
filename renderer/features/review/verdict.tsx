import { Archive, Check, Library, Lock, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import type { GroupFile } from '../../../shared/scan.ts';

export function Verdict({ file, dismissed }: { file: GroupFile; dismissed?: boolean }): ReactNode {
  return (
    <>
      {file.keep || dismissed ? (
        <span className="badge accent">
          <Check size={13} strokeWidth={3} /> {message('review.keep')}
        </span>
      ) : (
        <span className="badge danger">
          <Trash2 size={12} /> {message('review.marked')}
        </span>
      )}
      {file.inLibrary && (
        <span className="badge place-badge" title={message('library.title')}>
          <Library size={12} /> {message('library.title')}
        </span>
      )}
      {file.archive && (
        <span className="badge place-badge" title={message('archive.badge')}>
          <Archive size={12} /> {message('archive.badge')}
        </span>
      )}
      {file.protected && !file.archive && (
        <span className="badge place-badge" title={message('common.protected')}>
          <Lock size={12} /> {message('common.protected')}
        </span>
      )}
    </>
  );
}
