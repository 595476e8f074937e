/** What a person typed into a file besides its facts. No sidecar is given these, so they go with the file. */
import { textsIn } from './rdf.ts';
import { cleanText } from './values.ts';
import type { Field } from './xmp-fields.ts';

/** Under one name in every standard, so that a title in IPTC equals the same in XMP. */
export type Note = [name: string, text: string];

// prettier-ignore
const IPTC: Record<string, string> = {
  '2:5': 'Title', '2:80': 'Creator', '2:90': 'City', '2:92': 'Location', '2:95': 'State', '2:101': 'Country',
  '2:105': 'Headline', '2:116': 'Copyright',
};
export const EXIF_NOTES: Record<number, string> = { 0x13b: 'Creator', 0x8298: 'Copyright' };
const OF_XMP = new Set([
  ...Object.values(IPTC),
  'Colour label',
  'Pick label',
  'Rejected',
  'Keyword hierarchy',
  'Face rectangles',
]);

export const noteOf = (name: string | undefined, text: string): Note[] =>
  name && cleanText(text) ? [[name, cleanText(text)]] : [];

export const iptcNote = (id: string, text: string): Note[] => noteOf(IPTC[id], text);

export const xmpNotes = (fields: Field[]): Note[] =>
  fields.flatMap(({ kind, name, value }) =>
    kind === 'other' && OF_XMP.has(name) ? noteOf(name, textsIn(value).join('; ').slice(0, 2000)) : [],
  );
