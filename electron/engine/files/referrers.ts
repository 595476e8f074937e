/** The files that a referrer relies on: a link, a playlist, a project, a page, an album, Picasa's notes, a folder of sidecars or a film. */
import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { kindByName } from '../../../shared/media.ts';
import { reason } from '../../../shared/reason.ts';
import type { FileUse, Use } from '../../../shared/scan.ts';
import { append, memoize } from '../base/collections.ts';
import { UserError } from '../base/errors.ts';
import { childPath, lineage, namesOrNone, realPath, toNative } from '../base/paths.ts';
import { companionsAmong, hintsAtCompanions, type Companion } from './companions.ts';
import { ARTWORK, isSubtitleFolder, TAKEOUT_FOLDER } from './names.ts';
import { namedPaths, textsOf, unpacked } from './playlists.ts';

/** Over 100,000 entries. */
const MOST_BYTES = 32_000_000;

/** Folders and name. */
const LONGEST_TAIL = 6;

function readWhole(path: string): Buffer {
  // It may have been replaced by a pipe.
  const fd = openSync(toNative(path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  try {
    const stats = fstatSync(fd);
    if (stats.size > MOST_BYTES)
      throw new UserError(reason('playlist-too-large', { megabytes: MOST_BYTES / 1e6 }));
    const bytes = Buffer.alloc(stats.isFile() ? stats.size : 0);
    let at = 0;
    for (let got = 1; got > 0 && at < bytes.length; at += got)
      got = readSync(fd, bytes, at, bytes.length - at, at);
    return unpacked(bytes.subarray(0, at), 4 * MOST_BYTES);
  } finally {
    closeSync(fd);
  }
}

function real(path: string): string[] {
  try {
    return [realPath(path)];
  } catch {
    // It leads nowhere already.
    return [];
  }
}

const loosely = (name: string): string => name.normalize('NFC').toLowerCase();

/** `a.b.c` gives `a`, `a.b` and `a.b.c`. */
const stemsOf = (name: string): string[] =>
  name.split('.').map((_, at, parts) => parts.slice(0, at + 1).join('.'));

/** The real path of a file that is relied on, and what the referrer says of it. */
export type Target = Pick<Use, 'says'> & { path: string };

const targetsAt = (paths: string[]): Target[] => paths.map((path) => ({ path }));

const LARGEST_ALBUM_FILE = 1024 * 1024;
/** Older exports gave each year or day an album file too. */
const NOT_AN_ALBUM = /^(\p{L}*(ph|f)oto\S* \S+ \d{4}|\d{4}-\d\d-\d\d.*|)$/iu;

/** What the JSON says that Google Takeout puts into an album's folder. Undefined for any other JSON. */
export function albumOf(path: string): { title: string; description?: string } | undefined {
  if (statSync(toNative(path)).size > LARGEST_ALBUM_FILE) return undefined;
  const [text = ''] = textsOf(readWhole(path)).slice(-1);
  try {
    const all = JSON.parse(text.replace(/^\ufeff/, '')) as Record<string, unknown>;
    const { title, description } = (all.albumData ?? all) as Record<string, unknown>;
    if (typeof title !== 'string' || 'photoTakenTime' in all || NOT_AN_ALBUM.test(title)) return undefined;
    return { title, ...(typeof description === 'string' && description.trim() && { description }) };
  } catch {
    // An album's file that was edited by hand still names an album.
    const title = text.includes('photoTakenTime') ? undefined : /"title"\s*:\s*"([^"]+)"/.exec(text)?.[1];
    return title ? { title } : undefined;
  }
}

