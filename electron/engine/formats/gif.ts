/** GIF: its size and its number of frames. */
import type { Frame } from './exif.ts';
import { readUpTo, type Part, type Reader } from './reader.ts';

export function gifFrame(reader: Reader): Frame {
  const screen = reader.read(6, 4);
  return { width: screen.readUInt16LE(0), height: screen.readUInt16LE(2) };
}

const [EXTENSION, IMAGE] = [0x21, 0x2c];
const paletteLength = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);

/** Each block from the byte after its introducer, which in an extension is its label. */
export function* gifBlocks(reader: Reader): Generator<Part<'image' | 'extension'>> {
  const byte = (at: number): number => readUpTo(reader, at, 1)[0] ?? 0;
  for (let at = 13 + paletteLength(byte(10)); ; at++) {
    const [type, start] = [byte(at), at + 1];
    if (type !== IMAGE && type !== EXTENSION) return;
    at += type === IMAGE ? 11 + paletteLength(byte(at + 9)) : 2;
    for (let length; (length = byte(at));) at += 1 + length;
    yield { type: type === IMAGE ? 'image' : 'extension', start, end: at + 1 };
  }
}

/** No header states it, so the blocks are stepped over. */
export function gifPageCount(reader: Reader): number {
  let count = 0;
  for (const { type } of gifBlocks(reader)) if (type === 'image') count++;
  return count;
}
