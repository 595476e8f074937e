/** The answer in one sentence. */
import type { FindAnswer, FoundCopy } from '../../../shared/find.ts';
import { message } from '../../../shared/messages/message.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import { isBelow, nameOf, parentFolders } from '../../ui/text/path-parts.ts';

/** The folder of a copy, from the name of the place that it lies in: "Pictures/2019". */
export function folderText(path: string, places: string[]): string {
  const own = places.filter((place) => place !== path && isBelow(path, place));
  const names = parentFolders(path, own).map((folder) => nameOf(folder));
  return names.reverse().join(path.startsWith('/') ? '/' : '\\');
}

function versionOf({ match, differences }: FoundCopy): 'related' | 'exact' | 'larger' | 'smaller' | 'other' {
  if (match === 'related') return 'related';
  if (match === 'identical') return 'exact';
  return differences.map(codeOf).find((code) => code === 'larger' || code === 'smaller') ?? 'other';
}

export function headlineOf({ matches: [best], problem, isInside, skips, places }: FindAnswer): string {
  if (best) return message(`finding.have.${versionOf(best)}`, { folder: folderText(best.path, places) });
  if (problem) return message('finding.unknown');
  if (isInside) return message('finding.only-itself');
  return message(skips > 0 ? 'finding.not-found-in-part' : 'finding.not-found');
}
