import { useCallback, useRef, type ReactNode } from 'react';
import type { FolderPair, Side } from '../../../shared/folders.ts';
import { formatBytes } from '../../../shared/format.ts';
import { kindByName } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { bridge } from '../../ui/bridge.ts';
import { LoadProblem } from '../../ui/load-problem.tsx';
import { facts, sentence } from '../../ui/text/labels.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { Thumbnail } from '../../ui/thumbnail.tsx';
import { usePages } from '../../ui/use-pages.ts';
import { useVirtualRows } from '../../ui/use-virtual-rows.ts';
import { sideName } from './pair-text.ts';

const ROW_HEIGHT = 56;

/** The files that only one side has, and those that could not be examined. */
export function OnlyIn({ pair, side }: { pair: FolderPair; side: Side }): ReactNode {
  const pairId = pair.id;
  const load = useCallback(
    (offset: number, limit: number) => bridge.request('list-only-in', { pairId, side, offset, limit }),
    [pairId, side],
  );
  const pages = usePages(load, null);
  const scroller = useRef<HTMLDivElement>(null);
  const virtualizer = useVirtualRows(scroller, pages, ROW_HEIGHT);
  if (pages.problem !== null) return <LoadProblem problem={pages.problem} retry={pages.retry} />;
  return (
    <div
      ref={scroller}
      className="only-in small-text"
      style={{ height: virtualizer.getTotalSize() }}
      role="group"
      aria-label={message('folders.only-in', { folder: sideName(pair, side) })}
      tabIndex={0}
    >
      <ul className="virtual-rows" style={{ height: virtualizer.getTotalSize() }}>
        {virtualizer.getVirtualItems().map(({ index, start, size }) => {
          const file = pages.rows.get(index);
          if (!file) return null;
          const name = nameOf(file.path);
          const inside = visibleText(file.path.slice(pair[side].length)).slice(0, -name.length);
          const folder = inside.replace(/^[\\/]|[\\/]$/g, '');
          const note = file.problem ? sentence(visibleText(word(file.problem))) : formatBytes(file.size);
          return (
            <li
              key={index}
              style={{ top: start, height: size }}
              title={`${visibleText(file.path)}\n${note}`}
              aria-posinset={index + 1}
              aria-setsize={pages.total ?? -1}
            >
              <Thumbnail id={file.previewId} kind={kindByName(name)} />
              <span className="one-line">{name}</span>
              <span className={file.problem ? 'one-line unread' : 'one-line muted'}>
                {facts(note, folder)}
              </span>
            </li>
          );
        })}
      </ul>
    </div>
  );
}
