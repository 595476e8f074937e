/** Containers without checksums. Their parts must fit the file, and those that hold zeros are looked into. */
import type { Finding } from '../../../../shared/check.ts';
import { ebmlSize } from '../damage.ts';
import { readUpTo, textAt, type Part, type Ranges, type Reader } from '../reader.ts';
import { riffChunks } from '../riff.ts';
import { corrupt, CUT_OFF, type Check } from './findings.ts';
import { checkSample } from './samples.ts';
import { firstRunIn, lostBlock } from './zero-runs.ts';

/** A program that wrote to a pipe left a length near 2 or 4 GiB. */
const isPlaceholder = ({ start, end }: Part): boolean =>
  (end - start + 0x10000) % 2 ** 31 < 0x20000 && end - start > 2 ** 30;
const isZeroed = ({ type }: Part): boolean => type === '\0\0\0\0';

/** WAV, AIFF and WebP. */
export const checkChunks: Check = (reader, zeros) => {
  const order = textAt(reader, 0, 4) === 'FORM' ? 'big-endian' : undefined;
  for (const chunk of riffChunks(reader, 12, reader.size, order)) {
    if (isZeroed(chunk)) return corrupt('zeros', chunk.start - 8);
    // Some writers count the header too.
    if (chunk.end > reader.size + (chunk.type === 'data' ? 64 : 0))
      return isPlaceholder(chunk) ? undefined : CUT_OFF;
    if (/^(data|SSND|VP8[ L])$/.test(chunk.type)) {
      const lost = lostBlock(reader, zeros, chunk.start, chunk.end);
      return lost === undefined ? undefined : corrupt('zeros', lost);
    }
    if (chunk.type === 'ANMF' && chunk.end + 1 >= 8 + reader.read(4, 4).readUInt32LE()) return undefined;
  }
  return CUT_OFF;
};

function checkAviList(
  reader: Reader,
  zeros: Ranges,
  codec: string,
  list: Part,
  depth: number,
): Finding | undefined {
  if (depth > 4 || !firstRunIn(zeros, list.start, list.end)) return undefined;
  for (const chunk of riffChunks(reader, list.start + 4, list.end)) {
    const { type, start, end } = chunk;
    const run = firstRunIn(zeros, start - 8, end);
    if (!run) continue;
    // Zeros that fill the rest of a list are padding.
    if (run[0] < start - 4 || isZeroed(chunk))
      return firstRunIn(zeros, run[0], list.end)![1] < list.end ? corrupt('zeros', run[0]) : undefined;
    if (type === 'idx1' && run[1] < end) return corrupt('zeros', run[0]);
    const found =
      type === 'LIST'
        ? textAt(reader, start, 4) !== 'hdrl' && checkAviList(reader, zeros, codec, chunk, depth + 1)
        : /^\d\dd[bc]$/.test(type) && checkSample(reader, zeros, codec, start, end);
    if (found) return found;
  }
  return undefined;
}

export const checkAvi: Check = (reader, zeros) => {
  // From the format, since cameras put any name in the stream's header.
  const codec = /strh.{4}vids.*?strf.{20}(.{4})/s.exec(textAt(reader, 0, 4096))?.[1] ?? '';
  for (const part of riffChunks(reader, 0)) {
    if (part.type !== 'RIFF' || isPlaceholder(part)) break;
    // Some cameras count their own header too.
    const found =
      part.end > reader.size + 8
        ? CUT_OFF
        : checkAviList(reader, zeros, codec, { ...part, end: Math.min(part.end, reader.size) }, 0);
    if (found) return found;
  }
  return undefined;
};

const [SEGMENT, TRACKS, CLUSTER, CUES] = [0x18538067, 0x1654ae6b, 0x1f43b675, 0x1c53bb6b];
const [TRACK_NUMBER, CODEC, GROUP, BLOCK, SIMPLE_BLOCK] = [0xd7, 0x86, 0xa0, 0xa1, 0xa3];

