/** A scan's music by album: the entries whose best tracks share a folder. */
import { dirname } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import type { AlbumCopies, AlbumFolder, Page } from '../../../../shared/review.ts';
import type { Library } from '../library.ts';
import { SHOWN } from '../review/choices.ts';
import { readEntries } from './entry-view.ts';

const TRACKS = `FROM choices CROSS JOIN groups USING (id)
  WHERE choices.scan = ? AND choices.kind = 'audio' AND choices.match != 'related' AND entry IS NULL AND ${SHOWN}`;
/** A folder with more is a heap of songs, and is shown in parts. */
const MOST_TRACKS = 150;
const MOST_COPIES = 50;
const FLAWS = [
  reason('cut-off'),
  reason('damaged'),
  reason('made-from-lossy'),
  reason('less-treble'),
  reason('mono'),
];

function albumsOf(library: Library, scanId: number): number[][] {
  const albums = library.sql<string>(
    `SELECT json_group_array(id ORDER BY name, id) ${TRACKS} GROUP BY folder ORDER BY sum(saving + nested_saving) DESC, folder`,
  );
  return albums
    .pluck()
    .all(scanId)
    .map((text) => JSON.parse(text) as number[])
    .flatMap((ids) =>
      Array.from({ length: Math.ceil(ids.length / MOST_TRACKS) }, () => ids.splice(0, MOST_TRACKS)),
    );
}

/** The entries of the album that this one is in. */
export const albumOf = (library: Library, scanId: number, entryId: number): number[] =>
  albumsOf(library, scanId).find((ids) => ids.includes(entryId)) ?? [];

function describeAlbum(library: Library, ids: number[]): AlbumCopies {
  const entries = readEntries(library, ids, MOST_COPIES);
  const folders = new Map<string, AlbumFolder>();
  for (const { match, files } of entries)
    for (const [position, { path, keep, size, media, rankedFirst, differences = [] }] of files.entries()) {
      const folder = folders.get(dirname(path)) ?? {
        path: dirname(path),
        tracks: 0,
        marked: 0,
        bytes: 0,
        media: [],
        best: 0,
        flaws: [],
      };
      folders.set(folder.path, folder);
      folder.tracks++;
      folder.marked += Number(!keep);
      folder.bytes += size;
      folder.best += Number(match === 'similar' && position === 0 && rankedFirst === true);
      if (!folder.media.some(({ codec }) => codec === media.codec)) folder.media.push(media);
      folder.flaws = FLAWS.filter((flaw) => folder.flaws.includes(flaw) || differences.includes(flaw));
    }
  return {
    id: ids[0]!,
    track: entries[0]!.files[0]!,
    tracks: entries.length,
    reviewed: entries.every(({ reviewed }) => reviewed),
    // In an order that no choice changes.
    folders: [...folders.values()].sort(
      (a, b) => b.tracks - a.tracks || b.bytes - a.bytes || (a.path < b.path ? -1 : 1),
    ),
  };
}

export function readAlbums(
  library: Library,
  scanId: number,
  offset: number,
  limit: number,
): Page<AlbumCopies> {
  const albums = albumsOf(library, scanId);
  return {
    total: albums.length,
    rows: albums.slice(offset, offset + limit).map((ids) => describeAlbum(library, ids)),
  };
}
