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

/** The picture's size, and a way to read on from there. `bits` is absent if all further fields have their defaults. */
function openHeader(reader: Reader): {
  frame: Frame & { isAnimated: boolean };
  bits?: (count: number) => number;
} {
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
  if (bits(1)) return { frame: { ...frame, isAnimated: false } };
  const hasExtraFields = bits(1);
  if (!hasExtraFields) return { frame: { ...frame, isAnimated: false }, bits };
  const orientation = 1 + bits(3);
  // An intrinsic size and a preview's size, which are only stepped over.
  if (bits(1)) size();
  if (bits(1)) {
    const widths = bits(1) ? [0, 0, 5, 9] : [6, 8, 10, 12];
    sides(() => bits(widths[bits(2)]!));
  }
  return { frame: { ...frame, orientation, isAnimated: bits(1) === 1 }, bits };
}

export const jxlFrame = (reader: Reader): Frame & { isAnimated: boolean } => openHeader(reader).frame;

const [GREY, XYB, CUSTOM] = [1, 2, 2];

/** `extra` is the first channel beside the colours. The transfer curve comes after all of those, and is read only if there is none. */
export function jxlSamples(reader: Reader): {
  isAnimated: boolean;
  bits?: number;
  extra?: 'transparency' | 'depth';
  curve?: number;
} {
  const { frame, bits } = openHeader(reader);
  const { isAnimated } = frame;
  if (!bits) return { isAnimated };
  /** Two bits choose one of four offsets, each with its number of further bits. */
  const choice = (offsets: number[], widths: number[]): number => {
    const index = bits(2);
    return offsets[index]! + bits(widths[index]!);
  };
  const named = (): number => choice([0, 1, 2, 18], [0, 0, 4, 6]);
  if (isAnimated) {
    // Ticks a second, loops, and whether frames have time codes.
    for (const widths of [
      [0, 0, 10, 30],
      [0, 0, 8, 10],
      [0, 3, 16, 32],
    ])
      bits(widths[bits(2)]!);
    bits(1);
  }
  const isFloat = bits(1);
  const samples = { isAnimated, bits: choice(isFloat ? [32, 16, 24, 1] : [8, 10, 12, 1], [0, 0, 0, 6]) };
  bits(isFloat ? 5 : 1);
  if (choice([0, 1, 2, 1], [0, 0, 4, 12]) > 0)
    return { ...samples, extra: (['transparency', 'depth'] as const)[bits(1) ? 0 : named()] };
  bits(1);
  const isDefaultOrProfile = bits(1) || bits(1);
  if (isDefaultOrProfile) return samples;
  const space = named();
  const isUnusual = space === XYB || named() === CUSTOM || (space !== GREY && named() === CUSTOM);
  return isUnusual || bits(1) ? samples : { ...samples, curve: named() };
}
