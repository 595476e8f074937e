import { Check, Folder } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FolderPair, Side } from '../../../shared/folders.ts';
import { countOf, formatCount } from '../../../shared/format.ts';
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
    only > 0 ? `${countOf(only, 'file')} only here` : '',
    unknown > 0 ? `${formatCount(unknown)} could not be read` : '',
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
        title={`Keeps ${name}, and marks its copies in ${sideName(pair, OTHER_SIDE[side])}`}
        onClick={onKeep}
      >
        <Check size={16} /> Keep this side
      </button>
      <p className="caption">{holds || 'No files of its own'}</p>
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
        <p className="muted small-text">
          {countOf(pair.sharedFiles, 'file')} in both, by content. Keeping one side marks the other’s copies;
          a file that only one side has stays.
        </p>
      </div>
      {pair.outdated && (
        <Callout tone="warning">
          A clean-up has since removed files here, so this may no longer hold.
          <button className="button small" onClick={() => attempt(() => compareFolders(scan))}>
            Compare again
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
