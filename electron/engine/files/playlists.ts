/** The paths that a playlist or a cue sheet names. An entry that can be read in several ways gives each. */
import { extensionOf } from '../../../shared/media.ts';
import { fromNative } from '../base/paths.ts';
import { fromWindows1252, utf16Order } from '../base/text-encoding.ts';

export function textsOf(bytes: Buffer): string[] {
  const order = utf16Order(bytes);
  if (order) return [new TextDecoder(order).decode(bytes)];
  // Names that are not UTF-8 may be so on the disk too.
  const exact = fromNative(bytes);
  return exact.isWellFormed() ? [exact] : [exact, fromWindows1252(bytes)];
}

const ENTITIES: Record<string, string> = { amp: '&', apos: "'", quot: '"', lt: '<', gt: '>' };

/** Windows Media Player's `src` attributes, and the `location` elements of XSPF. */
const entriesInXml = (text: string): string[] =>
  Array.from(text.matchAll(/<media\s[^<>]*?src="([^"<]+)"|<location>([^<]+)</gi), ([, src, location]) =>
    (src ?? location ?? '').trim().replace(/&(\w+);/g, (whole, name: string) => ENTITIES[name] ?? whole),
  );

function entryOf(line: string, extension: string): string | undefined {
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

/** Far more than any path. */
const LONGEST_LINE = 8192;

export function playlistEntries(name: string, bytes: Buffer): string[] {
  const extension = extensionOf(name);
  if (extension === 'wpl' || extension === 'xspf')
    return [...new Set(textsOf(bytes).flatMap(entriesInXml).flatMap(spellingsOf))];
  const entries = textsOf(bytes)
    .flatMap((text) => text.split(/[\r\n\0]+/))
    .filter((line) => line.length <= LONGEST_LINE)
    .flatMap((line) => entryOf(line.replace(/^ï»¿/, '').trim(), extension) || []);
  return [...new Set(entries.flatMap(spellingsOf))];
}
