import { dateNote } from '../../../shared/gather-wording.ts';
import type { Shot } from '../../../shared/gather.ts';
import { currentLocale } from '../../../shared/locale.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { facts, sentence } from '../../ui/text/labels.ts';
import { isBelow, visibleText } from '../../ui/text/path-parts.ts';

export function monthTitle(month: Shot['month']): string {
  if (month === '') return message('gathering.undated');
  if (month === 'music') return message('gathering.music');
  const date = new Date(`${month}-01T00:00Z`);
  if (!month.includes('-') || Number.isNaN(date.getTime())) return month;
  return date.toLocaleDateString(currentLocale().dates, { year: 'numeric', month: 'long', timeZone: 'UTC' });
}

export const placeInLibrary = (path: string, library: string): string =>
  isBelow(path, library) ? path.slice(library.length).replace(/^[\\/]/, '') : path;

/** Where it goes, and why there. */
export function shotFacts(shot: Shot, library: string): string {
  const { target, month, files, renamed, betterThan, note } = shot;
  return visibleText(
    facts(
      message('gathering.goes-to', { path: placeInLibrary(target, library) }),
      month === 'music' ? '' : sentence(dateNote(shot)),
      files > 1 ? message('gathering.with-companions', { count: files - 1 }) : '',
      note && sentence(word(note)),
      renamed && sentence(word(renamed)),
      betterThan && sentence(message('gather.better', { path: placeInLibrary(betterThan, library) })),
    ),
  );
}
