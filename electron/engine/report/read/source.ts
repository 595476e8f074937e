/** A report's bytes as text, whatever saved it. */
import { isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import { UserError } from '../../errors.ts';
import { toNative } from '../../platform/native-path.ts';

/** About 800,000 files of JSON, and half of the longest string that V8 can hold. */
export const MAX_REPORT_BYTES = 250_000_000;

function tooLarge(): UserError {
  return new UserError(
    `it is larger than ${MAX_REPORT_BYTES / 1e6} MB, the limit for a report; scan fewer folders at a time`,
  );
}

/** Stops at the limit, so the stream may be endless. */
export async function readBounded(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream) {
    length += chunk.length;
    if (length > MAX_REPORT_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readReportFile(path: string): Promise<Buffer> {
  const file = await open(toNative(path));
  try {
    if ((await file.stat()).size > MAX_REPORT_BYTES) throw tooLarge();
    return await readBounded(file.createReadStream({ highWaterMark: 1 << 20, autoClose: false }));
  } finally {
    await file.close();
  }
}

export function fromWindows1252(bytes: Buffer): string {
  // Without `stream`, some releases of Node decode it as Latin-1, and lose the euro sign and the curly quotes.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

export function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const mark = bytes.toString('hex', 0, 2);
  if (mark === 'fffe') return 'utf-16le';
  if (mark === 'feff') return 'utf-16be';
  // Without a mark: a report begins mostly in ASCII, of which every other byte is zero.
  const head = bytes.subarray(0, 512);
  const zeros = (side: number): number => head.filter((byte, at) => byte === 0 && at % 2 === side).length;
  if (zeros(1) > head.length / 4) return 'utf-16le';
  return zeros(0) > head.length / 4 ? 'utf-16be' : undefined;
}

/** A few stray bytes do not make a code page of it: text in one hardly ever forms UTF-8 by chance. */
function isMostlyUtf8(bytes: Buffer): boolean {
  if (isUtf8(bytes)) return true;
  const text = bytes.toString();
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f) balance += code === 0xfffd ? -1 : 1;
  }
  return balance > 0;
}

export function decodeReport(bytes: Buffer): string {
  const order = utf16Order(bytes);
  const isUnicode = order || bytes.toString('hex', 0, 3) === 'efbbbf' || isMostlyUtf8(bytes);
  const text = isUnicode ? new TextDecoder(order).decode(bytes) : fromWindows1252(bytes);
  if (text.includes('\0')) {
    throw new UserError('it is not text in UTF-8, UTF-16 or Windows-1252; save a spreadsheet as "CSV UTF-8"');
  }
  // A program that took the first mark for text may have put another before it.
  return text.replace(/^(?:\ufeff|ï»¿)+/, '');
}
