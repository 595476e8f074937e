import type { ReactNode } from 'react';
import type { FolderPair } from '../../../shared/folders.ts';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { sideName } from './pair-text.ts';
import './share-bar.css';

/** The space only on the left side, on both, and only on the right. */
export function ShareBar({ pair, labelled }: { pair: FolderPair; labelled?: boolean }): ReactNode {
  const shares = [
    {
      name: 'a',
      label: message('folders.only-in', { folder: sideName(pair, 'a') }),
      bytes: pair.onlyInABytes,
    },
    { name: 'both', label: message('folders.in-both'), bytes: pair.sharedBytes },
    {
      name: 'b',
      label: message('folders.only-in', { folder: sideName(pair, 'b') }),
      bytes: pair.onlyInBBytes,
    },
  ];
  return (
    <div className="share-bar">
      <div aria-hidden>
        {shares.map(
          ({ name, bytes }) => bytes > 0 && <span key={name} data-share={name} style={{ flexGrow: bytes }} />,
        )}
      </div>
      {labelled && (
        <dl className="small-text">
          {shares.map(({ name, label, bytes }) => (
            <div key={name} data-share={name}>
              <dt className="muted one-line">{label}</dt>
              <dd>{formatBytes(bytes)}</dd>
            </div>
          ))}
        </dl>
      )}
    </div>
  );
}
