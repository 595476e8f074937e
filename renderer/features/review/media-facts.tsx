import { Fragment, type ReactNode } from 'react';
import type { MediaInfo } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { encodingText } from '../../ui/text/encoding.ts';
import { sentence } from '../../ui/text/labels.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import './media-facts.css';

/** The tags and encoding of a recording. */
export function MediaFacts({ media }: { media: MediaInfo }): ReactNode {
  const rows = Object.entries({ ...media.tags, [message('fact.encoding')]: encodingText(media) }).filter(
    ([, value]) => value !== '',
  );
  if (rows.length === 0) return null;
  return (
    <dl className="media-facts small-text">
      {rows.map(([name, value]) => (
        <Fragment key={name}>
          <dt className="muted">{sentence(name)}</dt>
          <dd>{visibleText(value)}</dd>
        </Fragment>
      ))}
    </dl>
  );
}
