/** XML from outside. One pass over the text refuses what would make the parser slow, before it starts. */
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Xmldom from '@xmldom/xmldom';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { guessText, tooLarge } from './values.ts';

/** A long develop history with masks is some hundred kilobytes. */
export const MOST_SIDECAR_BYTES = 8 * 1024 * 1024;
export const MOST_DEPTH = 64;
const MOST_NODES = 100_000;
/** The parser compares each attribute with those before it. Lightroom's fullest element has about 300. */
const MOST_ATTRIBUTES = 1000;

let loaded: typeof Xmldom | undefined;

/** Loading it takes each thread 30 ms, and most scans meet no XML. */
export const xmldom = (): typeof Xmldom =>
  (loaded ??= createRequire(import.meta.url)('@xmldom/xmldom') as typeof Xmldom);

const brokenXmp = (): UserError => new UserError(reason('xmp-broken'));

/** Both XML and JSON start with an ASCII character, so a zero byte shows UTF-16 that has no byte order mark. */
export function decodeText(bytes: Buffer, isLenient = false): string {
  if (bytes.length > MOST_SIDECAR_BYTES) throw tooLarge();
  const [first, second] = bytes;
  const isBigEndian = (first === 0xfe && second === 0xff) || first === 0;
  if (isBigEndian || (first === 0xff && second === 0xfe) || second === 0) {
    try {
      return new TextDecoder(isBigEndian ? 'utf-16be' : 'utf-16le', { fatal: true }).decode(bytes);
    } catch {
      throw new UserError(reason('metadata-not-text'));
    }
  }
  const isWestern = /^<\?xml[^>]*encoding=.(iso-8859-1|windows-1252)["']/i.test(
    bytes.toString('latin1', 0, 100),
  );
  if (!isLenient && !isWestern && !isUtf8(bytes)) throw new UserError(reason('metadata-not-text'));
  return guessText(bytes).replace(/^\ufeff+/, '');
}

const UNPARSED = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
] as const;

function checkShape(text: string): void {
  function past(end: string, from: number): number {
    const at = text.indexOf(end, from);
    if (at < 0) throw brokenXmp();
    return at + end.length;
  }
  const marks = /["'>]/g;
  for (let [at, depth, nodes] = [0, 0, 0]; (at = text.indexOf('<', at)) >= 0;) {
    if (++nodes > MOST_NODES) throw tooLarge();
    const unparsed = UNPARSED.find(([start]) => text.startsWith(start, at));
    if (unparsed) at = past(unparsed[1], at + unparsed[0].length);
    else if (text[at + 1] === '!') throw new UserError(reason('xmp-has-doctype'));
    else if (text[at + 1] === '/') {
      if (--depth < 0) throw brokenXmp();
      at = past('>', at);
    } else {
      for (let attributes = 0; ; attributes++, nodes++) {
        if (attributes > MOST_ATTRIBUTES) throw tooLarge();
        marks.lastIndex = at;
        const mark = marks.exec(text)?.[0];
        if (!mark) throw brokenXmp();
        at = marks.lastIndex;
        if (mark === '>') break;
        at = past(mark, at);
      }
      if (text[at - 2] !== '/' && ++depth > MOST_DEPTH) throw new UserError(reason('metadata-too-deep'));
    }
  }
}

/** `isLenient` is for a packet inside a file, which is never written back: it may have stray bytes around it. */
export function parseXml(bytes: Buffer, isLenient = false): Xmldom.Document {
  const whole = decodeText(bytes, isLenient);
  let end = whole.length;
  while (end > 0 && whole.charCodeAt(end - 1) <= 32) end--;
  const text = isLenient
    ? whole.slice(whole.indexOf('<'), whole.lastIndexOf('>') + 1)
    : whole.slice(0, end).trim();
  checkShape(text);
  const { DOMParser } = xmldom();
  try {
    return new DOMParser({
      locator: false,
      // The default is XML 1.1's, which would also turn U+0085 and U+2028 in a caption into line feeds.
      normalizeLineEndings: (source) => source.replace(/\r\n?/g, '\n'),
      onError(_level, message) {
        if (!message.startsWith('Unicode replacement character')) throw brokenXmp();
      },
    }).parseFromString(text, 'text/xml');
  } catch {
    throw brokenXmp();
  }
}
