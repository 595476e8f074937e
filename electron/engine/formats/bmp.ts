/** BMP: its header, and its pixels, which sharp cannot decode. */
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { bufferReader, damaged, type Reader } from './reader.ts';

export interface BmpHeader {
  width: number;
  height: number;
  topDown: boolean;
  bits: number;
  compression: number;
  headerSize: number;
  pixelsAt: number;
}

const OS2_HEADER_SIZE = 12;

/** Two letters alone prove little, so the size of one of the known headers must follow. */
export const BMP_SIGNATURES = [OS2_HEADER_SIZE, 16, 40, 52, 56, 64, 108, 124].map(
  (size) => `BM????????????${String.fromCharCode(size)}\0\0\0`,
);

export function bmpHeader(reader: Reader): BmpHeader {
  const head = reader.read(0, 26);
  const headerSize = head.readUInt32LE(14);
  const common = { headerSize, pixelsAt: head.readUInt32LE(10) };
  if (headerSize === OS2_HEADER_SIZE) {
    const size = { width: head.readUInt16LE(18), height: head.readUInt16LE(20) };
    return { ...common, ...size, topDown: false, bits: head.readUInt16LE(24), compression: 0 };
  }
  const height = head.readInt32LE(22);
  return {
    ...common,
    width: head.readInt32LE(18),
    height: Math.abs(height),
    topDown: height < 0,
    bits: reader.read(28, 2).readUInt16LE(),
    compression: headerSize > 16 ? reader.read(30, 4).readUInt32LE() : 0,
  };
}

/** Rows from the top, a byte a channel: RGB or RGBA. */
export interface Pixels {
  data: Uint8Array;
  width: number;
  height: number;
  channels: 3 | 4;
}

const [PLAIN, RLE8, RLE4, BIT_FIELDS] = [0, 1, 2, 3];
const MASKS_AT = 54;
/** A few bytes of run lengths can claim any size, and all of it has to be held in memory. */
const RLE_PIXEL_LIMIT = 100_000_000;

/** Takes a pixel's stored value: a place in the palette, or packed colour bits. */
type Plot = (x: number, row: number, value: number) => void;

function channelMasks(file: Buffer, { bits, compression, headerSize }: BmpHeader): number[] {
  if (compression !== BIT_FIELDS) return bits === 16 ? [0x7c00, 0x3e0, 0x1f] : [0xff0000, 0xff00, 0xff];
  const masks = (headerSize >= 56 ? [0, 4, 8, 12] : [0, 4, 8]).map((at) => file.readUInt32LE(MASKS_AT + at));
  return masks[3] ? masks : masks.slice(0, 3);
}

function readRows(body: Buffer, { width, height, bits }: BmpHeader, stride: number, plot: Plot): void {
  for (let row = 0; row < height; row++) {
    for (let x = 0; x < width; x++) {
      const at = row * stride + Math.floor((x * bits) / 8);
      if (bits >= 8) plot(x, row, body.readUIntLE(at, bits / 8));
      else plot(x, row, (body[at]! >> (8 - bits - ((x * bits) % 8))) & ((1 << bits) - 1));
    }
  }
}

function readRuns(body: Buffer, { width, height, bits }: BmpHeader, plot: Plot): void {
  let [x, row] = [0, 0];
  const put = (byte: number, i: number): void => {
    if (x < width) plot(x++, row, bits === 8 ? byte : i % 2 ? byte & 15 : byte >> 4);
  };
  for (let at = 0; at + 2 <= body.length && row < height;) {
    const [count, code] = [body[at++]!, body[at++]!];
    if (count > 0) for (let i = 0; i < count; i++) put(code, i);
    else if (code === 0) [x, row] = [0, row + 1];
    else if (code === 1) return;
    else if (code === 2) [x, row] = [x + (body[at++] ?? 0), row + (body[at++] ?? 0)];
    else {
      for (let i = 0; i < code; i++) put(body[at + ((i * bits) >> 3)] ?? 0, i);
      at += Math.ceil((code * bits) / 16) * 2;
    }
  }
}

/** sharp reads no BMP. This covers every depth, bit fields and run lengths. */
export function bmpPixels(file: Buffer): Pixels {
  const header = bmpHeader(bufferReader(file));
  const { width, height, bits, compression, headerSize, topDown } = header;
  const runs = (compression === RLE8 && bits === 8) || (compression === RLE4 && bits === 4);
  const rows = [PLAIN, BIT_FIELDS].includes(compression) && [1, 2, 4, 8, 16, 24, 32].includes(bits);
  if (!runs && !rows) throw new UserError(reason('bmp-unsupported'));
  const body = file.subarray(header.pixelsAt);
  const stride = Math.ceil((width * bits) / 32) * 4;
  if (rows && stride * height > body.length) throw damaged();
  if (runs && width * height > RLE_PIXEL_LIMIT) throw new UserError(reason('picture-too-large'));

  const masks = channelMasks(file, header);
  const channels = masks.length === 4 ? 4 : 3;
  const palette = file.subarray(14 + headerSize);
  const entrySize = headerSize === OS2_HEADER_SIZE ? 3 : 4;
  const data = new Uint8Array(width * height * channels);
  const plot: Plot = (x, row, value) => {
    const at = ((topDown ? row : height - 1 - row) * width + x) * channels;
    for (let c = 0; c < channels; c++) {
      data[at + c] =
        bits <= 8
          ? (palette[value * entrySize + 2 - c] ?? 0)
          : (((value & masks[c]!) >>> 0) * 255) / masks[c]!;
    }
  };
  if (runs) readRuns(body, header, plot);
  else readRows(body, header, stride, plot);
  return { data, width, height, channels };
}
