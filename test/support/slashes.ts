/** Tests spell paths with slashes on every system. These turn the system's spelling into theirs, and back. */
import { relative, sep } from 'node:path';

export const slashed = (text: string): string => text.replaceAll(sep, '/');

export const native = (text: string): string => text.replaceAll('/', sep);

export const nameBelow = (root: string, path: string): string => slashed(relative(root, path));
