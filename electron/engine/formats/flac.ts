/** FLAC. The payload is the sound's frames; the metadata blocks are tags. */
import { damaged, textAt } from './reader.ts';
import type { Parser } from './sink.ts';
import { takeOuterTags, vorbisTags } from './sound-tags.ts';
import { COVER_ART } from './tags.ts';

const [STREAM_INFO, PADDING, SEEK_TABLE, COMMENTS] = [0, 1, 3, 4];
const NAMES: Record<number, string> = { 2: 'Application data', 5: 'Cue sheet', 6: COVER_ART };
const LARGEST_FRAME = 512 * 1024;
const MOST_TRIES = 64;

export const FLAC_CRC = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x8005 : 0);
  return crc;
});

/** A frame does not state its length. Only its checksum shows that it is all there. */
function endsWithWholeFrame(tail: Buffer): boolean {
  for (let at = tail.length - 8, tries = 0; at >= 0 && tries < MOST_TRIES; at--) {
    if (tail[at] !== 0xff || (tail[at + 1]! & 0xfe) !== 0xf8) continue;
    tries++;
    let crc = 0;
    for (let index = at; index < tail.length; index++)
      crc = ((crc << 8) & 0xffff) ^ FLAC_CRC[(crc >> 8) ^ tail[index]!]!;
    if (crc === 0) return true;
  }
  return false;
}

export const splitFlac: Parser = (reader, sink) => {
  const [start, end] = takeOuterTags(reader, sink);
  if (textAt(reader, start, 4) !== 'fLaC') return false;
  let at = start + 4;
  for (let isLast = false; !isLast;) {
    const header = reader.read(at, 4);
    const [type, from] = [header.readUInt8() & 127, at + 4];
    isLast = header.readUInt8() > 127;
    at = from + header.readUIntBE(1, 3);
    if (type === STREAM_INFO) {
      if (at - from !== 34) throw damaged();
      const info = reader.read(from, 34);
      // Rate, channels, depth and length. The block sizes before them are hints.
      sink.put(info.subarray(10, 18));
      if (info.subarray(18).some(Boolean)) sink.tag('Checksum of the sound', info.toString('hex', 18));
    } else if (type === COMMENTS) sink.block('Comments', from, at, vorbisTags);
    else if (type !== PADDING && type !== SEEK_TABLE) sink.block(NAMES[type] ?? `Block ${type}`, from, at);
  }
  if (at >= end) throw damaged();
  const tail = Math.min(LARGEST_FRAME, end - at);
  if (!sink.isQuick && !endsWithWholeFrame(reader.read(end - tail, tail))) throw damaged();
  sink.data([at, end]);
  return true;
};
