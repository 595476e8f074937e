/** MP3. The payload is the frames of sound, without the tags around them. */
import { damaged, readUpTo, type Reader } from './reader.ts';
import type { Parser, Sink } from './sink.ts';
import { takeOuterTags } from './sound-tags.ts';

const MPEG1_RATES = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_RATES = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MOST_PADDING = 1024 * 1024;

/** The length of the Layer III frame with this header, or 0. */
function frameLength(header: number): number {
  const version = (header >>> 19) & 3;
  if (header >>> 21 !== 0x7ff || version === 1 || ((header >>> 17) & 3) !== 1) return 0;
  const kilobits = (version === 3 ? MPEG1_RATES : MPEG2_RATES)[(header >>> 12) & 15];
  const hertz = [44_100, 48_000, 32_000][(header >>> 10) & 3];
  if (!kilobits || !hertz) return 0;
  return Math.floor(((version === 0 ? 288_000 : 144_000) * kilobits) / hertz) + ((header >>> 9) & 1);
}

/**
 * An encoder's first frame may hold no sound but an index, which any remuxer writes anew. What it says
 * beyond the index is kept as tags. Returns the number of frames that it promises, if it is such a frame.
 */
function takeInfoFrame(frame: Buffer, sink: Sink): number | undefined {
  const [isMpeg1, isMono] = [(frame.readUInt8(1) & 0x18) === 0x18, frame.readUInt8(3) >> 6 === 3];
  const at = 4 + (isMpeg1 ? (isMono ? 17 : 32) : isMono ? 9 : 17);
  const name = frame.toString('latin1', at, at + 4);
  if ((name !== 'Xing' && name !== 'Info') || frame.length < at + 12 || frame.subarray(6, at).some(Boolean))
    return undefined;
  const flags = frame.readUInt32BE(at + 4);
  const rest = frame.subarray(
    at + 8 + [4, 4, 100, 4].reduce((sum, size, bit) => sum + ((flags >> bit) & 1) * size, 0),
  );
  if (rest.length >= 36 && rest[0]) {
    const gaps = rest.readUIntBE(21, 3);
    sink.tag('Encoder', rest.subarray(0, 9));
    sink.tag('Gapless playback', `${gaps >> 12} samples before, ${gaps & 0xfff} after`);
    const settings = Buffer.concat([rest.subarray(9, 21), rest.subarray(24, 28)]);
    if (settings.some(Boolean)) sink.tag('Encoder settings and gain', settings);
    if (rest.subarray(36).some(Boolean)) sink.tag('Encoder data', rest.subarray(36));
  } else if (rest.some(Boolean)) sink.tag('Encoder data', rest);
  return flags & 1 ? frame.readUInt32BE(at + 8) : 0;
}

/** What follows the last frame that can be found stays in the payload, so nothing is passed over. */
function checkFrames(reader: Reader, start: number, end: number, promised: number): void {
  let [at, count] = [start, 0];
  for (; at + 4 <= end; count++) {
    const length = frameLength(reader.read(at, 4).readUInt32BE());
    if (length === 0) return;
    at += length;
  }
  // Some encoders count the index frame too.
  if (at > end || count + 1 < promised) throw damaged();
}

export const splitMp3: Parser = (reader, sink) => {
  const [tagsEnd, end] = takeOuterTags(reader, sink);
  const padding = reader.read(tagsEnd, 1)[0] ? 0 : readUpTo(reader, tagsEnd, MOST_PADDING).findIndex(Boolean);
  let start = tagsEnd + Math.max(0, padding);
  const length = frameLength(reader.read(start, 4).readUInt32BE());
  if (length === 0) return false;
  const promised = takeInfoFrame(reader.read(start, length), sink);
  if (promised !== undefined) start += length;
  if (start >= end) throw damaged();
  if (!sink.isQuick) checkFrames(reader, start, end, promised ?? 0);
  sink.data([start, end]);
  return true;
};
