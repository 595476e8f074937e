/** Keeps the players of two copies at one position. Both play, and one is heard, so switching leaves no gap. */
import { createStore, type StoreApi } from 'zustand';
import type { GroupFile } from '../../../../shared/scan.ts';

interface Playing {
  /** On the clock of `timeline.ts`. */
  position: number;
  playing: boolean;
  /** The id of the file that was chosen to be heard. */
  heard: number | null;
  /** The ids of files that the window cannot play. */
  unplayable: number[];
}

export interface Players {
  store: StoreApi<Playing>;
  /** Returns the function that lets the element go. */
  attach(file: Pick<GroupFile, 'id' | 'startsAt'>, element: HTMLMediaElement): () => void;
  toggle(): void;
  seek(position: number): void;
  hear(fileId: number): void;
}

interface Player {
  id: number;
  start: number;
  element: HTMLMediaElement;
}

const TICK_MS = 100;
/** Seconds of drift. A seek takes time and so drifts again, so less than `FAR` is made up by a change of speed. */
const [NEAR, FAR] = [0.02, 1];
const MOST_HURRY = 0.25;

const endOf = ({ start, element }: Player): number => start + element.duration;
const covers = (player: Player, position: number): boolean =>
  position >= player.start && position < endOf(player) - NEAR;

export function createPlayers(position: number): Players {
  const store = createStore<Playing>(() => ({ position, playing: false, heard: null, unplayable: [] }));
  const ready = new Set<Player>();
  let timer: ReturnType<typeof setTimeout> | undefined;

  function align(player: Player, exactly: boolean): void {
    const { position, playing, heard } = store.getState();
    const { id, start, element } = player;
    const runs = playing && covers(player, position);
    const wanted = Math.max(0, Math.min(position - start, element.duration));
    const behind = wanted - element.currentTime;
    const jumps = Math.abs(behind) > (exactly || !runs ? NEAR : FAR);
    element.muted = id !== heard;
    if (!runs) element.pause();
    if (jumps && (exactly || !element.seeking)) element.currentTime = wanted;
    const steady = jumps || !element.muted || Math.abs(behind) < NEAR;
    element.playbackRate = steady ? 1 : 1 + Math.max(-MOST_HURRY, Math.min(MOST_HURRY, 2 * behind));
    // A pause rejects this, and a real failure comes as an `error` event too.
    if (runs && element.paused) element.play().catch(() => undefined);
  }

  function set(state: Partial<Playing>, exactly: boolean): void {
    store.setState(state);
    for (const player of ready) align(player, exactly);
    clearTimeout(timer);
    if (store.getState().playing) timer = setTimeout(() => set(clock(), false), TICK_MS);
  }

  /** The one that is heard sets the pace. */
  function clock(): Partial<Playing> {
    const running = [...ready].filter(({ element }) => !element.paused);
    const lead = running.find(({ element }) => !element.muted) ?? running[0];
    return lead ? { position: lead.start + lead.element.currentTime } : { playing: false };
  }

  function play(): void {
    const { position } = store.getState();
    // What is left after the last tick is too short to play again.
    const left = [...ready].filter((player) => covers(player, Math.max(player.start, position + 0.3)));
    const starts = (left.length > 0 ? left : [...ready]).map(({ start }) => start);
    if (starts.length === 0) return;
    set(
      { playing: true, position: Math.max(left.length > 0 ? position : -Infinity, Math.min(...starts)) },
      true,
    );
  }

  return {
    store,
    attach({ id, startsAt = 0 }, element) {
      const player = { id, start: startsAt, element };
      const listening = new AbortController();
      const fail = (): void => {
        ready.delete(player);
        store.setState(({ unplayable }) => ({ unplayable: [...unplayable, id] }));
      };
      const join = (): void => {
        // Chromium plays the sound alone of a video whose picture it cannot decode.
        if (element instanceof HTMLVideoElement && element.videoWidth === 0) return fail();
        ready.add(player);
        align(player, true);
      };
      element.addEventListener('error', fail, listening);
      element.addEventListener('loadedmetadata', join, listening);
      return () => {
        listening.abort();
        ready.delete(player);
        element.pause();
      };
    },
    toggle: () => (store.getState().playing ? set({ ...clock(), playing: false }, true) : play()),
    seek: (position) => set({ position }, true),
    hear: (heard) => set({ ...(store.getState().playing && clock()), heard }, false),
  };
}
