import { ChevronRight } from 'lucide-react';
import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { WasteMap } from '../../../shared/folders.ts';
import { formatBytes } from '../../../shared/format.ts';
import { message } from '../../../shared/messages/message.ts';
import { showContextMenu } from '../../ui/desktop/context-menu.ts';
import { nameOf, visibleText } from '../../ui/text/path-parts.ts';
import { layTiles } from './tiles.ts';
import './treemap.css';

const KEY_STEPS: Record<string, number> = {
  ArrowRight: 1,
  ArrowDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  End: Infinity,
  Home: -Infinity,
};

interface Props {
  map: WasteMap;
  /** The folder that the groups are filtered by. */
  chosen: string | undefined;
  onChoose: (folder: string, opens: boolean) => void;
  /** Not given at the top. */
  onUp: (() => void) | undefined;
}

export function Treemap({ map, chosen, onChoose, onUp }: Props): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ width: 0, height: 0 });
  const [focusAt, setFocusAt] = useState(0);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setSize(entry.contentRect));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);

  const tiles = layTiles(map.parts, size.width, size.height);
  const tabStop = Math.min(focusAt, tiles.length - 1);
  const focus = (at: number): void =>
    element.current?.querySelectorAll('button')[Math.max(0, Math.min(tiles.length - 1, at))]?.focus();
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = KEY_STEPS[event.key];
    if (step === undefined && event.key !== 'Backspace') return;
    event.preventDefault();
    focus(step === undefined ? 0 : tabStop + step);
    if (step === undefined) onUp?.();
  };

  return (
    <div
      ref={element}
      className="treemap"
      role="toolbar"
      aria-label={message('overview.by-folder')}
      onKeyDown={onKeyDown}
    >
      {tiles.map(({ part: { path, bytes, files, hasFolders }, ...place }, at) => {
        const own = path === map.folder;
        const name =
          path === null
            ? message('overview.smaller-folders')
            : own
              ? message('overview.directly-in', { folder: nameOf(path) })
              : nameOf(path);
        const opens = hasFolders && !own && path !== null;
        const amount = message('overview.amount', { bytes, count: files });
        return (
          // Keyed by place: the first tile outlives a change of folder, and keeps the focus.
          <button
            key={at}
            style={place}
            data-rank={path === null ? 'rest' : Math.min(at, 3)}
            tabIndex={at === tabStop ? 0 : -1}
            title={`${path === null ? name : visibleText(path)}\n${amount}`}
            aria-label={
              opens
                ? message('overview.tile-with-folders', { amount, name })
                : message('overview.tile', { amount, name })
            }
            aria-current={path === chosen && !own}
            aria-disabled={path === null}
            onFocus={() => setFocusAt(at)}
            onContextMenu={(event) =>
              showContextMenu(event, [
                opens && { label: message('overview.look-inside'), run: () => onChoose(path, true) },
                path !== null && {
                  label: message('overview.show-its-groups'),
                  run: () => onChoose(path, false),
                },
                {
                  label: message('overview.up-one-folder'),
                  enabled: onUp !== undefined,
                  run: () => onUp?.(),
                },
              ])
            }
            onClick={({ detail: clicks }) => {
              // The second click of a double click would land on a tile of the folder just opened.
              if (clicks > 1) return;
              if (opens) focus(0);
              if (path !== null) onChoose(path, opens);
            }}
          >
            <span className="tile-words">
              <strong>
                <span className="one-line">{name}</span> {opens && <ChevronRight size={13} />}
              </strong>
              <span className="one-line">{formatBytes(bytes)}</span>
              <span className="one-line tile-count">
                {message('overview.extra-copies', { count: files })}
              </span>
            </span>
          </button>
        );
      })}
    </div>
  );
}
