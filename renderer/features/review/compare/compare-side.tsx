import { Check, FolderInput } from 'lucide-react';
import { useId, type MouseEvent, type ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import type { Group, GroupFile } from '../../../../shared/scan.ts';
import { showContextMenu } from '../../../ui/desktop/context-menu.ts';
import { Differences } from '../differences.tsx';
import { fileActions } from '../file-actions.ts';
import { Preview } from '../preview.tsx';
import { Verdict } from '../verdict.tsx';
import { Filmstrip, Placement } from '../play/filmstrip.tsx';
import { PlayerPane } from '../play/player-pane.tsx';
import type { Players } from '../play/players.ts';
import { toggleMark } from '../group-decisions.ts';
import { dismissCompared, keepOnly } from '../../../state/compare.ts';
import { takePlace } from '../../../state/marking.ts';
import { encodingText } from '../../../ui/text/encoding.ts';
import { extentText, facts } from '../../../ui/text/labels.ts';
import { canGivePlace } from '../../../ui/text/likeness.ts';
import { nameOf } from '../../../ui/text/path-parts.ts';
import type { Staging } from './alignment.ts';
import { PicturePane } from './picture-pane.tsx';
import { Suggested } from './series-shot.tsx';
import type { LinkedView } from './use-linked-view.ts';
import './compare-side.css';

interface Props {
  group: Group;
  file: GroupFile;
  /** The file on the other side. */
  other: GroupFile;
  /** Its number, which is also the key that keeps it. */
  side: 1 | 2;
  /** It lies under the other side, ready to be flipped to. */
  covered: boolean;
  /** Its picture is shown elsewhere, in the difference. */
  headingOnly: boolean;
  staging: Staging | undefined;
  linked: LinkedView;
  players: Players;
}

function Pane({
  file,
  other,
  staging,
  linked,
  players,
}: Pick<Props, 'file' | 'staging' | 'other' | 'linked' | 'players'>): ReactNode {
  if (file.media.kind === 'image') return <PicturePane file={file} linked={linked} staging={staging} />;
  if (file.media.kind === 'other') return <Preview file={file} size="large" />;
  return <PlayerPane file={file} other={other} players={players} />;
}

export function CompareSide({
  group,
  file,
  other,
  side,
  covered,
  headingOnly,
  staging,
  linked,
  players,
}: Props): ReactNode {
  const nameId = useId();
  const { measure } = linked;
  const showMenu = (event: MouseEvent): void =>
    showContextMenu(event, [
      { label: message('compare.keep-only-this'), run: () => keepOnly(group, file) },
      toggleMark(file),
      { label: message('common.not-duplicates'), run: () => dismissCompared(group) },
      null,
      ...fileActions(file.id),
    ]);
  return (
    <section
      className="compare-side"
      aria-label={message('compare.file', { number: side })}
      data-covered={covered}
      onContextMenu={showMenu}
    >
      <div className="compare-side-heading">
        <Verdict file={file} />
        <h3 id={nameId} className="one-line" title={nameOf(file.path)}>
          {nameOf(file.path)}
        </h3>
        {canGivePlace(group, file) && (
          <button
            className="button quiet icon"
            aria-label={message('review.take-place')}
            title={side === 2 ? message('review.take-place-key') : message('review.take-place')}
            aria-describedby={nameId}
            aria-pressed={file.givesPlace === true}
            onClick={() => takePlace(file.id, !file.givesPlace)}
          >
            <FolderInput size={16} />
          </button>
        )}
        <button
          className="button small"
          title={message('compare.keep-only-hint')}
          aria-describedby={nameId}
          aria-keyshortcuts={`${side}`}
          onClick={() => keepOnly(group, file)}
        >
          <Check size={14} /> {message('compare.keep-only-this')} <kbd aria-hidden="true">{side}</kbd>
        </button>
      </div>
      {!headingOnly && (
        <div className="compare-pane" ref={measure}>
          <Pane key={file.id} file={file} other={other} staging={staging} linked={linked} players={players} />
          <Differences group={group} file={file} />
          {file.best && (
            <span className="series-badges">
              <Suggested />
            </span>
          )}
        </div>
      )}
      {file.media.kind === 'video' && (
        <div className="compare-film">
          <Filmstrip file={file} others={[other]} onChoose={players.seek} />
          <p className="one-line muted small-text">
            {facts(extentText(file.media), encodingText(file.media))}
          </p>
          <Placement file={file} others={[other]} />
        </div>
      )}
    </section>
  );
}
