import { Check, Folder } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FolderPair, Side } from '../../../shared/folders.ts';
import { message } from '../../../shared/messages/message.ts';
import type { Scan } from '../../../shared/scan.ts';
import { Callout } from '../../ui/callout.tsx';
import { MarkedPath } from '../../ui/marked-path.tsx';
import { attempt } from '../../ui/notify.ts';
import { facts } from '../../ui/text/labels.ts';
import { compareFolders } from './compare-folders.ts';
import { OnlyIn } from './only-in.tsx';
import { OTHER_SIDE, SIDES, sideFigures, sideName, verdictOf } from './pair-text.ts';
import { ShareBar } from './share-bar.tsx';
import './pair-detail.css';

function SideCard({ pair, side, onKeep }: { pair: FolderPair; side: Side; onKeep: () => void }): ReactNode {
  const name = sideName(pair, side);
  const { only, unknown } = sideFigures(pair, side);
  const holds = facts(
    only > 0 ? message('folders.only-here', { count: only }) : '',
    unknown > 0 ? message('folders.unread', { count: unknown }) : '',
  );
  return (
    <div className="side-card card" role="group" aria-label={name}>
      <h3>
        <Folder size={16} /> {name}
      </h3>
      <p className="file-card-path muted">
        <MarkedPath path={pair[side]} others={[pair[OTHER_SIDE[side]]]} />
      </p>
      <button
        className="button"
        title={message('folders.keep-hint', { kept: name, other: sideName(pair, OTHER_SIDE[side]) })}
        onClick={onKeep}
      >
        <Check size={16} /> {message('folders.keep-this-side')}
      </button>
      <p className="caption">{holds || message('folders.no-own-files')}</p>
      {holds && <OnlyIn pair={pair} side={side} />}
    </div>
  );
}

interface Props {
  scan: Scan;
  pair: FolderPair;
  onKeep: (pair: FolderPair, side: Side) => void;
}

export function PairDetail({ scan, pair, onKeep }: Props): ReactNode {
  return (
    <div className="pair-detail">
      <div className="group-detail-heading">
        <h2>{verdictOf(pair)}</h2>
        <p className="muted small-text">{message('folders.shared', { count: pair.sharedFiles })}</p>
      </div>
      {pair.outdated && (
        <Callout tone="warning">
          {message('folders.outdated')}
          <button className="button small" onClick={() => attempt(() => compareFolders(scan))}>
            {message('folders.compare-again')}
          </button>
        </Callout>
      )}
      <ShareBar pair={pair} labelled />
      <div className="pair-sides">
        {SIDES.map((side) => (
          <SideCard key={side} pair={pair} side={side} onKeep={() => onKeep(pair, side)} />
        ))}
      </div>
    </div>
  );
}
