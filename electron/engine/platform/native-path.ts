import { isUtf8 } from 'node:buffer';
import { hasStrayBytes } from '../../../shared/path-text.ts';
import { treatAsarAsFiles } from './asar.ts';
import { mayBeTooLong, shorten } from './long-path.ts';

// Here, since every thread that touches a user's files loads this module first.
treatAsarAsFiles();

const ESCAPE = 0xdc00;

/** The exact bytes of a path. */
export function pathBytes(path: string): Buffer {
  if (!hasStrayBytes(path)) return Buffer.from(path);
  return Buffer.concat(
    Array.from(path, (character) =>
      hasStrayBytes(character) ? Buffer.of(character.charCodeAt(0) & 0xff) : Buffer.from(character),
    ),
  );
}

/** A path as SQLite holds it: text, or its bytes when they are not text. */
export function toStored(path: string): string | Buffer {
  return hasStrayBytes(path) ? pathBytes(path) : path;
}

/** What to hand to `fs` for a path, at once. Every path goes through here on its way out. */
export function toNative(path: string): string | Buffer {
  return mayBeTooLong(path) ? shorten(pathBytes(path)) : toStored(path);
}

/** A path as `fs` or SQLite gave it. */
export function fromNative(native: string | Buffer): string {
  if (typeof native === 'string') return native;
  if (isUtf8(native)) return native.toString();
  let path = '';
  for (let at = 0; at < native.length;) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(native.subarray(at, at + count)));
    path += length
      ? native.toString('utf8', at, at + length)
      : String.fromCharCode(ESCAPE + native.readUInt8(at));
    at += length ?? 1;
  }
  return path;
}
