/** The user's globs, as a test of a path. */
import { sep } from 'node:path';

export type Exclusion = (path: string, name: string) => boolean;

const slashed = (path: string): string => (sep === '/' ? path : path.replaceAll(sep, '/'));

/** A glob reads parentheses as a group, but in `Copy (2)` they are part of a name. Both readings count. */
const readingsOf = (glob: string): string[] => [glob, glob.replace(/(?<!\\)[()]/g, '\\$&')];

/** On Windows, `\Photos` starts at the top of any drive. */
function anchored(glob: string): string {
  if (sep !== '/' && /^\/(?!\/)/.test(glob)) return `?:${glob}`;
  return /^(\/|[a-z]:\/|\*\*\/)/i.test(glob) ? glob : `**/${glob}`;
}

/**
 * A glob without a slash matches a name. An absolute one matches the whole path, and any other
 * matches the path's end. Letter case is ignored, as it is for extensions.
 */
export async function compileExclusions(globs: string[]): Promise<Exclusion | undefined> {
  if (globs.length === 0) return undefined;
  const { default: picomatch } = await import('picomatch');
  const patterns = globs
    .map((glob) =>
      slashed(glob)
        .replace(/^\.\//, '')
        .replace(/(.)\/+$/, '$1'),
    )
    .filter(Boolean)
    .flatMap(readingsOf);
  // The `s` flag lets a star cover a newline in a name. Backslashes are gone, so none is a separator.
  const compile = (list: string[]): ((text: string) => boolean) =>
    picomatch(list, { dot: true, flags: 'is', nonegate: true, windows: false });
  const byName = compile(patterns.filter((pattern) => !pattern.includes('/')));
  const byPath = compile(patterns.filter((pattern) => pattern.includes('/')).map(anchored));
  return (path, name) => byName(name) || byPath(slashed(path));
}
