/** What removing a copy would lose, given its keeper. Marks, reasons, reports and the plan all ask here. */
import { basename, dirname } from 'node:path';
import { PHOTO_MANAGERS } from '../../../shared/metadata.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Loss, Match, Use } from '../../../shared/scan.ts';
import { isWithin, lineage } from '../base/paths.ts';
import type { Companion } from '../files/companions.ts';
import { isDiscFolder, type Album } from './albums.ts';
import { holdingLosses, metadataLosses, versionLosses, type Content } from './content-losses.ts';

export interface KnownCompanion extends Companion {
  /** Missing until companions are compared. Null when nothing can equal it, or it could not be read. */
  hash?: string | null;
  /** Of a sidecar whose facts are in its owner's `says`: the digests of what else it holds. */
  rest?: string[];
  /** Such a sidecar that says nothing beyond the file itself. */
  isIdle?: boolean;
}

/** What is known of a file besides its headers. */
export interface Ties extends Content {
  inLibrary?: boolean;
  /** The archive that holds it. Such a file is never marked, and never the keeper of a loose one. */
  archive?: string;
  usedBy?: Use[];
  /** How many more hard links to it the scan found. */
  otherNames?: number;
  album?: Album;
  /** For an album's cover: how many tracks the album has. */
  coverOf?: number;
  /** The oldest time in its folder, if that folder's keepers should stay together. */
  folderTime?: number;
  /** Unless it is an exact copy: a hash of what it holds, by which decisions follow it. */
  content?: string | undefined;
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

export type KnownLoss = Loss & { text: Reason };

export interface Copy {
  path: string;
  companions: KnownCompanion[];
  ties?: Ties | undefined;
  /** The tags that the keeper lacks: see `ownTags`. */
  ownTags?: Reason | undefined;
}

export const MAY_HAVE_TAGS = reason('may-have-own-tags');

/** The scan compares a retagged copy with the first of its group alone, and says in `reason` what it found. */
export function ownTags(
  match: Match,
  keeper: number,
  file: { spare?: boolean; reason?: Reason | undefined },
): Reason | undefined {
  if (match !== 'same-content') return undefined;
  return keeper !== 0 ? MAY_HAVE_TAGS : file.spare ? undefined : file.reason || MAY_HAVE_TAGS;
}

/** Whether these sidecars hold all of `rest`. */
export const holdAll = (sidecars: { rest?: string[] }[], rest: string[]): boolean =>
  rest.every((digest) => sidecars.some((sidecar) => sidecar.rest?.includes(digest)));

const lacks = (keeper: Copy, file: Copy, { name, role, hash, rest }: KnownCompanion): boolean =>
  !(rest && holdAll(keeper.companions, rest)) &&
  !keeper.companions.some(
    (other) =>
      other.role === role &&
      ((hash && hash === other.hash) || (name === other.name && dirname(file.path) === dirname(keeper.path))),
  );

function companionLoss({ name, role, hash }: KnownCompanion, keeper: Copy): Reason {
  if (!keeper.companions.some((other) => other.role === role))
    return reason('keeper-lacks-companion', { name });
  return reason(hash === undefined ? 'companion-not-compared' : 'companion-differs', { name });
}

const loss = (code: Loss['code'], text: Reason): KnownLoss => ({ code, text, carried: false });

/** The links that lead to this folder or one above it. */
export const folderLinks = (start: string, usesOf: (folder: string) => Use[] | undefined): Use[] =>
  [...lineage(start)].flatMap((folder) =>
    (usesOf(folder) ?? []).filter(({ app }) => app === 'link').map((use) => ({ ...use, folder })),
  );

/** Reasons that hold at once, as one. Undefined for none. */
export const allOf = (reasons: Reason[]): Reason | undefined =>
  reasons.length === 0
    ? undefined
    : reasons.reduce((all, next) => reason('and-also', { reasons: [all], reason: next }));

export const MANAGER_NAMES = { lightroom: 'Lightroom', digikam: 'digiKam', darktable: 'darktable' };

/** What breaks when nothing is left at a path. */
export function brokenUses(usedBy: Use[] = []): KnownLoss[] {
  const losses: KnownLoss[] = [];
  const lose = (code: Loss['code'], uses: Use[], text: (name: string, more: number) => Reason): void => {
    if (uses.length > 0) losses.push(loss(code, text(basename(uses[0]!.path), uses.length - 1)));
  };
  const of = (kind: Use['app']): Use[] => usedBy.filter(({ app }) => app === kind);
  const links = of('link').filter(({ folder }) => !folder);
  if (links.length > 0) lose('link', links, (name, more) => reason('used-by-link', { name, more }));
  else lose('link', of('link'), (name, more) => reason('used-by-linked-folder', { name, more }));
  lose('playlist', of('playlist'), (name, more) => reason('used-by-playlist', { name, more }));
  lose('project', [...of('project'), ...of('page')], (name, more) =>
    reason('used-by-project', { name, more }),
  );
  for (const app of PHOTO_MANAGERS)
    lose('catalog', of(app), (name) => reason('used-by-catalog', { app: MANAGER_NAMES[app], name }));
  lose('album', of('album'), () => reason('used-by-album', { name: of('album')[0]!.says ?? '' }));
  lose('sidecar', of('picasa'), (name) => reason('used-by-picasa', { name }));
  lose('sidecar', of('sidecars'), (name) => reason('used-by-sidecar-folder', { name }));
  lose('artwork', of('film'), (name) => reason('used-by-film', { name }));
  return losses;
}

/** Whether the keeper does for a referrer what the copy did: it is in the linked folder, or an album of that name. */
const standsIn = (keeper: Copy, { app, folder, says }: Use): boolean =>
  folder
    ? isWithin(keeper.path, folder)
    : says !== undefined &&
      ((app === 'album' && keeper.ties?.says?.albums?.includes(says)) ||
        (keeper.ties?.usedBy ?? []).some((use) => use.app === app && use.says === says));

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

/** No mark overrides that. */
export const leavesLibrary = (copy: Copy, keeper: Copy): boolean =>
  copy.ties?.inLibrary === true && !keeper.ties?.inLibrary;

/** With `keepsPath`, a link or the keeper itself will stand where the copy was. */
export function lossesOf(copy: Copy, keeper: Copy, keepsPath = false): KnownLoss[] {
  const isPlain = !copy.ties && !keeper.ties && !copy.ownTags && copy.companions.length === 0;
  return isPlain ? [] : listLosses(copy, keeper, keepsPath);
}

function listLosses(copy: Copy, keeper: Copy, keepsPath: boolean): KnownLoss[] {
  const losses: KnownLoss[] = [];
  const lose = (code: Loss['code'], text: Reason): void => void losses.push(loss(code, text));
  const { usedBy, otherNames, damaged } = copy.ties ?? {};
  for (const companion of keepsPath ? [] : copy.companions)
    if (lacks(keeper, copy, companion)) lose('companion', companionLoss(companion, keeper));
  if (keeper.ties?.damaged && !damaged) lose('intact', reason('keeper-damaged'));
  if (keeper.ties?.trashed && !copy.ties?.trashed) lose('trashed', reason('keeper-thrown-away'));
  if (copy.ownTags) lose('tags', copy.ownTags);
  const [own, kept] = [copy.ties ?? {}, keeper.ties ?? {}];
  if (!keepsPath && leavesLibrary(copy, keeper)) lose('library', reason('keeper-outside-library'));
  losses.push(...versionLosses([copy.path, own], [keeper.path, kept]), ...holdingLosses(own, kept));
  const broken = keepsPath ? [] : (usedBy ?? []).filter((use) => !standsIn(keeper, use));
  const album = broken.find(({ app }) => app === 'album')?.says;
  losses.push(...metadataLosses(own, kept, [album]));
  // An export's album is one of the file's facts, and the keeper's sidecar can hold it.
  const isCarried = album !== undefined && own.says?.albums?.includes(album) === true && !kept.noSidecar;
  for (const one of brokenUses(broken)) losses.push({ ...one, carried: isCarried && one.code === 'album' });
  if (!keepsPath && leavesGap(copy, keeper))
    lose('album', reason('album-would-lack-track', { name: basename(dirname(copy.path)) }));
  if (!keepsPath && losesCover(copy, keeper))
    lose('album', reason('album-would-lack-cover', { name: basename(dirname(copy.path)) }));
  if (otherNames) lose('hard-links', reason('hard-links-remain', { count: otherNames }));
  return losses;
}

/** Whether a companion of the file would be lost with it. No mark overrides that. */
export const losesCompanion = (copy: Copy, keeper: Copy): boolean =>
  copy.companions.some((companion) => lacks(keeper, copy, companion));
