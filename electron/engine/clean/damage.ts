/** Whether a file ends before its own structure does. Nothing is decoded, so the plan can ask. */
import { DAMAGED } from '../media/payload/ranges.ts';
import { readPayload } from '../media/payload/payload.ts';
import { openReader, readUpTo, type Reader } from '../media/reader.ts';
import { readSignature } from '../media/signature.ts';
import type { Control } from '../threads/control.ts';

/** Of a larger file, as of a video, only the index is read. */
const READ_WHOLE = 256 * 1024 * 1024;

/** An EBML size, and where it ends. A recording that was streamed has all its bits set, for "unknown". */
function ebmlSize(head: Buffer, at: number): [size: number, end: number] {
  const length = Math.clz32(head[at] ?? 0) - 23;
  let size = (head[at] ?? 0) & (0xff >> length);
  let isUnknown = size === 0xff >> length;
  for (const byte of head.subarray(at + 1, at + length)) {
    size = size * 256 + byte;
    isUnknown &&= byte === 0xff;
  }
  return [isUnknown ? 0 : size, at + length];
}

/** The length that the file claims, for containers that have no payload parser. */
function statedSize(reader: Reader, head: Buffer): number {
  const text = (at: number, length: number): string => head.toString('latin1', at, at + length);
  if (head.length < 16) return 0;
  if (head.readUInt32BE() === 0x1a45dfa3) {
    const [length, start] = ebmlSize(head, 4);
    if (text(start + length, 4) !== '\x18\x53\x80\x67') return 0;
    const [size, end] = ebmlSize(head, start + length + 4);
    return end + size;
  }
  if (text(0, 4) === 'FORM') return head.readUInt32BE(4);
  if (text(0, 2) === 'BM') return head.readUInt32LE(2);
  if (text(0, 4) === 'GIF8')
    return readUpTo(reader, Math.max(0, reader.size - 512), 512).includes('\0;') ? 0 : Infinity;
  // A program that wrote to a pipe left a placeholder near 2 or 4 GiB.
  return text(8, 4) === 'AVI ' && head.readUInt32LE(4) < 0x7fff0000 ? head.readUInt32LE(4) : 0;
}

export function isBroken(path: string, control: Control): boolean {
  const reader = openReader(path, Infinity);
  try {
    const head = Buffer.from(readUpTo(reader, 0, 4096));
    const signature = readSignature(reader);
    if (!signature) return !head.some(Boolean);
    if (statedSize(reader, head) > reader.size) return true;
    readPayload(path, signature.kind === 'video' || reader.size > READ_WHOLE ? 'quick' : 'whole', control);
    return false;
  } catch (error) {
    if (error instanceof Error && [DAMAGED, 'its header is damaged'].includes(error.message)) return true;
    throw error;
  } finally {
    reader.close();
  }
}
