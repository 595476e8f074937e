/** What a file says, as the window words it. */
import { currentLocale } from '../../../shared/locale.ts';
import { metadataText, type MetadataField } from '../../../shared/metadata-wording.ts';
import type { Metadata } from '../../../shared/metadata.ts';
import { visibleText } from './path-parts.ts';

const styles = new Map<string, Intl.DateTimeFormat>();

/** By the camera's own clock. Only a time that is known as UTC alone is moved to this computer's zone. */
export function takenText(taken: string, withTime = true): string {
  const hasTime = taken.length > 10;
  const isUtc = taken.endsWith('Z');
  const time = Date.parse(hasTime ? `${taken.slice(0, 19)}Z` : taken);
  if (taken.length < 10 || Number.isNaN(time)) return taken;
  const options = {
    dateStyle: 'medium',
    timeStyle: hasTime && withTime ? 'short' : undefined,
    timeZone: isUtc ? undefined : 'UTC',
  } as const;
  const key = JSON.stringify([currentLocale().dates, options]);
  if (!styles.has(key)) styles.set(key, new Intl.DateTimeFormat(currentLocale().dates, options));
  return styles.get(key)!.format(time);
}

export const fieldText = (metadata: Metadata | undefined, field: MetadataField): string =>
  field === 'taken' && metadata?.taken
    ? takenText(metadata.taken)
    : visibleText(metadataText(metadata, field) ?? '');
