/** JPEG XL, bare or in its container: the header of its codestream. */
import type { Frame } from './exif.ts';
import { isoBoxes } from './iso-boxes.ts';
import { damaged, readUpTo, textAt, type Reader } from './reader.ts';

export const JXL_CODESTREAM = '\xff\x0a';
/** More than the fields that are read here can take. */
const HEAD = 64;

function codestreamHead(reader: Reader): Buffer {
  if (textAt(reader, 0, 2) === JXL_CODESTREAM) return readUpTo(reader, 0, HEAD);
  let head = Buffer.alloc(0);
  for (const { type, start, end } of isoBoxes(reader)) {
    if (type !== 'jxlc' && type !== 'jxlp') continue;
    // A partial codestream starts with its number.
    const from = type === 'jxlp' ? start + 4 : start;
    head = Buffer.concat([head, readUpTo(reader, from, Math.min(HEAD, end - from))]);
    if (head.length >= HEAD) break;
  }
  return head;
}

/** Width over height, for the ratio codes 1 to 7. */
// prettier-ignore
const RATIOS = [[1, 1], [12, 10], [4, 3], [3, 2], [16, 9], [5, 4], [2, 1]] as const;

export function jxlFrame(reader: Reader): Frame & { isAnimated: boolean } {
  const head = codestreamHead(reader);
  let at = 8 * JXL_CODESTREAM.length;
  function bits(count: number): number {
    if (at + count > 8 * head.length) throw damaged();
    let value = 0;
    for (let bit = 0; bit < count; bit++, at++) value += ((head[at >> 3]! >> (at & 7)) & 1) * 2 ** bit;
    return value;
  }
  function sides(side: () => number): Frame {
    const height = side();
    const ratio = RATIOS[bits(3) - 1];
    return { width: ratio ? Math.floor((height * ratio[0]) / ratio[1]) : side(), height };
  }
  const size = (): Frame =>
    sides(bits(1) ? () => 8 * (1 + bits(5)) : () => 1 + bits([9, 13, 18, 30][bits(2)]!));

  const frame = size();
  const hasExtraFields = !bits(1) && bits(1);
  if (!hasExtraFields) return { ...frame, isAnimated: false };
  const orientation = 1 + bits(3);
  // An intrinsic size and a preview's size, which are only stepped over.
  if (bits(1)) size();
  if (bits(1)) {
    const widths = bits(1) ? [0, 0, 5, 9] : [6, 8, 10, 12];
    sides(() => bits(widths[bits(2)]!));
  }
  return { ...frame, orientation, isAnimated: bits(1) === 1 };
}
