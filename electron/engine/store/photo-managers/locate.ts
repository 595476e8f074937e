/** Which of the wanted files a catalog's path means. */
import { readdirSync } from 'node:fs';
import { dirname, isAbsolute, sep } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { append, memoize } from '../../base/collections.ts';
import type { Control } from '../../base/control.ts';
import { UserError } from '../../base/errors.ts';
import { childPath, fromNative, namesOrNone, realPath, toNative } from '../../base/paths.ts';

export interface Wanted {
  path: string;
  size: number;
}

export interface CatalogFolder {
  /** As the catalog spells it, perhaps for another system. */
  spelled: string;
  /** Where it may be on this machine. The first that holds a file decides. */
  places: string[];
  /** A root is often renamed when it is moved, so its own files may be known by name alone. */
  isRoot: boolean;
}

export interface Locator {
  /** Undefined if no such file is where the catalog says. Empty if one is, but it is not wanted. */
  inPlace(folder: CatalogFolder, name: string): Wanted[] | undefined;
  /** A size that may be stale confirms only a bare name. */
  byTail(folder: CatalogFolder, name: string, size?: number, mayBeStale?: boolean): Wanted[];
}

/** The wanted folders whose paths end in the same `depth` names. */
interface Tail {
  depth: number;
  folders: { names: string[]; files: Wanted[] }[];
  longer?: Map<string, Tail>;
  byName?: Map<string, Wanted[]>;
}

interface Listing {
  folder: string;
  /** For each name, whether it may lead elsewhere. Undefined if the folder cannot be listed. */
  links: Map<string, boolean> | undefined;
  loose?: Map<string, string[]>;
  wanted?: Map<string, Wanted>;
}

const DEEPEST = 256;
/** A real catalog offers a few candidates for each picture. */
const MOST_CANDIDATES = 20_000_000;

/** Bytes that are not UTF-8 come out of SQLite as U+FFFD. */
const loosely = (name: string): string =>
  (/[^ -~]/.test(name) ? name.replace(/[\p{Cs}\ufffd]+/gu, '\ufffd').normalize('NFC') : name).toLowerCase();

const namesUpwards = (folder: string): string[] =>
  loosely(folder)
    .replace(/^[a-z]:/, '')
    .split(/[\\/]/)
    .filter((name) => name !== '' && name !== '.')
    .reverse()
    .slice(0, DEEPEST);

const nameOf = (path: string): string => path.slice(path.lastIndexOf(sep) + 1);
const serverOf = (path: string): string | undefined => /^[\\/]{2}([^\\/]*)/.exec(path)?.[1]?.toLowerCase();

function real(path: string): string[] {
  try {
    return [realPath(path)];
  } catch {
    // It leads nowhere.
    return [];
  }
}

function byLooseName(names: Iterable<string>): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const name of names) append(found, loosely(name), name);
  return found;
}

function linksIn(folder: string): Listing['links'] {
  try {
    const links = new Map<string, boolean>();
    const entries = readdirSync(toNative(folder), { withFileTypes: true });
    for (const entry of entries) links.set(entry.name, !entry.isFile());
    if (!entries.some(({ name }) => name.includes('\ufffd'))) return links;
    const exact = readdirSync(toNative(folder), { withFileTypes: true, encoding: 'buffer' });
    return new Map(exact.map((entry) => [fromNative(entry.name), !entry.isFile()]));
  } catch {
    return undefined;
  }
}

function longerTail(tail: Tail, name: string): Tail | undefined {
  if (!tail.longer) {
    tail.longer = new Map();
    for (const folder of tail.folders) {
      const next = folder.names[tail.depth];
      if (next === undefined) continue;
      if (!tail.longer.get(next)?.folders.push(folder))
        tail.longer.set(next, { depth: tail.depth + 1, folders: [folder] });
    }
  }
  return tail.longer.get(name);
}

function filesNamed(tail: Tail, name: string): Wanted[] | undefined {
  if (!tail.byName) {
    tail.byName = new Map();
    for (const { files } of tail.folders)
      for (const file of files) append(tail.byName, loosely(nameOf(file.path)), file);
  }
  return tail.byName.get(name);
}

