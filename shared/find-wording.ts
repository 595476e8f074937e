/** What the reports and the window both say of a copy that was found. */
import type { FoundCopy } from './find.ts';
import { formatBytes, formatDuration } from './format.ts';
import type { MediaInfo } from './media.ts';
import { message } from './messages/message.ts';
import { word } from './messages/word.ts';
import { reason } from './reason.ts';

export function howItDiffers({ match, differences, media }: FoundCopy): string {
  if (match === 'identical') return message('find.identical');
  if (match === 'same-content') return word(reason('find.same-content', { reasons: differences }));
  if (differences.length > 0) return word(reason('several', { reasons: differences }));
  return message(media.kind === 'audio' ? 'sounds-the-same' : 'looks-the-same');
}

export function measuresOf({ size, media }: { size?: number; media?: MediaInfo }): string {
  const { width, height, duration } = media ?? {};
  return [
    width && height && message('find.pixels', { width: String(width), height: String(height) }),
    duration && formatDuration(duration),
    size !== undefined && formatBytes(size),
  ]
    .filter(Boolean)
    .join(' · ');
}
