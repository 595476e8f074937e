import { pathText } from '../../../shared/path-text.ts';

/** Control characters would hide part of a name, and direction overrides would show it in a false order. */
export function visibleText(text: string): string {
  return pathText(text).replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '↵' : '\ufffd',
  );
}

/** Each with its closing separator. Paths are absolute, and in one that starts with "/" a backslash is a letter. */
function segmentsOf(path: string): string[] {
  return path.split(path.startsWith('/') ? /(?<=\/)/ : /(?<=[\\/])/);
}

export function nameOf(path: string): string {
  const last = segmentsOf(path).at(-1) ?? path;
  return visibleText(last === path ? path : last.replace(/\/$/, ''));
}

export interface PathPart {
  text: string;
  differs: boolean;
}

/** The path's folders and name. Those it shares with all the others, at its start or end, do not differ. */
export function pathParts(path: string, others: string[]): PathPart[] {
  const own = segmentsOf(path);
  let start = own.length;
  let end = own.length;
  for (const other of others.map(segmentsOf)) {
    const limit = Math.min(own.length, other.length);
    let before = 0;
    while (before < limit && own[before] === other[before]) before++;
    let after = 0;
    while (after < limit - before && own.at(-1 - after) === other.at(-1 - after)) after++;
    start = Math.min(start, before);
    end = Math.min(end, after);
  }
  return own.map((text, at) => ({ text: visibleText(text), differs: at >= start && at < own.length - end }));
}

/** One folder or name that tells this copy from the others: the first in its path that the fewest of them share. */
export function tellingName(path: string, others: string[]): string {
  const own = segmentsOf(path);
  const rest = others.map(segmentsOf);
  const sharers = own.map((segment) => rest.filter((other) => other.includes(segment)).length);
  const fewest = Math.min(...sharers);
  const segment = (fewest < rest.length ? own[sharers.indexOf(fewest)] : own.at(-2)) ?? '';
  return visibleText(segment.replace(/(?<=.)[\\/]$/, ''));
}

/** The folders that hold a file, nearest first, as far up as the outermost scanned folder. */
export function parentFolders(path: string, roots: string[]): string[] {
  const segments = segmentsOf(path);
  const bare = (folder: string): string => folder.replace(/(?<=[^:])[\\/]$/, '');
  const folders = segments.slice(1).map((_, up) => bare(segments.slice(0, -1 - up).join('')));
  const scanned = new Set(roots.map(bare));
  return folders.slice(
    0,
    Math.max(
      0,
      folders.findLastIndex((folder) => scanned.has(folder)),
    ) + 1,
  );
}

/** Or the folder itself. */
export const isBelow = (path: string, folder: string): boolean =>
  path === folder || (path.startsWith(folder) && /[\\/]/.test(folder.slice(-1) + path.charAt(folder.length)));
