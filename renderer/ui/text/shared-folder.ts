/** Paths in a list mostly begin alike. That beginning is said once, so that what differs can be read. */

/** With its closing separator. In a path that starts with "/", a backslash is a letter. */
export function folderOf(path: string): string {
  const last = Math.max(path.lastIndexOf('/'), path.startsWith('/') ? -1 : path.lastIndexOf('\\'));
  return path.slice(0, last + 1);
}

/** The deepest folder that holds them all, or '' when that is none, or only the top of a drive. */
export function sharedFolder(paths: string[]): string {
  let shared = folderOf(paths[0] ?? '');
  for (const path of paths) {
    while (!path.startsWith(shared)) shared = folderOf(shared.slice(0, -1));
  }
  return /^([a-z]:)?[\\/]*$/i.test(shared) ? '' : shared;
}

/** A path outside the shared folder stays whole. */
export function pathWithin(shared: string, path: string): string {
  return path.startsWith(shared) ? path.slice(shared.length) : path;
}
