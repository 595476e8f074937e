/** Tells a version that someone made on purpose from a lesser copy, by the differences that the matchers name. */
import type { MessageCode } from '../../../shared/messages/message.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import type { Reason } from '../../../shared/reason.ts';

/** An edit is listed as both files see it, since the group's first file may be the edited one. */
const EDITS: ReadonlySet<string | undefined> = new Set<MessageCode>([
  'cropped',
  'shows-more',
  'watermarked',
  'with-caption-bar',
  'partly-changed',
  'part-hidden',
  'black-and-white',
  'in-one-tint',
  'in-colour',
  'other-colours',
  'other-tones',
  'brighter',
  'darker',
  'mirrored',
  'turned',
  'straightened',
  'other-perspective',
  'shorter-by',
  'longer-by',
  'part-cut-out',
  'another-sound-track',
]);

/** False for what copying does on its own: another size, format or quality, borders, lost tracks or tags, and damage. */
export const isEdit = (difference: Reason): boolean => EDITS.has(codeOf(difference));