export function createLocator(catalog: string, wanted: Wanted[], control: Control): Locator {
  const byFolder = new Map<string, Wanted[]>();
  let [prefix, neighbours]: [string, Wanted[]] = ['', []];
  for (const file of wanted) {
    const cut = file.path.lastIndexOf(sep) + 1;
    if (cut !== prefix.length || !file.path.startsWith(prefix)) {
      prefix = file.path.slice(0, cut);
      const folder = dirname(file.path);
      byFolder.set(folder, (neighbours = byFolder.get(folder) ?? []));
    }
    neighbours.push(file);
  }
  const wantedIn = memoize(
    (folder) => new Map((byFolder.get(folder) ?? []).map((file) => [nameOf(file.path), file])),
  );
  const servers = new Set([catalog, ...byFolder.keys()].map(serverOf));

  const namesIn = memoize((folder) => byLooseName(namesOrNone(folder)));
  const foldersAt: (path: string) => string[] = memoize((path) => {
    const exact = real(path);
    if (exact.length > 0 || dirname(path) === path) return exact;
    const name = loosely(nameOf(path));
    const near = foldersAt(dirname(path)).flatMap((above) =>
      (namesIn(above).get(name) ?? []).flatMap((own) => real(childPath(above, own))),
    );
    return [...new Set(near)];
  });
  const listingOf = memoize((folder): Listing => ({ folder, links: linksIn(folder) }));

  function listingsAt(place: string): Listing[] {
    control.checkpoint();
    // Windows would sign in to whichever server a catalog names.
    if (process.platform === 'win32' && !servers.has(serverOf(place)) && serverOf(place) !== undefined)
      return [];
    if (!isAbsolute(place) || place.split(/[\\/]/).length > DEEPEST) return [];
    return foldersAt(place.replace(/(?<=[^\\/:])[\\/]$/, '').replaceAll('/', sep)).map(listingOf);
  }

  function inListing(listing: Listing, name: string): Wanted[] | undefined {
    const { folder, links } = listing;
    if (links?.get(name) === false) {
      const file = (listing.wanted ??= wantedIn(folder)).get(name);
      return file ? [file] : [];
    }
    const names =
      !links || links.has(name) ? [name] : (listing.loose ??= byLooseName(links.keys())).get(loosely(name));
    const paths = names?.flatMap((own) =>
      links?.get(own) === false ? childPath(folder, own) : real(childPath(folder, own)),
    );
    return paths?.length
      ? paths.flatMap((path) => wantedIn(dirname(path)).get(nameOf(path)) ?? [])
      : undefined;
  }

  let everything: Tail | undefined;
  /** Longest first. Of several that hold the same folders, only the longest. */
  function tailsOf({ spelled, isRoot }: CatalogFolder): Tail[] {
    everything ??= {
      depth: 0,
      folders: Array.from(byFolder, ([folder, files]) => ({ names: namesUpwards(folder), files })),
    };
    const names = namesUpwards(spelled);
    const tails = isRoot || names.length === 0 ? [everything] : [];
    let tail: Tail | undefined = everything;
    for (const name of names) {
      if (!(tail = longerTail(tail, name))) break;
      if (tails[0]?.folders.length === tail.folders.length) tails.shift();
      tails.unshift(tail);
    }
    return tails;
  }

  const listings = new Map<CatalogFolder, Listing[]>();
  const tails = new Map<CatalogFolder, Tail[]>();
  let candidates = 0;
  return {
    inPlace(folder, name) {
      if (!listings.has(folder)) listings.set(folder, folder.places.flatMap(listingsAt));
      for (const listing of listings.get(folder)!) {
        const found = inListing(listing, name);
        if (found) return found;
      }
      return undefined;
    },
    byTail(folder, name, size, mayBeStale) {
      if (!tails.has(folder)) tails.set(folder, tailsOf(folder));
      const key = loosely(name);
      for (const tail of tails.get(folder)!) {
        const named = filesNamed(tail, key);
        if (!named) continue;
        if ((candidates += named.length) > MOST_CANDIDATES)
          throw new UserError(reason('manager-catalog-repetitive'));
        const found =
          !size || (mayBeStale && tail.depth > 0) ? named : named.filter((file) => file.size === size);
        if (found.length > 0) return found;
      }
      return [];
    },
  };
}
