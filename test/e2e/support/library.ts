/** Files for the window's tests to scan. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';

export function writeCopies(folder: string, content: string | Uint8Array, ...names: string[]): void {
  for (const name of names) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

export function photo(width: number, height: number, background: string): Promise<Buffer> {
  return sharp({ create: { width, height, channels: 3, background } })
    .jpeg()
    .toBuffer();
}

/** Three groups, by saving: zoo.jpg (three copies), beach.jpg and song.mp3. One photo has no copy. */
export async function writeLibrary(folder: string): Promise<void> {
  writeCopies(folder, await photo(1200, 800, 'teal'), '2019/zoo.jpg', 'backup/zoo.jpg', 'phone/zoo.jpg');
  writeCopies(folder, await photo(480, 640, 'orange'), '2020/beach.jpg', 'backup/beach.jpg');
  writeCopies(folder, await photo(100, 100, 'red'), '2020/alone.jpg');
  writeCopies(folder, 'not really a song', 'music/song.mp3', 'backup/song.mp3');
}
