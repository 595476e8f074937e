import { ExternalLink, Music, Volume2 } from 'lucide-react';
import { useCallback, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { message } from '../../../../shared/messages/message.ts';
import { playUrl } from '../../../../shared/review.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { openFile } from '../file-actions.ts';
import { Preview } from '../preview.tsx';
import { MediaFacts } from '../media-facts.tsx';
import { nameOf } from '../../../ui/text/path-parts.ts';
import type { Players } from './players.ts';
import { momentsOf, spanOf } from './timeline.ts';
import './player-pane.css';

/** Seconds by which a header's length may be off. */
const SLACK = 0.3;

interface Props {
  file: GroupFile;
  other: GroupFile;
  players: Players;
}

/** Stands in for a player: the frame of the filmstrip that is nearest to the position. */
function NearestFrame({ file, other, players }: Props): ReactNode {
  const moment = useStore(players.store, ({ position }) =>
    momentsOf(file, [other])
      .sort((a, b) => Math.abs(a - position) - Math.abs(b - position))
      .at(0),
  );
  const second = moment === undefined ? undefined : Math.max(0, moment - spanOf(file).from);
  return <Preview file={file} size="large" second={second} />;
}

function Unplayable({ file }: { file: GroupFile }): ReactNode {
  return (
    <p className="player-note small-text" role="status">
      {message('play.unplayable')}
      <button className="button small" onClick={() => openFile(file.id)}>
        <ExternalLink size={14} /> {message('common.open')}
      </button>
    </p>
  );
}

function Player({ file, players }: Omit<Props, 'other'>): ReactNode {
  const { id, startsAt } = file;
  const attach = useCallback(
    (element: HTMLMediaElement | null) => (element ? players.attach({ id, startsAt }, element) : undefined),
    [players, id, startsAt],
  );
  const { from, to } = spanOf(file);
  const outside = useStore(players.store, ({ position }) =>
    position < from - SLACK
      ? 'play.starts-later'
      : from < to && position > to + SLACK
        ? 'play.has-ended'
        : null,
  );
  const Element = file.media.kind === 'video' ? 'video' : 'audio';
  return (
    <>
      <Element
        ref={attach}
        src={playUrl(id)}
        aria-label={message('play.player', { name: nameOf(file.path) })}
      />
      {outside && <span className="picture-label">{message(outside)}</span>}
    </>
  );
}

export function PlayerPane({ file, other, players }: Props): ReactNode {
  const unplayable = useStore(players.store, (state) => state.unplayable.includes(file.id));
  const heard = useStore(players.store, (state) => state.heard === file.id) && !unplayable;
  const Icon = heard ? Volume2 : Music;
  return (
    <>
      {file.media.kind === 'audio' ? (
        <div className="sound-pane" data-heard={heard}>
          <Icon size={40} strokeWidth={1.5} />
          <MediaFacts media={file.media} />
        </div>
      ) : (
        unplayable && <NearestFrame file={file} other={other} players={players} />
      )}
      {unplayable ? <Unplayable file={file} /> : <Player file={file} players={players} />}
    </>
  );
}
