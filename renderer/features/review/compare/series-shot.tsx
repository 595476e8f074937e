import { Columns2, Lock, Sparkles, Trash2 } from 'lucide-react';
import { useEffect, useId, useRef, useState, type ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../../shared/scan.ts';
import { keepOnly } from '../../../state/compare.ts';
import { showContextMenu } from '../../../ui/desktop/context-menu.ts';
import { nameOf, visibleText } from '../../../ui/text/path-parts.ts';
import { fileActions } from '../file-actions.ts';
import { toggleMark } from '../group-decisions.ts';
import { following } from './alignment.ts';
import { PicturePane } from './picture-pane.tsx';
import type { LinkedView } from './use-linked-view.ts';

export function Suggested(): ReactNode {
  return (
    <span className="badge suggested" title={message('series.suggested-hint')}>
      <Sparkles size={12} /> {message('series.suggested')}
    </span>
  );
}

interface Props {
  group: Group;
  file: GroupFile;
  linked: LinkedView;
  scrolls: boolean;
  /** The keys act on it. */
  current: boolean;
  picked: boolean;
  onCurrent: () => void;
  onPick: () => void;
}

export function SeriesShot({
  group,
  file,
  linked,
  scrolls,
  current,
  picked,
  onCurrent,
  onPick,
}: Props): ReactNode {
  const nameId = useId();
  const { measure } = linked;
  const cell = useRef<HTMLLIElement>(null);
  // Zoomed in, each shot is decoded whole, so only those in view hold a picture.
  const [inView, setInView] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver((changes) =>
      setInView(changes.at(-1)?.isIntersecting ?? false),
    );
    if (cell.current) observer.observe(cell.current);
    return () => observer.disconnect();
  }, []);

  return (
    <li
      ref={cell}
      className="series-shot"
      aria-labelledby={nameId}
      aria-current={current}
      data-file={file.id}
      data-marked={!file.keep}
      tabIndex={-1}
      onFocus={onCurrent}
      onContextMenu={(event) =>
        showContextMenu(event, [
          { label: message('compare.keep-only-this'), run: () => keepOnly(group, file) },
          toggleMark(file),
          null,
          ...fileActions(file.id),
        ])
      }
    >
      <div className="compare-pane" ref={measure}>
        {inView && (
          <PicturePane file={file} linked={linked} view={following(linked.view, file)} scrolls={scrolls} />
        )}
        <span className="series-badges">
          {file.best && <Suggested />}
          {!file.keep && (
            <span className="badge danger">
              <Trash2 size={12} /> {message('review.marked')}
            </span>
          )}
        </span>
      </div>
      <div className="series-caption">
        <h3 id={nameId} className="one-line" title={visibleText(file.path)}>
          {nameOf(file.path)}
        </h3>
        <button
          className="button quiet icon"
          aria-label={message('series.pick')}
          title={message('series.pick-key')}
          aria-describedby={nameId}
          aria-pressed={picked}
          onClick={onPick}
        >
          <Columns2 size={15} />
        </button>
        {file.protected ? (
          <span className="badge">
            <Lock size={12} /> {message(file.archive ? 'archive.badge' : 'common.protected')}
          </span>
        ) : (
          <button
            className="button small"
            title={message('series.mark-key')}
            aria-describedby={nameId}
            onClick={toggleMark(file).run}
          >
            {file.keep ? message('series.mark') : message('review.unmark')}
          </button>
        )}
      </div>
    </li>
  );
}
