import { useState, type ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../../shared/scan.ts';
import { FilePager, FILES_A_PAGE } from '../../../ui/file-pager.tsx';
import { LoadProblem } from '../../../ui/load-problem.tsx';
import { useShortcuts } from '../../../ui/use-shortcuts.ts';
import { createPlayers } from '../play/players.ts';
import { firstPosition } from '../play/timeline.ts';
import { Transport } from '../play/transport.tsx';
import { useGroupFiles } from '../use-group-files.ts';
import { keepOnly } from '../../../state/compare.ts';
import { takePlace } from '../../../state/marking.ts';
import { canGivePlace } from '../../../ui/text/likeness.ts';
import { CompareSide } from './compare-side.tsx';
import { FactTable } from './fact-table.tsx';
import { FileStrip } from './file-strip.tsx';
import { useLinkedView } from './use-linked-view.ts';
import { ViewControls } from './view-controls.tsx';
import './compare-group.css';

type Pair = [GroupFile, GroupFile];

interface Props {
  group: Group;
  firstPair: Pair;
  /** Held above, so that it lasts from group to group. */
  flipping: boolean;
  onFlipping: (flipping: boolean) => void;
}

export function CompareGroup({ group, firstPair, flipping: wanted, onFlipping }: Props): ReactNode {
  const canFlip = group.kind !== 'audio';
  const flipping = canFlip && wanted;
  const [offset, setOffset] = useState(0);
  const { files, problem, retry } = useGroupFiles(group, offset);
  const [chosen, setChosen] = useState(firstPair);
  const [top, setTop] = useState(1);
  // The chosen files are snapshots, and their marks may have changed since.
  const fresh = (file: GroupFile): GroupFile =>
    [...group.files, ...files].find(({ id }) => id === file.id) ?? file;
  const [one, other] = [fresh(chosen[0]), fresh(chosen[1])];
  const linked = useLinkedView([one.media, other.media]);
  const [players] = useState(() => createPlayers(firstPosition(firstPair)));
  const plays = one.media.kind === 'video' || one.media.kind === 'audio';
  const both = { group, linked, players };

  const swap = (): void => setChosen([other, one]);
  const choose = (file: GroupFile): void => (file.id === one.id ? swap() : setChosen([one, file]));
  const turn = (by: number): void => {
    const rest = files.filter(({ id }) => id !== one.id);
    const next = rest.at((rest.findIndex(({ id }) => id === other.id) + by) % rest.length);
    if (next) choose(next);
  };
  const flip = (): void => {
    setTop(flipping ? 3 - top : 2);
    onFlipping(true);
  };
  useShortcuts({
    '1': () => keepOnly(group, one),
    '2': () => keepOnly(group, other),
    p: canGivePlace(group, other) && (() => takePlace(other.id, !other.givesPlace)),
    f: canFlip && flip,
    s: () => onFlipping(false),
    x: swap,
    arrowdown: () => turn(1),
    arrowup: () => turn(-1),
  });

  return (
    <div className="compare-group">
      <ViewControls
        linked={group.kind === 'image' ? linked : null}
        flipping={canFlip ? flipping : null}
        onSideBySide={() => onFlipping(false)}
        onFlip={flip}
        onSwap={swap}
      >
        {plays && <Transport pair={[one, other]} players={players} />}
      </ViewControls>
      <div className="compare-sides" data-flipping={flipping}>
        <CompareSide {...both} file={one} other={other} side={1} covered={flipping && top !== 1} />
        <CompareSide {...both} file={other} other={one} side={2} covered={flipping && top !== 2} />
      </div>
      <div className="compare-below">
        <FactTable one={one} other={other} />
        {group.fileCount > 2 && (
          <div className="compare-files">
            {group.fileCount <= FILES_A_PAGE && (
              <h3 className="caption">{message('compare.compare-with')}</h3>
            )}
            <FilePager offset={offset} total={group.fileCount} onTurn={setOffset} />
            {problem === null ? (
              <FileStrip group={group} files={files} pair={[one, other]} onChoose={choose} />
            ) : (
              <LoadProblem problem={problem} retry={retry} />
            )}
          </div>
        )}
      </div>
    </div>
  );
}
