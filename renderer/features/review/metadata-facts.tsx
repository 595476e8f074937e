import { Album, CalendarDays, MapPin, Quote, Star, Tag, Users, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { METADATA_LABELS, type MetadataField } from '../../../shared/metadata-wording.ts';
import type { Metadata } from '../../../shared/metadata.ts';
import { fieldText } from '../../ui/text/metadata.ts';
import './metadata-facts.css';

const ICONS: Record<MetadataField, LucideIcon> = {
  taken: CalendarDays,
  place: MapPin,
  rating: Star,
  caption: Quote,
  keywords: Tag,
  people: Users,
  albums: Album,
};

/** With `beyond`, only what differs from that. */
export function MetadataFacts({
  metadata,
  beyond,
}: {
  metadata: Metadata | undefined;
  beyond?: Metadata | undefined;
}): ReactNode {
  const fields = (Object.keys(ICONS) as MetadataField[]).filter(
    (field) => fieldText(metadata, field) !== '' && fieldText(metadata, field) !== fieldText(beyond, field),
  );
  if (fields.length === 0) return null;
  return (
    <ul className="metadata-facts small-text">
      {fields.map((field) => {
        const Icon = ICONS[field];
        return (
          <li key={field} title={message(METADATA_LABELS[field])}>
            <Icon size={13} role="img" aria-label={message(METADATA_LABELS[field])} />{' '}
            {fieldText(metadata, field)}
          </li>
        );
      })}
    </ul>
  );
}
