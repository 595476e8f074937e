/** How the files of a group that are not exact copies stand to each other. */
import { countOf } from '../../../shared/format.ts';
import { word } from '../../../shared/reason.ts';
import type { Group, GroupFile } from '../../../shared/scan.ts';
import { sentence } from './labels.ts';
import { visibleText } from './path-parts.ts';

export const TAKE_PLACE = 'Keep the best copy under this name and folder';

const hasBest = ({ match }: Group): boolean => match === 'similar' || match === 'same-content';

/** Files are numbered as the scan ranked them. Among exact copies none is better, so the keeper stands. */
export function bestOf(group: Group): GroupFile | undefined {
  return hasBest(group) ? group.files.toSorted((a, b) => a.id - b.id)[0] : group.files[0];
}

export function isBest(group: Group, file: GroupFile): boolean {
  return hasBest(group) && bestOf(group)?.id === file.id;
}

export function canGivePlace(group: Group, file: GroupFile): boolean {
  return hasBest(group) && !file.protected && file.id !== group.files[0]?.id;
}

/** Beside a file's size, "smaller" would seem to speak of that. */
const SHOWN_AS = new Map([
  ['smaller', 'lower resolution'],
  ['larger', 'higher resolution'],
]);

export function differencesOf({ differences = [], tagDifferences = [] }: GroupFile): string[] {
  return differences.length === 0 && tagDifferences.length > 0
    ? [countOf(tagDifferences.length, 'tag differs', 'tags differ')]
    : differences.map(word).map((text) => sentence(SHOWN_AS.get(text) ?? visibleText(text)));
}
