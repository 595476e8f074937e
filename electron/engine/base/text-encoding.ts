import { isUtf8 } from 'node:buffer';
import { reason } from '../../../shared/reason.ts';
import { UserError } from './errors.ts';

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

export function decodeText(bytes: Buffer): string {
  const order = utf16Order(bytes);
  const isUnicode = order || bytes.toString('hex', 0, 3) === 'efbbbf' || isMostlyUtf8(bytes);
  const text = isUnicode ? new TextDecoder(order).decode(bytes) : fromWindows1252(bytes);
  if (text.includes('\0')) {
    throw new UserError(reason('unknown-encoding'));
  }
  // A program that took the first mark for text may have put another before it.
  return text.replace(/^(?:\ufeff|ï»¿)+/, '');
}
