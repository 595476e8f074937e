/** Once all groups are known, lets an album go whose every track another album holds. Until then its tracks are held. */
import { dirname } from 'node:path';
import type { Match } from '../../../../shared/scan.ts';
import { nestAlbums, type Holding } from '../../rules/albums.ts';
import { enforceSafety, lossesAt } from '../../rules/marks.ts';
import type { Library } from '../../store/library.ts';
import {
  albumGroups,
  readChoice,
  touchScan,
  writeChoice,
  writeTies,
  type StoredChoice,
} from '../../store/review/choices.ts';

/** For each path, a number that it shares with its copies in all these groups. */
function recordingsOf(choices: StoredChoice[]): (path: string) => number {
  const numbers = new Map<string, number>();
  const parents = choices.map((_, index) => index);
  const rootOf = (index: number): number =>
    parents[index] === index ? index : (parents[index] = rootOf(parents[index]!));
  choices.forEach(({ files }, index) => {
    for (const { path } of files) {
      if (numbers.has(path)) parents[rootOf(numbers.get(path)!)] = rootOf(index);
      else numbers.set(path, index);
    }
  });
  return (path) => rootOf(numbers.get(path)!);
}

/** Fills in `contents` and `within`. */
function nest(choices: StoredChoice[]): void {
  const recordingOf = recordingsOf(choices);
  const tracks = choices.flatMap((choice) =>
    choice.files.flatMap(({ path, ties }, index) =>
      ties?.album ? [{ choice, index, path, folder: dirname(path), album: ties.album }] : [],
    ),
  );
  const holdings = new Map<string, Holding>();
  for (const { path, folder, album } of tracks) {
    if (!holdings.has(folder)) holdings.set(folder, { tracks: album.tracks, recordings: new Map() });
    holdings.get(folder)!.recordings.set(path, recordingOf(path));
  }
  const nested = nestAlbums(holdings);
  for (const { folder, album } of tracks) Object.assign(album, nested.get(folder));

  // An album goes whole or not at all: one track that stays, as a keeper or for a playlist, holds the rest.
  const going = tracks.filter(
    ({ choice, index }) =>
      index !== choice.keeper && !choice.files[index]!.protected && lossesAt(choice, index).length === 0,
  );
  const gone = new Set(going.map(({ path }) => path));
  const givers = new Set(
    going
      .filter(({ choice: { files, keeper }, folder }) => dirname(files[keeper]!.path) !== folder)
      .map(({ folder }) => folder),
  );
  const staying = new Set(tracks.filter(({ path }) => !gone.has(path)).map(({ folder }) => folder));
  for (const { folder, album } of tracks)
    if (album.isUsed || (givers.has(folder) && staying.has(folder))) album.within = [];
}

/**
 * Settles the groups that a scan marks, or with `similar` those of look-alikes, which it does not: an album
 * that has only a look-alike of one track must not lose the others. Call it within a transaction.
 */
export function compareAlbums(library: Library, scanId: number, level: 'same-content' | 'similar'): void {
  const wanted: Match[] = level === 'similar' ? ['similar'] : ['identical', 'same-content'];
  const choices = albumGroups(library, scanId)
    .flatMap((id) => readChoice(library, id) ?? [])
    .filter(({ match }) => match !== 'related' && (match !== 'similar' || level === 'similar'));
  nest(choices.filter(({ dismissed }) => !dismissed));
  for (const choice of choices.filter(({ match }) => wanted.includes(match))) {
    enforceSafety(choice);
    writeTies(library, choice);
    writeChoice(library, choice);
  }
  if (choices.length > 0) touchScan(library, scanId);
}
