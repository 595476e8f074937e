import { Pause, Play, Volume2, VolumeX } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { useStore } from 'zustand';
import { formatDuration } from '../../../../shared/format.ts';
import { message } from '../../../../shared/messages/message.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { Slider } from '../../../ui/slider.tsx';
import { useShortcuts } from '../../../ui/use-shortcuts.ts';
import type { Players } from './players.ts';
import { wholeSpan } from './timeline.ts';
import './transport.css';

const SKIP_SECONDS = 5;

export function Transport({ pair, players }: { pair: GroupFile[]; players: Players }): ReactNode {
  const { position, playing, unplayable } = useStore(players.store);
  // By side, so that stepping through a group's files keeps playing the one that changes.
  const [side, setSide] = useState(0);
  const playable = pair.filter(({ id }) => !unplayable.includes(id));
  const heard = playable.find((file) => file === pair[side])?.id ?? playable[0]?.id;
  useEffect(() => {
    if (heard !== undefined) players.hear(heard);
  }, [players, heard]);

  const { from, to } = wholeSpan(pair);
  const skip = (by: number) => () =>
    players.seek(Math.max(from, Math.min(to, players.store.getState().position + by)));
  useShortcuts({ ' ': players.toggle, k: players.toggle, t: () => setSide(1 - side) });
  useShortcuts(
    { 'Shift+arrowleft': skip(-SKIP_SECONDS), 'Shift+arrowright': skip(SKIP_SECONDS) },
    { repeats: true },
  );
  const now = formatDuration(Math.max(0, position - from));
  const length = formatDuration(to - from);
  const Icon = playing ? Pause : Play;

  return (
    <div className="transport" role="group" aria-label={message('play.playback')}>
      <button
        className="button primary icon"
        aria-label={playing ? message('common.pause') : message('play.play')}
        title={playing ? message('play.pause-key') : message('play.play-key')}
        aria-keyshortcuts="Space k"
        disabled={playable.length === 0}
        onClick={players.toggle}
      >
        <Icon size={14} fill="currentColor" />
      </button>
      <Slider
        aria-label={message('play.position')}
        aria-valuetext={message('common.part-of', { part: now, whole: length })}
        max={to - from}
        step="any"
        value={position - from}
        disabled={playable.length === 0}
        onChange={(event) => players.seek(from + event.target.valueAsNumber)}
      />
      <span className="muted small-text">
        {now} / {length}
      </span>
      {pair.map((file, at) => (
        <button
          key={at}
          className="button quiet small"
          title={message('play.hear-key')}
          aria-pressed={file.id === heard}
          disabled={!playable.includes(file)}
          onClick={() => setSide(at)}
        >
          {file.id === heard ? <Volume2 size={14} /> : <VolumeX size={14} />}{' '}
          {message('play.hear', { number: at + 1 })}
        </button>
      ))}
    </div>
  );
}
