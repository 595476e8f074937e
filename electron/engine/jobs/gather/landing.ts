/** Gives each family its place and names in the library, and lists what has to be written for it. */
import { dirname, join, sep } from 'node:path';
import type { Shot } from '../../../../shared/gather.ts';
import type { Metadata } from '../../../../shared/metadata.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { append, memoize } from '../../base/collections.ts';
import { childPath } from '../../base/paths.ts';
import { isEditName } from '../../files/companions.ts';
import { calendarOf, type Dated } from '../../rules/gather/dates.ts';
import { placeBy } from '../../rules/gather/layout.ts';
import {
  legalStem,
  legalText,
  numberedSidecar,
  numberedStem,
  partnerName,
  sidecarName,
  splitName,
} from '../../rules/gather/names.ts';
import { isInLibrary, noteOn, type Item } from './item.ts';
import type { LibraryNames } from './library-names.ts';
import { dateOf, fieldsOf, isSong, type Family } from './shots.ts';
import { planSidecars, type Beside } from './sidecars.ts';

/** A file to be written into the library. */
export interface Write extends Partial<Dated> {
  target: string;
  family: number;
  /** The photo, film or song that it is, or lies beside. */
  keeper: Item;
  /** It is a copy of this file; or, with `facts`, a sidecar made from this one, if there is any. */
  from: Item | undefined;
  facts?: Metadata;
  origins: Item[];
  renamed?: Reason | undefined;
}

export interface Landing {
  writes: Write[];
  shots: Shot[];
  /** For each keeper, itself if it is copied, and then what goes beside it. */
  writesOf: Map<Item, Write[]>;
  /** For each sidecar that is not copied: the keepers that it describes, and a file that equals it. */
  spared: Map<Item, { keeper: Item; equal: Item | undefined }[]>;
}

const COVER = /^(cover|folder|front|album ?art.*)\.[^.]+$/i;