/** Picasa's own bookkeeping, which it writes for pictures that nobody touched. */
const PICASA_NOISE =
  /^((backuphash|iidlist\S*|moddate|width|height|originhash|onlinechecksum)\s*=|rotate=rotate\(0\)|[;#]|$)/i;

/** For each name in a `.picasa.ini`, its stars, captions, faces, albums and edits. */
function picasaNotes(text: string): [name: string, notes: string][] {
  return text.split(/^\ufeff?\s*\[/m).flatMap((section) => {
    const [heading = '', ...lines] = section.split(/[\r\n]+/).map((line) => line.trim());
    const notes = lines.filter((line) => !PICASA_NOISE.test(line)).sort();
    return heading.endsWith(']') && notes.length > 0 ? [[heading.slice(0, -1), notes.join('\n')]] : [];
  });
}

const SEASON = /^(season|staffel|saison|temporada) ?\d+$/;
/** What a film's second file or its trailer adds to the name. */
const FILM_PART = /[ ._-]+((cd|dvd|part|pt|dis[ck]) ?\d|trailer|sample)$/;

/** Returns a function that throws for a referrer which cannot be read. It yields often, so that a caller can pause. */
export function targetFinder(): (use: FileUse) => Iterable<Target[]> {
  const namesIn = memoize((folder) => {
    const names = new Map<string, string[]>();
    // In a folder that cannot be listed, only exact names are found.
    for (const name of namesOrNone(folder)) append(names, loosely(name), name);
    return names;
  });
  /** A playlist from Windows or macOS may spell a name in another letter case, or with its accents apart. */
  function nearly(path: string): string[] {
    if (dirname(path) === path) return [];
    return foldersAt(dirname(path)).flatMap((folder) =>
      (namesIn(folder).get(loosely(basename(path))) ?? []).flatMap((name) => real(childPath(folder, name))),
    );
  }
  function find(path: string): string[] {
    const exact = real(path);
    return exact.length > 0 ? exact : [...new Set(nearly(resolve(path)))];
  }
  const foldersAt: (path: string) => string[] = memoize(find);

  /** A playlist from another machine has that one's paths. They end as the paths here do. */
  function byTail(entry: string, folder: string): string[] {
    const names = entry.split('/').slice(1).slice(-LONGEST_TAIL);
    const bases = [...lineage(folder)].slice(0, 3);
    for (let at = 0; at < names.length; at++) {
      // A bare name counts only beside the playlist.
      const near = at === names.length - 1 ? [folder] : bases;
      const found = near.flatMap((base) => real(join(base, ...names.slice(at))));
      if (found.length > 0) return found;
    }
    return [];
  }

  const mediaIn = (folder: string): string[] =>
    [...namesIn(folder).values()].flat().filter((name) => kindByName(name) !== 'other');
  const companionsIn = memoize((folder) => companionsAmong([...namesIn(folder).values()].flat()));

  /** A sidecar goes along with its file, so a link to the one needs the other too. */
  function withOwners(path: string): string[] {
    const [folder, name] = [dirname(path), basename(path)];
    if (kindByName(name) !== 'other' || !hintsAtCompanions(name)) return [path];
    const owners = [...companionsIn(folder)].filter(([, own]) => own.some((one) => one.name === name));
    return [path, ...owners.map(([owner]) => childPath(folder, owner))];
  }

  function* ofDocument(path: string): Generator<Target[]> {
    for (const entry of namedPaths(path, readWhole(path))) {
      // Windows would ask the server that a path such as this names.
      if (/^[\\/]{2}/.test(entry) && process.platform === 'win32' && !/^[\\/]{2}/.test(path)) continue;
      // Audacity names the files of its data folder without that folder.
      const bases = [dirname(path), ...(/\.aup$/i.test(path) ? [`${path.slice(0, -4)}_data`] : [])];
      const found = isAbsolute(entry) ? find(entry) : bases.flatMap((base) => find(childPath(base, entry)));
      yield targetsAt(
        found.length === 0 && /^([a-z]:)?\//i.test(entry) ? byTail(entry, dirname(path)) : found,
      );
    }
  }

  /** The parts of one Takeout may be unpacked side by side, each with some of a folder's files. */
  function inOtherParts(folder: string): string[] {
    const [, top, part, rest] = TAKEOUT_FOLDER.exec(folder) ?? [];
    const others = top
      ? [...namesIn(top).values()].flat().filter((name) => name !== part && /^takeout/i.test(name))
      : [];
    return others.map((name) => `${top}${name}${rest}`);
  }

  function* ofAlbum(path: string): Generator<Target[]> {
    const pictures = [dirname(path), ...inOtherParts(dirname(path))]
      .flatMap((folder) => mediaIn(folder).map((name) => childPath(folder, name)))
      .filter((name) => kindByName(name) !== 'audio');
    const says = pictures.length > 0 ? albumOf(path)?.title : undefined;
    if (says) yield pictures.map((picture) => ({ path: picture, says }));
  }

  /** The files in other parts that have their JSON here, and none beside them. */
  function* ofTakeoutFolder(path: string): Generator<Target[]> {
    const jsons = [...namesIn(path).values()].flat().filter((name) => name.endsWith('.json'));
    for (const folder of jsons.length > 0 ? inOtherParts(path) : []) {
      const hasJson = (own: Companion[] = []): boolean => own.some(({ name }) => name.endsWith('.json'));
      const described = companionsAmong([...mediaIn(folder), ...jsons]);
      const owners = mediaIn(folder).filter(
        (name) => hasJson(described.get(name)) && !hasJson(companionsIn(folder).get(name)),
      );
      yield targetsAt(owners.map((name) => childPath(folder, name)));
    }
  }

  function* ofPicasa(path: string): Generator<Target[]> {
    for (const [name, says] of textsOf(readWhole(path)).flatMap(picasaNotes))
      yield (namesIn(dirname(path)).get(loosely(name)) ?? []).map((own) => ({
        path: childPath(dirname(path), own),
        says,
      }));
  }

  /** Its entries, and those a level below, are named after their files. Subtitles may be named after a language. */
  function* ofSidecarFolder(path: string): Generator<Target[]> {
    const entries = namesOrNone(path).flatMap((name) => [name, ...namesOrNone(childPath(path, name))]);
    const stems = new Set(entries.flatMap((name) => stemsOf(loosely(name))));
    const media = mediaIn(dirname(path));
    const named = media.filter((name) => stems.has(stemsOf(loosely(name)).at(-2) ?? ''));
    const isForAnyFilm = named.length === 0 && entries.length > 0 && isSubtitleFolder(basename(path));
    const owners = isForAnyFilm ? media.filter((name) => kindByName(name) === 'video') : named;
    yield targetsAt(owners.map((name) => childPath(dirname(path), name)));
  }

  /** A picture without a film's name is artwork only where the folder is one film's, or a series'. */
  function* ofFilmFolder(folder: string): Generator<Target[]> {
    const media = mediaIn(folder);
    const films = media
      .filter((name) => kindByName(name) === 'video')
      .map((name) => stemsOf(loosely(name)).at(-2) ?? '');
    const isSeries =
      namesIn(folder).has('tvshow.nfo') || [...namesIn(folder).keys()].some((name) => SEASON.test(name));
    const isOneFilm =
      films.length > 0 && films.every((film) => film.startsWith(films[0]!.replace(FILM_PART, '')));
    const artwork = media.filter((name) => {
      const [found, film] = ARTWORK.exec(loosely(name)) ?? [];
      return found && (isSeries || (film ? films.includes(film) : isOneFilm));
    });
    yield targetsAt(artwork.map((name) => childPath(folder, name)));
  }

  const finders: Record<FileUse['app'], (path: string) => Iterable<Target[]>> = {
    link: (path) => [targetsAt(real(path).flatMap(withOwners))],
    playlist: ofDocument,
    project: ofDocument,
    page: ofDocument,
    album: ofAlbum,
    picasa: ofPicasa,
    sidecars: (path) => (TAKEOUT_FOLDER.test(path) ? ofTakeoutFolder(path) : ofSidecarFolder(path)),
    film: ofFilmFolder,
  };
  return ({ app, path }) => finders[app](path);
}
