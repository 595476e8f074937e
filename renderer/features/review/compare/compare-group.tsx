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
import { alignPair } from './alignment.ts';
import { CompareSide } from './compare-side.tsx';
import { DifferencePane } from './difference-pane.tsx';
import { FactTable } from './fact-table.tsx';
import { FileStrip } from './file-strip.tsx';
import { useLinkedView } from './use-linked-view.ts';
import { ViewControls, type Mode } from './view-controls.tsx';
import { sizeOf } from './zoom.ts';
import './compare-group.css';

type Pair = [GroupFile, GroupFile];

interface Props {
  group: Group;
  firstPair: Pair;
  /** Held above, so that it lasts from group to group. */
  mode: Mode;
  onMode: (mode: Mode) => void;
  /** In a series, goes back to all its shots. */
  onGrid?: () => void;
}

function modesOf({ kind }: Group): Mode[] {
  if (kind === 'audio') return [];
  return kind === 'image' ? ['side-by-side', 'flip', 'difference'] : ['side-by-side', 'flip'];
}

export function CompareGroup({ group, firstPair, mode: wanted, onMode, onGrid }: Props): ReactNode {
  const modes = modesOf(group);
  const mode = modes.includes(wanted) ? wanted : 'side-by-side';
  const flipping = mode === 'flip';
  const [aligned, setAligned] = useState(true);
  const [offset, setOffset] = useState(0);
  const { files, problem, retry } = useGroupFiles(group, offset);
  const [chosen, setChosen] = useState(firstPair);
  const [top, setTop] = useState(1);
  // The chosen files are snapshots, and their marks may have changed since.
  const fresh = (file: GroupFile): GroupFile =>
    [...group.files, ...files].find(({ id }) => id === file.id) ?? file;
  const [one, other] = [fresh(chosen[0]), fresh(chosen[1])];
  const alignment = alignPair(one, other);
  // A difference of two pictures that do not lie alike shows nothing.
  const canUnalign = alignment !== null && mode !== 'difference';
  const stagings = aligned || !canUnalign ? alignment : null;
  const linked = useLinkedView(
    stagings ? [stagings[0].stage] : [one, other].flatMap(({ media }) => sizeOf(media) ?? []),
  );
  const [players] = useState(() => createPlayers(firstPosition(firstPair)));
  const plays = one.media.kind === 'video' || one.media.kind === 'audio';
  const both = { group, linked, players, headingOnly: mode === 'difference' };

  const swap = (): void => setChosen([other, one]);
  const choose = (file: GroupFile): void => (file.id === one.id ? swap() : setChosen([one, file]));
  const turn = (by: number): void => {
    const rest = files.filter(({ id }) => id !== one.id);
    const next = rest.at((rest.findIndex(({ id }) => id === other.id) + by) % rest.length);
    if (next) choose(next);
  };
  const show = (next: Mode): void => {
    if (next === 'flip') setTop(flipping ? 3 - top : 2);
    onMode(next);
  };
  const toggleAligned = (): void => setAligned(!aligned);
  useShortcuts({
    '1': () => keepOnly(group, one),
    '2': () => keepOnly(group, other),
    p: canGivePlace(group, other) && (() => takePlace(other.id, !other.givesPlace)),
    f: modes.includes('flip') && (() => show('flip')),
    d: modes.includes('difference') && (() => show('difference')),
    s: () => show('side-by-side'),
    l: canUnalign && toggleAligned,
    g: onGrid,
    x: swap,
    arrowdown: () => turn(1),
    arrowup: () => turn(-1),
  });

  return (
    <div
      className="compare-group"
      data-one-pane={group.kind === 'image' ? mode !== 'side-by-side' : undefined}
    >
      <ViewControls
        linked={group.kind === 'image' ? linked : null}
        modes={modes}
        mode={mode}
        onMode={show}
        aligned={canUnalign ? aligned : null}
        onAlign={toggleAligned}
        onGrid={onGrid}
        onSwap={swap}
      >
        {plays && <Transport pair={[one, other]} players={players} />}
      </ViewControls>
      <div className="compare-sides" data-mode={mode}>
        <CompareSide
          {...both}
          file={one}
          other={other}
          side={1}
          staging={stagings?.[0]}
          covered={flipping && top !== 1}
        />
        <CompareSide
          {...both}
          file={other}
          other={one}
          side={2}
          staging={stagings?.[1]}
          covered={flipping && top !== 2}
        />
        {mode === 'difference' && (
          <DifferencePane
            key={`${one.id} ${other.id}`}
            pair={[one, other]}
            stagings={stagings}
            linked={linked}
          />
        )}
      </div>
      <div className="compare-below">
        <FactTable one={one} other={other} group={group} />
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
