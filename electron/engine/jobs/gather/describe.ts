/** Ties files to their partners and sidecars, across the parts of an export, and gives them what they say. */
import { basename, dirname } from 'node:path';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { companionsAmong, isEditName, isTellingName } from '../../files/companions.ts';
import { wholeFileFacts } from '../../match/damage.ts';
import type { MatchContext } from '../../match/matcher.ts';
import { embeddedFacts, sidecarFacts } from '../../match/metadata.ts';
import { exportName } from './inventory.ts';
import { filesOf, isInLibrary, isMedia, type Item } from './item.ts';
import { readFacts } from './read-facts.ts';

/** The export that a file came with, as far as names tell. */
export const exportOf = ({ archive, source = '' }: Item): string =>
  `${dirname(archive ?? source)}/${exportName(basename(archive ?? source))}`;

/** Two exports can have different files of one name in one folder. */
function nearest(owner: Item, namesakes: number, candidates: Item[]): Item | undefined {
  const only = (items: Item[]): Item | undefined => (items.length === 1 ? items[0] : undefined);
  return (
    candidates.find(({ path }) => dirname(path) === dirname(owner.path)) ??
    only(candidates.filter((one) => exportOf(one) === exportOf(owner))) ??
    (namesakes === 1 ? candidates[0] : undefined)
  );
}

export function tieCompanions(items: Item[]): void {
  for (const folder of Map.groupBy(items, ({ tree }) => tree).values()) {
    const byName = Map.groupBy(folder, ({ name }) => name);
    for (const [name, companions] of companionsAmong([...byName.keys()])) {
      const owners = byName.get(name)!;
      for (const owner of owners)
        for (const companion of companions) {
          const item = nearest(owner, owners.length, byName.get(companion.name)!);
          if (item && isMedia(item)) owner.partners.push(item);
          else if (item) owner.sidecars.push({ ...companion, item });
        }
    }
  }
}

/** Of these media files and their sidecars. `note` hears of each sidecar of a source that cannot be read. */
export async function describe(
  context: MatchContext,
  media: Item[],
  note: (why: Reason) => void,
): Promise<void> {
  const unknown = media.filter(({ said }) => !said);
  const embedded = await readFacts(context, filesOf(unknown), {
    ...embeddedFacts(context.pool),
    stage: 'read-dates',
  });
  for (const item of unknown) {
    const read = embedded(item.file);
    item.said = 'info' in read ? read.info : { unread: read.problem };
  }
  const all = new Set(unknown.flatMap(({ sidecars }) => sidecars.map(({ item }) => item)));
  const sidecars = [...all].filter(
    ({ name, facts, fate }) => isTellingName(name) && facts === undefined && !fate,
  );
  const told = await readFacts(context, filesOf(sidecars), sidecarFacts(context.pool));
  for (const item of sidecars) {
    const read = told(item.file);
    item.facts = 'info' in read ? read.info : null;
    if ('problem' in read && !isInLibrary(item))
      note(reason('gather.sidecar-unread', { path: item.path, reason: read.problem }));
  }
}

/** A file that cannot be read counts as damaged. A source may be deleted on the word of the library's file, so that is read whatever the cache says. */
export async function findDamage(context: MatchContext, items: Item[]): Promise<void> {
  const facts = { ...wholeFileFacts(context.pool), stage: 'rank-pictures' as const };
  for (const [inLibrary, some] of Map.groupBy(items, isInLibrary)) {
    const read = await readFacts(
      context,
      filesOf(some),
      inLibrary ? { ...facts, isStale: () => true } : facts,
    );
    for (const item of some) {
      const found = read(item.file);
      item.damage = 'info' in found ? (found.info.damage ?? undefined) : found.problem;
    }
  }
}

/** Equal names do not prove a Live Photo. Where both halves have Apple's identifier, it decides. */
export function pairByIdentifier(media: Item[]): void {
  const idOf = ({ said }: Item): string | undefined => said?.contentId;
  const byId = Map.groupBy(media.filter(idOf), idOf);
  const halvesOf = (item: Item): Item[] =>
    (byId.get(idOf(item)) ?? []).filter(({ kind }) => kind !== item.kind);
  const stemOf = ({ name }: Item): string => name.replace(/\.[^.]*$/, '');
  function isHalf(item: Item, other: Item): boolean {
    if (item.kind === other.kind || item.kind === 'audio' || other.kind === 'audio') return true;
    if (isEditName(item.name) !== isEditName(other.name)) return true;
    if (idOf(item) && idOf(other)) return idOf(item) === idOf(other);
    if (halvesOf(item).length + halvesOf(other).length > 0) return false;
    // Without identifiers, Takeout's `IMG_1.MP4` goes with `IMG_1(1).HEIC` only if it has no other still.
    const isNumberedApart = stemOf(item).endsWith(')') !== stemOf(other).endsWith(')');
    return !isNumberedApart || (item.partners.includes(other) && other.partners.includes(item));
  }
  const paired = media.map((item) => [
    ...new Set([...item.partners.filter((other) => isHalf(item, other)), ...halvesOf(item)]),
  ]);
  media.forEach((item, at) => (item.partners = paired[at]!));
}