/** Type 0 is what cannot start an element. One of unknown length is stepped into, as if it were empty. */
function* elements(reader: Reader, from: number, to: number): Generator<Part<number>> {
  for (let at = from; at < Math.min(to, reader.size);) {
    const head = readUpTo(reader, at, 12);
    const length = Math.clz32(head[0]!) - 23;
    if (length > 4 || head[length] === 0) return yield { type: 0, start: at, end: at + 12 };
    const [size, start] = ebmlSize(head, length);
    yield { type: head.readUIntBE(0, length), start: at + start, end: (at += start + size) };
  }
}

function segmentOf(reader: Reader): Part<number> | undefined {
  for (const part of elements(reader, 0, 4096))
    if (part.type === SEGMENT) return part.end > part.start ? part : { ...part, end: reader.size };
  return undefined;
}

export function firstCluster(reader: Reader): number | undefined {
  const segment = segmentOf(reader);
  for (const { type, start } of segment ? elements(reader, segment.start, segment.end) : [])
    if (type === CLUSTER) return start;
  return undefined;
}

export const checkMatroska: Check = (reader, zeros) => {
  const segment = segmentOf(reader);
  if (!segment) return undefined;
  if (segment.end > reader.size) return CUT_OFF;
  const codecs = new Map<number, string>();
  function readTrack({ start, end }: Part<number>): void {
    const fields = [...elements(reader, start, end)];
    const [number, codec] = [TRACK_NUMBER, CODEC].map((wanted) => fields.find(({ type }) => type === wanted));
    if (number && codec)
      codecs.set(
        reader.read(number.end - 1, 1)[0]!,
        textAt(reader, codec.start, Math.min(40, codec.end - codec.start)),
      );
  }
  function check({ start: from, end: to }: Part<number>, depth: number): Finding | undefined {
    for (const part of elements(reader, from, to)) {
      const { type, start, end } = part;
      const run = firstRunIn(zeros, start, end);
      if (type === 0) return corrupt(run ? 'zeros' : 'structure', start);
      if (end > reader.size) return CUT_OFF;
      if (type === TRACKS) for (const track of elements(reader, start, end)) readTrack(track);
      if (!run) continue;
      const found = [CLUSTER, GROUP, CUES].includes(type)
        ? depth < 3 && check(part, depth + 1)
        : [BLOCK, SIMPLE_BLOCK].includes(type) &&
          checkSample(reader, zeros, codecs.get(reader.read(start, 1)[0]! & 127) ?? '', start + 4, end);
      if (found) return found;
    }
    return undefined;
  }
  return check(segment, 0);
};

/** Each packet starts with a mark, so no sector of it is all zeros. A recorder may reserve room at the end. */
export const checkTransportStream: Check = (reader, zeros) => {
  if (zeros.length > 0) return zeros[1]! < reader.size ? corrupt('zeros', zeros[0]!) : undefined;
  const packet = [0, 188, 376].every((at) => reader.read(at, 1)[0] === 0x47) ? 188 : 192;
  return reader.size % packet === 0 ? undefined : CUT_OFF;
};

export const checkAsf: Check = (reader) => {
  const data = Number(reader.read(16, 8).readBigUInt64LE());
  const length = Number(reader.read(data + 16, 8).readBigUInt64LE());
  // A broadcast states no length.
  return length < 2 ** 48 && data + length > reader.size ? CUT_OFF : undefined;
};

export const checkFlv: Check = (reader, zeros) => {
  for (let at = reader.read(5, 4).readUInt32BE() + 4; at < reader.size;) {
    const head = reader.read(at, 11);
    if (firstRunIn(zeros, at, at + 4)) return corrupt('zeros', at);
    if (![8, 9, 18].includes(head.readUInt8() & 31)) return undefined;
    at += 15 + head.readUIntBE(1, 3);
    if (at - 4 > reader.size) return CUT_OFF;
  }
  return undefined;
};
