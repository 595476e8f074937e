/** The JSON that Google Takeout writes beside each photo. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { captionOf, combine, covers, listOf, placeOf, takenAt, tooLarge } from './values.ts';
import { decodeText, MOST_DEPTH } from './xml.ts';
import { inWords } from './xmp-fields.ts';

type Json = Record<string, unknown>;

const MOST_VALUES = 200_000;
/** Google's own records. `title` is the name that the file was uploaded under. */
const BOOKKEEPING = new Set(
  'title imageViews url creationTime modificationTime photoLastModifiedTime googlePhotosOrigin appSource trashed'.split(
    ' ',
  ),
);
const NAMES = new Map(
  Object.entries({
    sharedAlbumComments: 'Comments',
    photoTakenTime: 'Date taken',
    geoData: 'Place',
    geoDataExif: 'Place',
    description: 'Caption',
  }),
);

const isObject = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function parseJson(text: string): unknown {
  for (let [at, depth, values, inText] = [0, 0, 0, false]; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inText = !inText;
    else if (inText) at += Number(character === '\\');
    else if (character === '}' || character === ']') depth--;
    else if (character === ',' && ++values > MOST_VALUES) throw tooLarge();
    else if ((character === '{' || character === '[') && ++depth > MOST_DEPTH)
      throw new UserError(reason('metadata-too-deep'));
  }
  try {
    return JSON.parse(text);
  } catch {
    throw new UserError(reason('json-broken'));
  }
}

const isEmpty = (value: unknown): boolean =>
  typeof value === 'object' && value !== null ? Object.values(value).every(isEmpty) : !value;
const numberOf = (value: unknown): number =>
  typeof value === 'number' || typeof value === 'string'
    ? Number(value)
    : value === null || value === undefined
      ? 0
      : NaN;

/** With keys in order, and without the dates that are worded in the user's language. */
const canonicalJson = (value: unknown): string =>
  JSON.stringify(value, (key, inner: unknown) =>
    key === 'formatted'
      ? undefined
      : isObject(inner)
        ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
        : inner,
  );

function factOf(key: string, value: unknown): Metadata | undefined {
  if (key === 'description' && typeof value === 'string') return captionOf(value);
  if (key === 'favorited' && value === true) return { rating: 5 };
  if (key === 'photoTakenTime' && isObject(value)) return takenAt(numberOf(value.timestamp));
  if (/^geoData(Exif)?$/.test(key) && isObject(value))
    return typeof value.latitude === typeof value.longitude
      ? placeOf(numberOf(value.latitude), numberOf(value.longitude))
      : undefined;
  if (key !== 'people' || !Array.isArray(value)) return undefined;
  const names = value.map((person: unknown) => (isObject(person) ? (person.name ?? '') : person));
  return names.every((name) => typeof name === 'string') ? listOf('people', names) : undefined;
}

/** Nothing for other JSON, such as an album's. */
export function parseTakeout(
  bytes: Buffer,
): { says: Metadata; others: { name: string; value: string }[]; isTrashed: boolean } | undefined {
  const json = parseJson(decodeText(bytes));
  if (!isObject(json) || !isObject(json.photoTakenTime)) return undefined;
  const fields = Object.entries(json)
    .filter(([key, value]) => !BOOKKEEPING.has(key) && !isEmpty(value))
    // In this order `geoData`, which the user may have corrected, comes before the camera's `geoDataExif`.
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, value]) => ({ key, value, fact: factOf(key, value) }));
  const says = combine(fields.map(({ fact }) => fact));
  const others = fields
    .filter(({ key, fact }) => !fact || (key !== 'geoDataExif' && !covers(says, fact)))
    .map(({ key, value }) => ({ name: NAMES.get(key) ?? inWords(key), value: canonicalJson([key, value]) }));
  return { says, others, isTrashed: json.trashed === true };
}
