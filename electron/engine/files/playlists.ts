/** The paths that a playlist, a cue sheet, a project or a page names. An entry that can be read in several ways gives each. */
import { gunzipSync, inflateRawSync } from 'node:zlib';
import { extensionOf, kindByName } from '../../../shared/media.ts';
import { fromNative } from '../base/paths.ts';
import { fromWindows1252, utf16Order } from '../base/text-encoding.ts';
import { BINARY_PROJECT } from './names.ts';

/** A file that is not Unicode does not say which of these it is in. Only the right one gives names that exist. */
const CODE_PAGES = 'cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 windows-874 sjis gbk big5 euc-kr'.split(
  ' ',
);

const ZIP_ENTRY = Buffer.from('PK\x03\x04', 'latin1');
const DEFLATED = 8;

/** Premiere and Live gzip their XML, and Resolve zips several files of it. Those are joined, as only their paths matter. */
export function unpacked(bytes: Buffer, mostBytes: number): Buffer {
  if (bytes.length > 2 && bytes.readUInt16BE() === 0x1f8b)
    return gunzipSync(bytes, { maxOutputLength: mostBytes });
  if (!bytes.subarray(0, 4).equals(ZIP_ENTRY)) return bytes;
  const parts = [bytes];
  for (let at = 0, left = mostBytes; at >= 0; at = bytes.indexOf(ZIP_ENTRY, at)) {
    const isDeflated = bytes.readUInt16LE(at + 8) === DEFLATED;
    at += 30 + bytes.readUInt16LE(at + 26) + bytes.readUInt16LE(at + 28);
    if (!isDeflated) continue;
    const { buffer, engine } = inflateRawSync(bytes.subarray(at), {
      maxOutputLength: left,
      info: true,
    }) as unknown as Inflated;
    parts.push(buffer);
    [at, left] = [at + engine.bytesWritten, left - buffer.length];
  }
  return Buffer.concat(parts);
}

/** What zlib returns with `info`, which its types leave out. */
interface Inflated {
  buffer: Buffer;
  engine: { bytesWritten: number };
}

/** The likeliest reading comes last. */
export function textsOf(bytes: Buffer): string[] {
  const order = utf16Order(bytes);
  if (order) return [new TextDecoder(order).decode(bytes)];
  // Names that are not UTF-8 may be so on the disk too.
  const exact = fromNative(bytes);
  if (exact.isWellFormed()) return [exact];
  return [exact, ...CODE_PAGES.map((page) => new TextDecoder(page).decode(bytes)), fromWindows1252(bytes)];
}

const ENTITIES: Record<string, string> = { amp: '&', apos: "'", quot: '"', lt: '<', gt: '>' };

/** Far more than any path. */
const LONGEST_LINE = 8192;

const withoutEntities = (text: string): string =>
  text.replace(/&(?:#(\d{1,5})|(\w+));/g, (whole, code?: string, name?: string) =>
    code ? String.fromCodePoint(Number(code)) : (ENTITIES[name ?? ''] ?? whole),
  );

/** Whatever ends like a media file and stands in quotes, between tags, or in a Markdown or CSS link. */
function entriesInMarkup(text: string): string[] {
  const pieces = text
    .split(/["<>\r\n\0]/)
    .filter((piece) => piece.length <= LONGEST_LINE && piece.includes('.'));
  return pieces
    .flatMap((piece) => [piece, ...piece.split("'"), ...piece.split(/\]\(|url\(|\[\[|\]\]|\)|=/)])
    .map((piece) => withoutEntities(piece.trim()))
    .filter((piece) => kindByName(piece) !== 'other');
}

/** A path is known by how it starts, and it ends at any extension of a media file: other data may follow without a gap. */
function entriesInBinary(bytes: Buffer): string[] {
  const texts = [bytes.toString(), bytes.toString('utf16le'), bytes.subarray(1).toString('utf16le')];
  const runs = texts.flatMap((text) => text.match(/(?:[a-z]:[\\/]|\/)[^\p{Cc}\ufffd"<>|]{5,1024}/giu) ?? []);
  return runs.flatMap((run) =>
    Array.from(run.matchAll(/\.[a-z\d]{2,4}/gi), ({ index }) =>
      [4, 5].map((length) => run.slice(0, index + length)),
    )
      .flat()
      .filter((path) => kindByName(path) !== 'other')
      // After Effects keeps them in JSON.
      .map((path) => path.replaceAll('\\\\', '\\')),
  );
}

/** A line of `descript.ion` is a name, in quotes if it has a space, and its caption. */
const describedIn = (line: string): string | undefined =>
  /^"(.+?)"|^(\S+)/.exec(line)?.slice(1).find(Boolean);

function entryOf(line: string, extension: string): string | undefined {
  if (extension === 'ion') return describedIn(line);
  if (extension === 'pls') return /^file\d+\s*=\s*(.+)/i.exec(line)?.[1];
  if (extension !== 'cue') return /^#(EXT|\s|$)/i.test(line) ? undefined : line;
  const [, quoted, bare] =
    /^file\s+(?:"(.+)"|(.+?)(?:\s(?:wave|mp3|aiff|flac|binary|motorola))?$)/i.exec(line) ?? [];
  return quoted ?? bare;
}

const unescaped = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (run) => fromNative(Buffer.from(run.replaceAll('%', ''), 'hex')));

function spellingsOf(entry: string): string[] {
  if (/^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(entry)) return [];
  const path = entry
    .replace(/^"(.+)"$/, '$1')
    .replace(/^file:(\/\/(localhost)?(?=\/|[a-z]:))?(\/(?=[a-z]:))?/i, '');
  return [path, unescaped(path)].flatMap((form) => [form, form.replaceAll('\\', '/')]);
}

export function namedPaths(name: string, bytes: Buffer): string[] {
  const extension = extensionOf(name);
  if (BINARY_PROJECT.test(name)) return [...new Set(entriesInBinary(bytes).flatMap(spellingsOf))];
  if (!/^(m3u8?|pls|cue|ion)$/.test(extension))
    return [...new Set(textsOf(bytes).flatMap(entriesInMarkup).flatMap(spellingsOf))];
  const entries = textsOf(bytes)
    .flatMap((text) => text.split(/[\r\n\0]+/))
    .filter((line) => line.length <= LONGEST_LINE)
    .flatMap((line) => entryOf(line.replace(/^ï»¿/, '').trim(), extension) || []);
  return [...new Set(entries.flatMap(spellingsOf))];
}
