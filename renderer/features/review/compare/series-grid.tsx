/** All the shots of a series under one zoom. It suggests one, and marks only what the user marks. */
import { Check, Columns2, LayoutGrid } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../../shared/scan.ts';
import { keepOnly } from '../../../state/compare.ts';
import { FilePager } from '../../../ui/file-pager.tsx';
import { LoadProblem } from '../../../ui/load-problem.tsx';
import { nameOf } from '../../../ui/text/path-parts.ts';
import { useShortcuts } from '../../../ui/use-shortcuts.ts';
import { toggleMark } from '../group-decisions.ts';
import { useGroupFiles } from '../use-group-files.ts';
import { gridShape } from './grid-shape.ts';
import { SeriesShot } from './series-shot.tsx';
import { useLinkedView } from './use-linked-view.ts';
import { useSize } from './use-size.ts';
import { ZoomControls } from './view-controls.tsx';
import { sizeOf } from './zoom.ts';
import './series-grid.css';

/** As they were taken. Marking may change which file leads the group, and no shot should move for that. */
const inOrder = (files: GroupFile[]): GroupFile[] =>
  files.toSorted(
    (a, b) =>
      (a.metadata?.taken ?? '').localeCompare(b.metadata?.taken ?? '') ||
      a.path.localeCompare(b.path, undefined, { numeric: true }),
  );

interface Props {
  group: Group;
  onPair: (pair: [GroupFile, GroupFile]) => void;
}

export function SeriesGrid({ group, onPair }: Props): ReactNode {
  const [offset, setOffset] = useState(0);
  const { files, problem, retry } = useGroupFiles(group, offset);
  const shots = inOrder(files);
  const suggested = shots.find(({ best }) => best);
  const [currentId, setCurrentId] = useState<number>();
  const current = shots.find(({ id }) => id === currentId) ?? suggested ?? shots[0];
  const [picked, setPicked] = useState<GroupFile>();
  const sizes = shots.flatMap(({ media }) => sizeOf(media) ?? []);
  const linked = useLinkedView(sizes);
  const [room, measureRoom] = useSize();
  const { columns, rowHeight, scrolls } = gridShape(shots.length, sizes[0] ?? room, room);
  const list = useRef<HTMLUListElement>(null);

  const move = (by: number): void => {
    const next = current && shots.at((shots.indexOf(current) + by) % shots.length);
    if (next) list.current?.querySelector<HTMLElement>(`[data-file="${next.id}"]`)?.focus();
  };
  const pick = (file: GroupFile): void => {
    if (picked && picked.id !== file.id) onPair([picked, file]);
    else setPicked(picked ? undefined : file);
  };
  const sideBySide = (): void => {
    const one = picked ?? suggested ?? current;
    const other = [current, ...shots, ...group.files].find((shot) => shot?.id !== one?.id);
    if (one && other) onPair([one, other]);
  };
  const toggle = current && !current.protected && toggleMark(current).run;
  const keepCurrent = current && ((): void => keepOnly(group, current));
  useShortcuts({
    m: toggle,
    ' ': toggle,
    k: keepCurrent,
    v: current && (() => pick(current)),
    s: sideBySide,
  });
  useShortcuts({ arrowdown: () => move(1), arrowup: () => move(-1) }, { repeats: true });

  return (
    <div className="compare-group">
      <div className="view-controls">
        <button className="button quiet small" aria-pressed>
          <LayoutGrid size={14} /> {message('series.all-shots')}
        </button>
        <button
          className="button quiet small"
          title={message('series.side-by-side-key')}
          aria-pressed={false}
          onClick={sideBySide}
        >
          <Columns2 size={14} /> {message('compare.side-by-side')}
        </button>
        <p className="series-status apart muted small-text" role="status">
          {picked
            ? message('series.pick-another')
            : message('series.marked', { marked: group.markedFiles, count: group.fileCount })}
        </p>
        <FilePager offset={offset} total={group.fileCount} onTurn={setOffset} />
        <button
          className="button small series-keep"
          title={message('compare.keep-only-hint')}
          aria-keyshortcuts="k"
          onClick={keepCurrent}
        >
          <Check size={14} />{' '}
          <span className="one-line">
            {message('series.keep-only', { name: nameOf(current?.path ?? '') })}
          </span>{' '}
          <kbd aria-hidden="true">K</kbd>
        </button>
        <ZoomControls {...linked} />
      </div>
      {problem !== null && <LoadProblem problem={problem} retry={retry} />}
      <div className="series-room" ref={measureRoom}>
        <ul
          ref={list}
          className="series-grid"
          aria-label={message('series.all-shots')}
          style={{ gridTemplateColumns: `repeat(${columns}, minmax(0, 1fr))`, gridAutoRows: rowHeight }}
        >
          {shots.map((file) => (
            <SeriesShot
              key={file.id}
              group={group}
              file={file}
              linked={linked}
              scrolls={scrolls}
              current={file === current}
              picked={file.id === picked?.id}
              onCurrent={() => setCurrentId(file.id)}
              onPick={() => pick(file)}
            />
          ))}
        </ul>
      </div>
    </div>
  );
}