export function planLanding(
  families: Family[],
  library: Item[],
  layout: string,
  names: LibraryNames,
): Landing {
  const landing: Landing = { writes: [], shots: [], writesOf: new Map(), spared: new Map() };
  const now = Date.now();
  const byFolder = Map.groupBy(library, ({ tree }) => tree);
  const startOf = (name: string): string => name.replace(/(_\d\d|_o)?\..*/is, '');
  const byStart = memoize((folder) => Map.groupBy(byFolder.get(folder) ?? [], ({ name }) => startOf(name)));
  const albumFolders = new Map<string, string>();
  const legal = (name: string): string => legalText(name, names.isPortable);

  function add(write: Write): Write {
    landing.writes.push(write);
    append(landing.writesOf, write.keeper, write);
    return write;
  }

  /** By a date that may be its own alone, as that in a messenger's name for it. */
  function isLaidOut(item: Item): boolean {
    const alone = { members: [item], copiesOf: () => [item] };
    const { folders } = placeBy(
      layout,
      fieldsOf(item, alone, dateOf({ ...item, versions: [] }, alone, now)),
      isSong(item),
    );
    return !layout.includes('{folder}') && item.tree.endsWith(sep + join(...folders));
  }

  /** Beside the part of it that the library has, or its lesser version; and else by the layout. */
  function placeOf(family: Family, dated: Dated): { folder: string; stem: string; anchor?: Item } {
    const lead = family.members[0]!;
    const anchor = family.members.find(isInLibrary);
    const [stem] = splitName(lead.name);
    if (anchor) {
      const isLike = isEditName(anchor.name) === isEditName(lead.name);
      return {
        folder: anchor.tree,
        stem: isLike ? splitName(anchor.name)[0] : legalStem(stem, names.isPortable),
        anchor,
      };
    }
    const { folders, prefix } = placeBy(layout, fieldsOf(lead, family, dated), isSong(lead));
    const lesser = lead.betterThan && !isLaidOut(lead.betterThan) ? lead.betterThan : undefined;
    const beside = lesser?.tree ?? (COVER.test(lead.name) ? albumFolders.get(lead.tree) : undefined);
    return {
      folder: beside ?? names.folder(folders),
      stem: legalStem(beside ? stem : prefix + stem, names.isPortable),
    };
  }

  /** The names of the new members. The whole family takes the first number under which none clashes. */
  function nameMembers(
    family: Family,
    besides: Map<Item, Beside>,
    { folder, stem, anchor }: ReturnType<typeof placeOf>,
  ): Map<Item, string> {
    const fresh = family.members.filter((item) => !isInLibrary(item));
    const nameUnder = (item: Item, text: string): string =>
      legal(partnerName(item.name, family.members[0]!.name, text));
    // After a kill, a sidecar may be there before its file.
    const early = (item: Item, name: string): string[] =>
      besides
        .get(item)!
        .copied.flatMap(({ item: { hash } }) =>
          (byStart(folder).get(startOf(name)) ?? []).flatMap((there) =>
            hash && there.hash === hash ? there.name : [],
          ),
        );
    function fits(text: string): boolean {
      const wanted = fresh.map((item) => nameUnder(item, text));
      const except = fresh.flatMap((item, at) => early(item, wanted[at]!));
      return wanted.every((name) => names.isFree(folder, name)) && !names.wouldPair(folder, wanted, except);
    }
    let text = stem;
    while (!anchor && !fits(text)) text = numberedStem(stem, names.nextNumber(folder, stem));
    return new Map(
      fresh.map((item) => {
        let name = nameUnder(item, text);
        while (!names.isFree(folder, name))
          name = nameUnder(item, numberedStem(stem, names.nextNumber(folder, stem)));
        return [item, names.take(folder, name)];
      }),
    );
  }

  function landSidecars(
    keeper: Item,
    target: string,
    { copied, written, spared }: Beside,
    family: number,
    landed: Map<Item | string, Write>,
  ): void {
    const folder = dirname(target);
    const own = target.slice(childPath(folder, '').length);
    function freeName(wanted: string): string {
      for (let number = 1; ; number++)
        if (names.isFree(folder, numberedSidecar(wanted, own, number)))
          return names.take(folder, numberedSidecar(wanted, own, number));
    }
    const spare = (item: Item, equal: Item | undefined): void =>
      append(landing.spared, item, { keeper, equal });
    if (written) {
      const { base, facts, origins } = written;
      const path = base && isInLibrary(base) ? base.path : freeName(`${own}.xmp`);
      add({ target: path, family, keeper, from: base, facts, origins });
    }
    for (const { item, owner } of copied) {
      const shared = landed.get(item) ?? landed.get(`${folder} ${item.hash ?? item.path}`);
      const there =
        item.hash &&
        byStart(folder)
          .get(startOf(own))
          ?.find(({ hash }) => hash === item.hash);
      if (shared) append(landing.writesOf, keeper, shared);
      if (there || shared) {
        if (shared?.from !== item) spare(item, there || shared?.from);
        continue;
      }
      const write = add({
        target: freeName(legal(sidecarName(item.name, owner.name, own))),
        family,
        keeper,
        from: item,
        origins: [item],
      });
      landed.set(item, write).set(`${folder} ${item.hash ?? item.path}`, write);
    }
    for (const [item, equal] of spared) spare(item, equal);
  }

  function land(family: Family, id: number): void {
    const { members, copiesOf } = family;
    const lead = members[0]!;
    const near = members
      .filter(isInLibrary)
      .flatMap((item) => byStart(item.tree).get(startOf(item.name)) ?? []);
    const besides = new Map(members.map((item) => [item, planSidecars(item, copiesOf(item), near)]));
    const dated = dateOf(lead, family, now);
    const place = placeOf(family, dated);
    if (isSong(lead)) albumFolders.set(copiesOf(lead)[0]!.tree, place.folder);
    const targets = nameMembers(family, besides, place);
    const first = landing.writes.length;
    for (const [item, target] of targets) {
      const name = target.slice(childPath(place.folder, '').length);
      const ownDate = item === lead ? dated : dateOf(item, family, now);
      add({
        target,
        family: id,
        keeper: item,
        from: item,
        origins: [item],
        ...ownDate,
        renamed: whyRenamed(item, name, place.stem),
      });
    }
    const landed = new Map<Item | string, Write>();
    for (const item of members)
      landSidecars(item, targets.get(item) ?? item.path, besides.get(item)!, id, landed);

    const writes = landing.writes.slice(first);
    if (targets.size === 0) return;
    const { keeper, target, renamed } = writes[0]!;
    landing.shots.push({
      ...{
        id,
        path: keeper.path,
        kind: keeper.kind,
        target,
        renamed,
        betterThan: keeper.betterThan?.path,
        ...dated,
      },
      month: isSong(lead) ? 'music' : dated.taken ? calendarOf(dated.taken).slice(0, 2).join('-') : '',
      note: noteOn(keeper),
      files: targets.size,
      bytes: writes.reduce((sum, { from }) => sum + (from?.size ?? 0), 0),
    });
  }

  function whyRenamed(item: Item, name: string, stem: string): Reason | undefined {
    const [own] = splitName(item.name);
    if (name.endsWith(item.name)) return undefined;
    if (legalStem(own, names.isPortable) !== own) return reason('gather.renamed-for-drive');
    return reason(stem.endsWith(own) ? 'gather.renamed-for-clash' : 'gather.renamed-for-partner');
  }

  // Songs first, so that a cover finds its album. Damaged files last, so that an intact copy keeps its name.
  const turnOf = ({ members: [lead] }: Family): number => (lead!.damage ? 2 : Number(!isSong(lead!)));
  families.toSorted((a, b) => turnOf(a) - turnOf(b)).forEach((family, at) => land(family, at + 1));
  return landing;
}
