/** What a person typed or added to a file besides its facts. No sidecar is given these, so they go with the file. */
import { COVER_ART } from '../tags.ts';
import { textsIn } from './rdf.ts';
import { cleanText, typed } from './values.ts';
import type { Field } from './xmp-fields.ts';

/** Under one name in every standard, so that a title in IPTC equals the same in XMP. */
export type Note = [name: string, text: string];

const LONGEST_NOTE = 2000;

// prettier-ignore
const IPTC: Record<string, string> = {
  '2:5': 'Title', '2:15': 'Category', '2:20': 'Supplemental categories', '2:22': 'Event', '2:27': 'Location',
  '2:40': 'Instructions', '2:80': 'Creator', '2:85': 'Authors position', '2:90': 'City', '2:92': 'Location', '2:95': 'State',
  '2:101': 'Country', '2:105': 'Headline', '2:110': 'Credit', '2:115': 'Source', '2:116': 'Copyright', '2:118': 'Contact',
  '2:122': 'Caption writer',
};
export const EXIF_NOTES: Record<number, string> = { 0x13b: 'Creator', 0x8298: 'Copyright' };
/** Windows writes these in UTF-16. */
export const WINDOWS_NOTES: Record<number, string> = {
  0x9c9b: 'Title',
  0x9c9d: 'Creator',
  0x9c9f: 'Subject',
};
const OF_XMP = new Set([
  ...Object.values(IPTC),
  'Colour label',
  'Pick label',
  'Rejected',
  'Keyword hierarchy',
  'Face rectangles',
  'Caption in another language',
]);
/** The namespaces of descriptions, as against those in which cameras and editors keep their settings. */
const DESCRIBING =
  /^(dc|Iptc4xmp(Core|Ext)|mediapro):|^acdsee:(?!rpp|dpp|rawrppused)|^xmp:Nickname$|^MicrosoftPhoto:LastKeyword|^xmpRights:UsageTerms$/;

/** The keys of PNG, and of sound and films in every container. */
const NAMES = Object.entries({
  Title: /^(title|tit2|tt2|©nam|inam)$/i,
  Creator: /^(author|artist|tpe1|tp1|©art|©aut|iart)$/i,
  Copyright: /^copyright$/i,
  Comment: /^(comment|description|caption)$/i,
  Composer: /^(composer|tcom|tcm|©wrt)$/i,
  Genre: /^(genre|tcon|tco|©gen|gnre|ignr)$/i,
  Lyrics: /^((unsynced ?)?lyrics(-\w+)?|uslt|ult|sylt|slt|©lyr)$/i,
  Chapter: /^(chap|chapter\d+|cuesheet)$/i,
  [COVER_ART]: /^(apic|pic|covr|coverart|cover art.*|metadata_block_picture)$/i,
});
const nameOf = (key: string): string | undefined => NAMES.find(([, pattern]) => pattern.test(key))?.[0];

export function noteOf(name: string | undefined, text: string): Note[] {
  const own = name && typed(text.slice(0, LONGEST_NOTE))?.caption;
  return own ? [[name, own]] : [];
}

export const iptcNote = (id: string, text: string): Note[] => noteOf(IPTC[id], text);

export const textNote = (key: string, text: string): Note[] => noteOf(nameOf(key), text);

/** Each tagger spells and stores these in its own way, so it counts only that a song has one. */
const BY_PRESENCE = ['Genre', 'Lyrics', 'Chapter', COVER_ART];
/** The oldest tags hold no more. */
const SONG_NOTE_LENGTH = 30;

export function songNote(key: string, text = ''): Note[] {
  const name = nameOf(key);
  if (!name || name === 'Comment' || name === 'Copyright') return [];
  if (BY_PRESENCE.includes(name)) return [[name, '']];
  const words = cleanText(text).toLowerCase().slice(0, SONG_NOTE_LENGTH).trim();
  return words ? [[name === 'Creator' ? 'Artist' : name, words]] : [];
}

export const xmpNotes = (fields: Field[]): Note[] =>
  fields.flatMap(({ kind, key, name, value }) =>
    kind === 'other' && (OF_XMP.has(name) || DESCRIBING.test(key))
      ? noteOf(name, textsIn(value).join('; '))
      : [],
  );
