/** What a Unix shell does to arguments, and Windows leaves to the program. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, parse } from 'node:path';
import { reason } from '../../shared/reason.ts';
import { BadCall } from '../engine/base/errors.ts';
import { namesOrNone } from '../engine/base/paths.ts';

/**
 * In `"F:\Photos\" --yes` the backslash escapes the closing quote, so the program gets `F:\Photos" --yes` as one
 * argument. No path holds a quote, so it is the backslash that was typed. Quotes after that are lost, though.
 */
export function withoutEscapedQuotes(given: string[]): string[] {
  return given.flatMap((argument, at) => {
    const [, path, rest = ''] = /^([^"]+)"((?: .*)?)$/s.exec(argument) ?? [];
    if (!path || (rest && !/^([a-z]:|.*\\)/i.test(path))) return [argument];
    if (rest && at < given.length - 1) throw new BadCall(reason('backslash-before-quote', { path }));
    return [
      `${path}\\`,
      ...rest
        .split(' ')
        .filter(Boolean)
        .map((word) => word.replace(/"$/, '\\')),
    ];
  });
}

export const withHome = (path: string): string => path.replace(/^~(?=$|[\\/])/, homedir);

function matching(folder: string, glob: string): string[] {
  if (!/[*?]/.test(glob)) return [join(folder, glob)];
  const source = glob
    .replace(/[$()+.[\]^{|}]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  const pattern = new RegExp(`^${glob === '*.*' ? '.*' : source}$`, 'is');
  return namesOrNone(folder || '.')
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(folder, name));
}

/** `*` and `?`, which no name on Windows holds. A path that matches nothing stays, to be named as missing. */
export function withWildcards(path: string): string[] {
  const { root } = parse(path);
  const rest = path.slice(root.length);
  if (!/[*?]/.test(rest)) return [path];
  const found = rest
    .split(/[\\/]+/)
    .reduce((folders, glob) => folders.flatMap((folder) => matching(folder, glob)), [root])
    .filter((each) => existsSync(each));
  return found.length > 0 ? found : [path];
}
