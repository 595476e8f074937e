/** What a file says and holds, in words, for the window, the reports and the terminal. */
import { message, type PlainCode } from './messages/message.ts';
import { dateText, placeText, type Holdings, type Metadata } from './metadata.ts';

export interface Fact {
  label: string;
  text: string;
}

export const METADATA_LABELS = {
  taken: 'metadata.taken',
  place: 'metadata.place',
  rating: 'metadata.rating',
  caption: 'metadata.caption',
  keywords: 'metadata.keywords',
  people: 'metadata.people',
  albums: 'metadata.albums',
} satisfies Record<string, PlainCode>;
export type MetadataField = keyof typeof METADATA_LABELS;

export function metadataText(metadata: Metadata | undefined, field: MetadataField): string | undefined {
  if (!metadata) return undefined;
  const { taken, latitude, rating, caption } = metadata;
  if (field === 'taken') return taken && dateText(taken);
  if (field === 'place') return latitude === undefined ? undefined : placeText(metadata);
  if (field === 'rating') return rating ? message('metadata.stars', { count: rating }) : undefined;
  return field === 'caption' ? caption?.replace(/\s*\n\s*/g, ' / ') : metadata[field]?.join(', ');
}

export const metadataFacts = (metadata: Metadata | undefined): Fact[] =>
  (Object.keys(METADATA_LABELS) as MetadataField[]).flatMap((field) => {
    const text = metadataText(metadata, field);
    return text ? [{ label: message(METADATA_LABELS[field]), text }] : [];
  });

/** "Taken: 2015-09-16 14:03:00 · Rating: 4 stars", or nothing. */
export const metadataLine = (metadata: Metadata | undefined): string =>
  metadataFacts(metadata)
    .map((fact) => message('metadata.fact', { ...fact }))
    .join(' · ');

export function holdingTexts(holds: Holdings = {}): string[] {
  const flags = (['gainMap', 'depth', 'motion', 'hdr', 'transparency'] as const).filter(
    (name) => holds[name],
  );
  const counts = (['bits', 'frames', 'pages', 'soundTracks', 'subtitles', 'channels'] as const).filter(
    (name) => holds[name],
  );
  return [
    ...flags.map((name) => message(`holds.${name}`)),
    ...counts.map((name) => message(`holds.${name}`, { count: holds[name]! })),
  ];
}
