/** Finds retagged, smaller and re-saved copies, and leaves out those with which nothing is lost. */
import type { GatherOptions } from '../../../../shared/gather.ts';
import { extensionOf, RAW_EXTENSIONS } from '../../../../shared/media.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../../shared/scan.ts';
import { append } from '../../base/collections.ts';
import type { Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { scoreDamage } from '../../match/damage.ts';
import { filesOfKinds, type LookAlikes, type MatchContext, type SameContent } from '../../match/matcher.ts';
import { MATCHERS } from '../../match/matchers.ts';
import { sameContentGroup } from '../../match/same-content/same-content.ts';
import { versionLosses } from '../../rules/content-losses.ts';
import { groupsOf, scoreHoldings, type NewFile, type NewGroup } from '../../rules/grouping.ts';
import { lossesOf, type Copy } from '../../rules/losses.ts';
import { combine } from '../../rules/metadata.ts';
import { describe, findDamage } from './describe.ts';
import { memberMaker } from './exact-copies.ts';
import type { Inventory } from './inventory.ts';
import { isInLibrary, isMedia, keeperOf, saysOf, type Item } from './item.ts';

const RANKING = { keep: [], strictness: DEFAULT_SCAN_OPTIONS.strictness, qualityFirst: true };
const isRaw = ({ name }: Item): boolean => RAW_EXTENSIONS.has(extensionOf(name));

/** What sets two look-alikes apart that no comparison of their looks can see. */
function obstacleTo(copy: Item, keeper: Item): Reason | undefined {
  const [own, other] = [copy.said, keeper.said];
  if (isRaw(copy) || isRaw(keeper) || copy.partners.some((partner) => keeperOf(partner) === keeper))
    return reason('gather.kept-partner');
  const isSameShot = own?.contentId !== undefined && own.contentId === other?.contentId;
  const isHalf = copy.kind === 'image' ? own?.contentId && other?.contentId : copy.partners.length > 0;
  if (isHalf && !isSameShot) return reason('gather.kept-partner');
  return own?.music?.album && own.music.album !== other?.music?.album
    ? reason('gather.kept-for-album')
    : undefined;
}

function openJudge({ table, sources, library }: Inventory) {
  const byPath = new Map([...sources, ...library].map((item) => [item.path, item]));
  const copies = new Map<Item, Item[]>();
  for (const item of sources) if (item.keeper) append(copies, item.keeper, item);
  const withCopies = (item: Item): Item[] => [item, ...(copies.get(item) ?? []).flatMap(withCopies)];
  const toFile = memberMaker(table);

  /** With all that the copies which it stands for say and have beside them. An export's JSON can go with any copy. */
  function weighed({ path, ties }: NewFile): Copy {
    const item = byPath.get(path)!;
    const all = withCopies(item);
    const companions = all
      .flatMap(({ sidecars }) => sidecars)
      .filter(({ name, item: { fate } }) => !fate && extensionOf(name) !== 'json')
      .map(({ item: { hash, facts }, ...companion }) => ({
        ...companion,
        hash: hash ?? null,
        rest: facts?.rest,
      }));
    const { says } = combine(all.map(saysOf));
    return { path, companions, ties: { ...ties, inLibrary: false, says, noSidecar: item.kind === 'audio' } };
  }

  return {
    toFile(
      { file, media }: { file: number; media: NewFile['media'] },
      items: Map<number, Item>,
      isAlike: boolean,
    ): NewFile {
      const item = items.get(file)!;
      const { holds, notes, unread } = item.said ?? {};
      const member = toFile(item, media);
      return {
        ...member,
        ties: {
          ...member.ties,
          says: saysOf(item),
          holds,
          unread,
          damaged: item.damage !== undefined,
          ...(isAlike && { notes }),
        },
      };
    },
    /** Returns the paths of those that are left out. */
    settle({ match, files: [first, ...others] }: NewGroup): string[] {
      const keeper = byPath.get(first!.path)!;
      return others.flatMap((file) => {
        const item = byPath.get(file.path)!;
        const [copy, kept] = [weighed(file), weighed(first!)];
        const isAlike = match === 'similar';
        (item.versions ??= []).push(keeper);
        (keeper.versions ??= []).push(item);
        if (isInLibrary(item)) {
          const isVersion = versionLosses([copy.path, copy.ties!], [kept.path, kept.ties!]).length === 0;
          if (!isInLibrary(keeper) && isVersion && !obstacleTo(item, keeper)) keeper.betterThan ??= item;
          return [];
        }
        const ownTags = !isAlike && file.keep ? file.reason : undefined;
        const loss =
          (isAlike ? obstacleTo(item, keeper) : undefined) ??
          lossesOf({ ...copy, ownTags }, kept).find(({ carried }) => !carried)?.text;
        item.keptFor = loss && reason('gather.kept-besides', { name: keeper.name, reason: loss });
        if (loss) return [];
        item.keeper = keeper;
        append(copies, keeper, item);
        item.fate = isAlike
          ? {
              outcome: 'lesser-copy',
              reason: reason('gather.lesser', { name: keeper.name, reason: file.reason }),
            }
          : { outcome: 'already-there', reason: reason('gather.retagged', { name: keeper.name }) };
        return item.path;
      });
    },
  };
}

type Judge = ReturnType<typeof openJudge>;

/** A file that the best cannot stand for, such as an edit, may stand for others. So the rest is asked again. */
function settleSameContent(judge: Judge, set: SameContent, items: Map<number, Item>): void {
  for (
    let { members } = set;
    members.some(({ file }) => !isInLibrary(items.get(file)!)) && members.length > 1;
  ) {
    const files = members.map((member) => judge.toFile(member, items, false));
    const { group } = sameContentGroup({ ...set, members }, files, RANKING);
    const settled = new Set([group.files[0]!.path, ...judge.settle(group)]);
    members = members.filter((_, at) => !settled.has(files[at]!.path));
  }
}

function settleLookAlikes(judge: Judge, alike: LookAlikes, items: Map<number, Item>): void {
  const members = alike.members.map((member) => ({
    file: judge.toFile(member, items, true),
    scores: member.scores,
  }));
  const cluster = { ...alike, members };
  scoreHoldings(cluster);
  scoreDamage(cluster, (at) => members[at]!.file.ties?.damaged);
  for (;;) {
    const groups = groupsOf(cluster, RANKING).filter(({ match }) => match === 'similar');
    if (groups.length === 0) return;
    const settled = new Set(groups.flatMap((group) => [group.files[0]!.path, ...judge.settle(group)]));
    const isOpen = (index: number): boolean => !settled.has(members[index]!.file.path);
    cluster.links = cluster.links.filter(({ a, b }) => isOpen(a) && isOpen(b));
  }
}

export async function leaveOutLesserCopies(
  context: MatchContext,
  inventory: Inventory,
  {
    match,
    ffmpeg,
    note,
  }: Pick<GatherOptions, 'match'> & { ffmpeg: Ffmpeg | undefined; note: (why: Reason) => void },
): Promise<void> {
  const { table, sources, library } = inventory;
  const judge = openJudge(inventory);
  for (const matcher of MATCHERS) {
    if (matcher.level === 'similar' && match !== 'similar') continue;
    const isOpen = (item: Item): boolean => isMedia(item) && !item.fate && matcher.kinds.includes(item.kind);
    const fresh = sources.filter(isOpen);
    if (fresh.length === 0) continue;
    if (matcher.needsFfmpeg && !ffmpeg) {
      if (matcher.level === 'similar') note(reason('gather.without-ffmpeg'));
      continue;
    }
    const items = new Map([...fresh, ...library.filter(isOpen)].map((item) => [item.file, item]));
    const itemsOf = ({ members }: SameContent | LookAlikes): Item[] =>
      members.map(({ file }) => items.get(file)!);
    const sets: (SameContent | LookAlikes)[] = [];
    for await (const found of matcher.find(
      context,
      filesOfKinds(table, [...items.keys()], matcher.kinds),
      ffmpeg,
    ))
      if (!itemsOf(found).every(isInLibrary)) sets.push(found);
    await describe(context, sets.flatMap(itemsOf), note);
    await findDamage(context, sets.flatMap(itemsOf).filter(isInLibrary));
    // Retagged copies were read in full to be found. They differ in this only if the cache answered for one that has rotted since.
    const doubtful = sets
      .map(itemsOf)
      .filter((set) => matcher.level === 'similar' || set.some(({ damage }) => damage));
    await findDamage(
      context,
      doubtful.flat().filter((item) => !isInLibrary(item)),
    );
    for (const found of sets)
      if ('links' in found) settleLookAlikes(judge, found, items);
      else settleSameContent(judge, found, items);
  }
}
