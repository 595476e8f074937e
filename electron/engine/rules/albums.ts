/** Which folders are albums, and which albums hold all the tracks of another. */
import { basename } from 'node:path';
import { append } from '../base/collections.ts';
import { isPassingName } from './lasting.ts';

export interface Album {
  tracks: number;
  /** Whether a link or a playlist needs one of its tracks. */
  isUsed?: boolean;
  /** Equal for albums with the same recordings. Missing until the scan has ended. */
  contents?: number;
  /** The `contents` of the albums for whose sake it may go as a whole. */
  within?: number[];
}

/** A folder with more is a heap of songs. */
const MOST_TRACKS = 150;

/** Tags cannot tell: an exact copy on a compilation has those of the album that it came from. */
export const isAlbum = (folder: string, tracks: number): boolean =>
  tracks > 1 && tracks <= MOST_TRACKS && !isPassingName(basename(folder));

export const isDiscFolder = (folder: string): boolean =>
  /(^|[ ([_-])(cd|dis[ck])[ _-]*\d+\b/i.test(basename(folder));

/** The names under which players look for a cover. */
export const isCoverName = (name: string): boolean =>
  /^(cover|folder|front|album(art.*)?)\.(jpe?g|png)$/i.test(name);

export interface Holding {
  tracks: number;
  /** For each of its tracks that is in a group, by path: a number that all its copies share. */
  recordings: Map<string, number>;
}

/** By folder. */
export function nestAlbums(
  albums: Map<string, Holding>,
): Map<string, { contents: number; within: number[] }> {
  const known = new Map<string, number>();
  const sets: Set<number>[] = [];
  const holders = new Map<number, number[]>();
  const numbered = Array.from(albums, ([folder, { tracks, recordings }]) => {
    const set = new Set(recordings.values());
    const key = [...set].sort((a, b) => a - b).join();
    if (!known.has(key)) {
      known.set(key, sets.push(set) - 1);
      for (const recording of set) append(holders, recording, sets.length - 1);
    }
    return { folder, contents: known.get(key)!, own: recordings.size < tracks ? [] : [...set] };
  });
  return new Map(
    numbered.map(({ folder, contents, own }) => {
      const rivals = own.length > 0 ? holders.get(own[0]!)! : [];
      const within = rivals.filter((other) => own.every((recording) => sets[other]!.has(recording)));
      return [folder, { contents, within }];
    }),
  );
}
