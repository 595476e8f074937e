/** The frames of an animated PNG. Each is a PNG of its own to the decoder, and is laid on the canvas here. */
import type { Pixels } from '../bmp.ts';
import { pngChunks } from '../png.ts';
import { damaged, type Reader } from '../reader.ts';

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

function chunk(type: string, ...content: Buffer[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), ...content, Buffer.alloc(4)]);
  let crc = -1;
  for (let at = 4; at < bytes.length - 4; at++) crc = CRC_TABLE[(crc ^ bytes[at]!) & 0xff]! ^ (crc >>> 8);
  bytes.writeUInt32BE(bytes.length - 12);
  bytes.writeInt32BE(~crc, bytes.length - 4);
  return bytes;
}

/** Each frame's control chunk, and its pixels as a still PNG. */
function* stills(reader: Reader): Generator<[control: Buffer, png: Buffer]> {
  const shared: Buffer[] = [];
  let header: Buffer = Buffer.alloc(0);
  let control: Buffer | undefined;
  let pixels: Buffer[] = [];
  for (const { type, start, end } of pngChunks(reader)) {
    const content = reader.read(start, end - start);
    if (type === 'IHDR') header = content;
    else if (['PLTE', 'tRNS', 'iCCP'].includes(type)) shared.push(chunk(type, content));
    else if (type === 'IDAT' || type === 'fdAT') pixels.push(content.subarray(type === 'IDAT' ? 0 : 4));
    else if (type === 'fcTL' || type === 'IEND') {
      // Pixels before the first control chunk are a cover, and no frame.
      if (control) {
        if (control.length < 26) throw damaged();
        const head = chunk('IHDR', control.subarray(4, 12), header.subarray(8));
        const data = chunk('IDAT', Buffer.concat(pixels));
        yield [control, Buffer.concat([reader.read(0, 8), head, ...shared, data, chunk('IEND')])];
      }
      [control, pixels] = [content, []];
    }
  }
}

function blend(row: Uint8Array, over: Uint8Array): void {
  for (let at = 0; at < row.length; at += 4) {
    const upper = over[at + 3]!;
    if (upper === 0) continue;
    const lower = (row[at + 3]! * (255 - upper)) / 255;
    for (let c = at; c < at + 3; c++)
      row[c] = Math.round((over[c]! * upper + row[c]! * lower) / (upper + lower));
    row[at + 3] = Math.round(upper + lower);
  }
}

const [TO_BACKGROUND, TO_PREVIOUS] = [1, 2];

/** `toRgba` decodes a still PNG. */
export async function* apngFrames(
  reader: Reader,
  toRgba: (png: Buffer) => Promise<Uint8Array>,
): AsyncGenerator<Pixels> {
  const [width, height] = [reader.read(16, 4).readUInt32BE(), reader.read(20, 4).readUInt32BE()];
  let canvas = new Uint8Array(4 * width * height);
  for (const [control, png] of stills(reader)) {
    const [across = 0, down = 0, left = 0, top = 0] = [4, 8, 12, 16].map((at) => control.readUInt32BE(at));
    if (left + across > width || top + down > height) throw damaged();
    const [disposal, isBlended] = control.subarray(24);
    const rowOf = (pixels: Uint8Array, y: number): Uint8Array =>
      pixels.subarray(4 * ((top + y) * width + left), 4 * ((top + y) * width + left + across));
    const [data, rgba] = [canvas.slice(), await toRgba(png)];
    for (let y = 0; y < down; y++) {
      const row = rgba.subarray(4 * y * across, 4 * (y + 1) * across);
      if (isBlended) blend(rowOf(data, y), row);
      else rowOf(data, y).set(row);
    }
    if (disposal !== TO_PREVIOUS) canvas = data.slice();
    if (disposal === TO_BACKGROUND) for (let y = 0; y < down; y++) rowOf(canvas, y).fill(0);
    yield { data, width, height, channels: 4 };
  }
}
