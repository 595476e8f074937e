import { spawnSync } from 'node:child_process';
import { closeSync, ftruncateSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';

/** A file of zeros that takes no room, with some bytes set. */
export function writeSparse(path: string, size: number, bytes: Record<number, number> = {}): void {
  const fd = openSync(path, 'w');
  // NTFS would set all of the room aside.
  if (process.platform === 'win32') spawnSync('fsutil', ['sparse', 'setflag', path]);
  ftruncateSync(fd, size);
  for (const [at, value] of Object.entries(bytes)) writeSync(fd, Buffer.of(value), 0, 1, Number(at));
  closeSync(fd);
}

/** Two equal sparse films: they take no space, and minutes to compare. */
export function writeEndlessFilms(folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const name of ['film.mkv', 'film copy.mkv']) writeSparse(join(folder, name), 500e9);
}
