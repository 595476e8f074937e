/** What removing a copy would lose, given its keeper. Marks, reasons, reports and the plan all ask here. */
import { basename, dirname } from 'node:path';
import type { Loss, Match, Use } from '../../../shared/scan.ts';
import { isWithin, lineage } from '../base/paths.ts';
import type { Companion } from '../files/companions.ts';
import { isDiscFolder, type Album } from './albums.ts';

export interface KnownCompanion extends Companion {
  /** Missing until companions are compared. Null when nothing can equal it, or it could not be read. */
  hash?: string | null;
}

/** What is known of a file besides its content. Most files have none of it. */
export interface Ties {
  usedBy?: Use[];
  /** How many more hard links to it the scan found. */
  otherNames?: number;
  album?: Album;
  /** For an album's cover: how many tracks the album has. */
  coverOf?: number;
  /** The oldest time in its folder, if that folder's keepers should stay together. */
  folderTime?: number;
  /** Cut off, or not wholly decodable. */
  damaged?: boolean;
  /** Its sidecar from Google Takeout says that it was thrown away. */
  trashed?: boolean;
  /** It shares its blocks with a clone or a snapshot. */
  isClone?: boolean;
}

/** The space that comes back once a file has gone. */
export const freedBy = ({
  size,
  links,
  ties,
}: {
  size: number;
  links: number;
  ties?: Ties | undefined;
}): number => (links > 1 || ties?.isClone ? 0 : size);

export interface Copy {
  path: string;
  companions: KnownCompanion[];
  ties?: Ties | undefined;
  /** The words for the tags that the keeper lacks: see `ownTags`. */
  ownTags?: string | undefined;
}

export const MAY_HAVE_TAGS = 'has something that the keeper may lack';

/** The scan compares a retagged copy with the first of its group alone, and says in `reason` what it found. */
export function ownTags(
  match: Match,
  keeper: number,
  { spare, reason }: { spare?: boolean; reason?: string },
): string | undefined {
  if (match !== 'same-content') return undefined;
  return keeper !== 0 ? MAY_HAVE_TAGS : spare ? undefined : reason || MAY_HAVE_TAGS;
}

const lacks = (keeper: Copy, file: Copy, { name, role, hash }: KnownCompanion): boolean =>
  !keeper.companions.some(
    (other) =>
      other.role === role &&
      ((hash && hash === other.hash) || (name === other.name && dirname(file.path) === dirname(keeper.path))),
  );

function companionText({ name, role, hash }: KnownCompanion, keeper: Copy): string {
  if (!keeper.companions.some((other) => other.role === role))
    return `the keeper lacks its companion ${name}`;
  if (hash === undefined) return `its companion ${name} has not been compared yet`;
  return `its companion ${name} differs from the keeper's`;
}

function textOfUses(uses: Use[], noun: string, one: string, many: string): string {
  const name = basename(uses[0]!.path);
  return uses.length === 1
    ? `the ${noun} ${name} ${one} it`
    : `the ${noun}s ${name} and ${uses.length - 1} more ${many} it`;
}

/** The links that lead to this folder or one above it. */
export const folderLinks = (start: string, usesOf: (folder: string) => Use[] | undefined): Use[] =>
  [...lineage(start)].flatMap((folder) =>
    (usesOf(folder) ?? []).filter(({ app }) => app === 'link').map((use) => ({ ...use, folder })),
  );

/** What breaks when nothing is left at a path. */
export function brokenUses(usedBy: Use[] = []): Loss[] {
  const links = usedBy.filter(({ app, folder }) => app === 'link' && !folder);
  const albums = usedBy.filter(({ folder }) => folder);
  const lists = usedBy.filter(({ app }) => app !== 'link');
  const losses: Loss[] = [];
  if (links.length > 0)
    losses.push({ code: 'link', text: textOfUses(links, 'link', 'points to', 'point to'), carried: false });
  else if (albums.length > 0)
    losses.push({ code: 'link', text: textOfUses(albums, 'linked folder', 'shows', 'show'), carried: false });
  if (lists.length > 0)
    losses.push({ code: 'playlist', text: textOfUses(lists, 'playlist', 'names', 'name'), carried: false });
  return losses;
}

/** One disc may go only for a disc of another set. */
const isDiscOfOther = (folder: string, disc: string): boolean =>
  isDiscFolder(folder) && dirname(folder) !== dirname(disc);

/** A cover goes only for that of an album as long as its own, which is then most likely going too. */
function losesCover({ path, ties }: Copy, keeper: Copy): boolean {
  const [own, other] = [dirname(path), dirname(keeper.path)];
  if (!ties?.coverOf || own === other) return false;
  return keeper.ties?.coverOf !== ties.coverOf || (isDiscFolder(own) && !isDiscOfOther(other, own));
}

function leavesGap({ path, ties }: Copy, keeper: Copy): boolean {
  if (!ties?.album || dirname(path) === dirname(keeper.path)) return false;
  if (isDiscFolder(dirname(path)) && !isDiscOfOther(dirname(keeper.path), dirname(path))) return true;
  const other = keeper.ties?.album?.contents;
  return other === undefined || !ties.album.within?.includes(other);
}

/** With `keepsPath`, a link or the keeper itself will stand where the copy was. */
export function lossesOf(copy: Copy, keeper: Copy, keepsPath = false): Loss[] {
  const losses: Loss[] = [];
  if (!copy.ties && !keeper.ties && !copy.ownTags && copy.companions.length === 0) return losses;
  const lose = (code: Loss['code'], text: string): void => void losses.push({ code, text, carried: false });
  const { usedBy, otherNames, damaged } = copy.ties ?? {};
  for (const companion of keepsPath ? [] : copy.companions)
    if (lacks(keeper, copy, companion)) lose('companion', companionText(companion, keeper));
  if (keeper.ties?.damaged && !damaged) lose('intact', 'it is intact, and the copy to keep is damaged');
  if (keeper.ties?.trashed && !copy.ties?.trashed)
    lose('trashed', 'the copy to keep was thrown away in Google Photos, and this one was not');
  if (copy.ownTags) lose('tags', copy.ownTags);
  if (usedBy && !keepsPath)
    losses.push(...brokenUses(usedBy.filter(({ folder }) => !folder || !isWithin(keeper.path, folder))));
  if (!keepsPath && leavesGap(copy, keeper))
    lose('album', `the album ${basename(dirname(copy.path))} would lack this track`);
  if (!keepsPath && losesCover(copy, keeper))
    lose('album', `the album ${basename(dirname(copy.path))} would lack its cover`);
  if (otherNames) {
    const names =
      otherNames === 1
        ? 'another name, which is a hard link'
        : `${otherNames} other names, which are hard links`;
    lose('hard-links', `it has ${names}, so removing it frees nothing`);
  }
  return losses;
}

/** Whether a companion of the file would be lost with it. No mark overrides that. */
export const losesCompanion = (copy: Copy, keeper: Copy): boolean =>
  copy.companions.some((companion) => lacks(keeper, copy, companion));
