import type { MouseEvent, ReactNode } from 'react';
import type { FolderPair, PicturedPair, Side } from '../../../shared/folders.ts';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { useListChoice } from '../../ui/use-list-choice.ts';
import type { Pages } from '../../ui/use-pages.ts';
import { facts } from '../../ui/text/labels.ts';
import { Thumbnail } from '../../ui/thumbnail.tsx';
import { SIDES, sideName, verdictOf } from './pair-text.ts';
import { ShareBar } from './share-bar.tsx';

const ROW_HEIGHT = 104;

interface Props {
  pages: Pages<PicturedPair>;
  chosenAt: number;
  onChoose: (index: number) => void;
  onKeep: (pair: FolderPair, side: Side) => void;
}

function PairRow({ pair }: { pair: PicturedPair }): ReactNode {
  return (
    <div className="group-row pair-row">
      <span className="pair-pictures" data-count={pair.pictures.length}>
        {pair.pictures.map(({ id, kind }) => (
          <Thumbnail key={id} id={id} kind={kind} />
        ))}
        {pair.pictures.length === 0 && <Thumbnail kind="other" />}
      </span>
      <strong>{verdictOf(pair)}</strong>
      <span className="group-row-saving small-text">{formatBytes(pair.sharedBytes)}</span>
      <span className="muted small-text one-line">
        {facts(
          pair.outdated ? message('folders.before-a-clean-up') : '',
          message('common.both', { first: sideName(pair, 'a'), second: sideName(pair, 'b') }),
        )}
      </span>
      <ShareBar pair={pair} />
    </div>
  );
}

export function PairList({ pages, chosenAt, onChoose, onKeep }: Props): ReactNode {
  const { list, inner, slots } = useListChoice({
    label: message('folders.pairs-of-folders'),
    pages,
    rowHeight: ROW_HEIGHT,
    idOf: (_, index) => `pair-${index}`,
    chosenId: `pair-${chosenAt}`,
    chosenAt: () => chosenAt,
    onChoose,
  });
  const offer = (event: MouseEvent, pair: FolderPair): void =>
    showContextMenu(
      event,
      SIDES.map((side) => ({
        label: message('folders.keep', { folder: sideName(pair, side) }),
        run: () => onKeep(pair, side),
      })),
    );
  return (
    <div {...list}>
      <div {...inner}>
        {slots.map(({ key, row, props }) => (
          <div
            key={key}
            {...props}
            onContextMenu={(event) => {
              props.onClick?.(event);
              if (row) offer(event, row);
            }}
          >
            {row && <PairRow pair={row} />}
          </div>
        ))}
      </div>
    </div>
  );
}
