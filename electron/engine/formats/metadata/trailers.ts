/** What phones append to a picture. Each claim is checked against the bytes, since editors keep the XMP and drop the rest. */
import { readUpTo, textAt, type Reader } from '../reader.ts';
import { attempt } from './attempt.ts';
import type { Findings } from './findings.ts';
import { textsIn } from './rdf.ts';

const MOST_ENTRIES = 64;

/** Samsung ends a file with a directory of named blocks. */
function samsungBlocks(reader: Reader): string[] {
  const end = reader.read(reader.size - 8, 8);
  if (end.toString('latin1', 4) !== 'SEFT') return [];
  const at = reader.size - 8 - end.readUInt32LE();
  const head = reader.read(at, 12);
  if (head.toString('latin1', 0, 4) !== 'SEFH') return [];
  return Array.from({ length: Math.min(MOST_ENTRIES, head.readUInt32LE(8)) }, (_, index) => {
    const block = at - reader.read(at + 16 + 12 * index, 4).readUInt32LE();
    return textAt(reader, block + 8, Math.min(64, reader.read(block + 4, 4).readUInt32LE()));
  });
}

export function takeTrailers(reader: Reader, { holds, xmp }: Findings): void {
  for (const name of attempt(() => samsungBlocks(reader)) ?? []) {
    if (name === 'MotionPhoto_Data') holds.motion = true;
    if (name.includes('DepthMap')) holds.depth = true;
  }
  // Google's video comes last, so its length says where it starts.
  const lengths = xmp.flatMap(({ key, value }) =>
    key === 'GCamera:MicroVideoOffset' ? [value.text] : textsIn(value, 'Item:Length'),
  );
  for (const length of lengths.slice(-MOST_ENTRIES).map(Number))
    if (
      Number.isInteger(length) &&
      length > 0 &&
      length < reader.size &&
      readUpTo(reader, reader.size - length, 64).includes('ftyp')
    )
      holds.motion = true;
  if (xmp.some(({ key }) => /\/depthmap\/?\}:Data$/.test(key))) holds.depth = true;
}
