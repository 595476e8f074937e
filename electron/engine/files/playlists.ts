/** The paths that a playlist or a cue sheet names. An entry that can be read in several ways gives each. */
import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { extensionOf } from '../../../shared/media.ts';
import { reason } from '../../../shared/reason.ts';
import type { Use } from '../../../shared/scan.ts';
import { append, memoize } from '../base/collections.ts';
import { UserError } from '../base/errors.ts';
import { childPath, fromNative, lineage, namesOrNone, realPath, toNative } from '../base/paths.ts';
import { fromWindows1252, utf16Order } from '../base/text-encoding.ts';

function textsOf(bytes: Buffer): string[] {
  const order = utf16Order(bytes);
  if (order) return [new TextDecoder(order).decode(bytes)];
  // Names that are not UTF-8 may be so on the disk too.
  const exact = fromNative(bytes);
  return exact.isWellFormed() ? [exact] : [exact, fromWindows1252(bytes)];
}

const ENTITIES: Record<string, string> = { amp: '&', apos: "'", quot: '"', lt: '<', gt: '>' };

/** Windows Media Player's `src` attributes, and the `location` elements of XSPF. */
const entriesInXml = (text: string): string[] =>
  Array.from(text.matchAll(/<media\s[^<>]*?src="([^"<]+)"|<location>([^<]+)</gi), ([, src, location]) =>
    (src ?? location ?? '').trim().replace(/&(\w+);/g, (whole, name: string) => ENTITIES[name] ?? whole),
  );

function entryOf(line: string, extension: string): string | undefined {
  if (extension === 'pls') return /^file\d+\s*=\s*(.+)/i.exec(line)?.[1];
  if (extension !== 'cue') return /^#(EXT|\s|$)/i.test(line) ? undefined : line;
  const [, quoted, bare] =
    /^file\s+(?:"(.+)"|(.+?)(?:\s(?:wave|mp3|aiff|flac|binary|motorola))?$)/i.exec(line) ?? [];
  return quoted ?? bare;
}

const unescaped = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (run) => fromNative(Buffer.from(run.replaceAll('%', ''), 'hex')));

function spellingsOf(entry: string): string[] {
  if (/^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(entry)) return [];
  const path = entry
    .replace(/^"(.+)"$/, '$1')
    .replace(/^file:(\/\/(localhost)?(?=\/|[a-z]:))?(\/(?=[a-z]:))?/i, '');
  return [path, unescaped(path)].flatMap((form) => [form, form.replaceAll('\\', '/')]);
}

/** Far more than any path. */
const LONGEST_LINE = 8192;

function entriesOf(name: string, bytes: Buffer): string[] {
  const extension = extensionOf(name);
  if (extension === 'wpl' || extension === 'xspf')
    return [...new Set(textsOf(bytes).flatMap(entriesInXml).flatMap(spellingsOf))];
  const entries = textsOf(bytes)
    .flatMap((text) => text.split(/[\r\n\0]+/))
    .filter((line) => line.length <= LONGEST_LINE)
    .flatMap((line) => entryOf(line.replace(/^ï»¿/, '').trim(), extension) || []);
  return [...new Set(entries.flatMap(spellingsOf))];
}

/** Over 100,000 entries. */
const MOST_BYTES = 32_000_000;

/** Folders and name. */
const LONGEST_TAIL = 6;

function readPlaylist(path: string): Buffer {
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
    return bytes.subarray(0, at);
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

/** Returns a function that throws for a playlist which cannot be read. It yields for each entry, so that a caller can pause. */
export function targetFinder(): (use: Use) => Generator<string[]> {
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

  return function* ({ app, path }) {
    if (app === 'link') return yield real(path);
    for (const entry of entriesOf(path, readPlaylist(path))) {
      // Windows would ask the server that a path such as this names.
      if (/^[\\/]{2}/.test(entry) && process.platform === 'win32' && !/^[\\/]{2}/.test(path)) continue;
      const found = find(isAbsolute(entry) ? entry : childPath(dirname(path), entry));
      yield found.length === 0 && /^([a-z]:)?\//i.test(entry) ? byTail(entry, dirname(path)) : found;
    }
  };
}
