/** Photoshop's PSD and PSB. */
import type { Frame } from './exif.ts';
import { readUpTo, type Reader } from './reader.ts';

export function psdFrame(reader: Reader): Frame {
  const size = reader.read(14, 8);
  return { width: size.readUInt32BE(4), height: size.readUInt32BE(0) };
}

const [RAW, RUN_LENGTHS] = [0, 1];

/** The merged picture comes last, so this tells whether all of it is there. */
export function psdEndsEarly(reader: Reader): boolean {
  const head = reader.read(0, 26);
  const { width, height } = psdFrame(reader);
  // PSB doubles the length of some lengths.
  const scale = head.readUInt16BE(4) === 2 ? 2 : 1;
  let at = head.length;
  for (const size of [4, 4, 4 * scale]) {
    if (at + size > reader.size) return true;
    at += size + reader.read(at, size).reduce((length, byte) => length * 256 + byte, 0);
  }
  if (at + 2 > reader.size) return true;
  const [coding, rows] = [reader.read(at, 2).readUInt16BE(), head.readUInt16BE(12) * height];
  at += 2;
  if (coding === RAW) at += rows * Math.ceil((width * head.readUInt16BE(22)) / 8);
  if (coding === RUN_LENGTHS) {
    const size = 2 * scale;
    const lengths = readUpTo(reader, at, rows * size);
    at += rows * size;
    for (let row = 0; row + size <= lengths.length; row += size) at += lengths.readUIntBE(row, size);
  }
  return at > reader.size;
}
