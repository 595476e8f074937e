/** Joins the files that land side by side under one name, and says where the layout puts them. */
import { basename, dirname } from 'node:path';
import type { DateOrigin } from '../../../../shared/gather.ts';
import { extensionOf, RAW_EXTENSIONS } from '../../../../shared/media.ts';
import { append } from '../../base/collections.ts';
import { isEditName } from '../../files/companions.ts';
import { connected } from '../../match/matcher.ts';
import { calendarOf, dateInName, type Dated } from '../../rules/gather/dates.ts';
import type { Fields } from '../../rules/gather/layout.ts';
import { isMedia, isWanted, keeperOf, saysOf, type Item } from './item.ts';

export interface Family {
  /** The keepers, of the library too. The one that gives the name comes first. */
  members: Item[];
  /** The sources' files that a member stands for, itself first. */
  copiesOf: (member: Item) => Item[];
}

const KIND_ORDER = ['image', 'video', 'audio'];
const leadRank = ({ name, kind }: Item): number =>
  10 * Number(isEditName(name)) +
  2 * KIND_ORDER.indexOf(kind) +
  Number(RAW_EXTENSIONS.has(extensionOf(name)));

export function familiesOf(sources: Item[]): Family[] {
  const wanted = sources.filter((item) => isMedia(item) && isWanted(item));
  const copies = Map.groupBy(
    [...wanted.filter(({ keeper }) => !keeper), ...wanted.filter(({ keeper }) => keeper)],
    keeperOf,
  );
  const keepers = new Map([...copies.keys()].map((item) => [item.file, item]));
  const owners = new Map<Item, Item[]>();
  for (const item of wanted) for (const sidecar of item.sidecars) append(owners, sidecar.item, item);
  const pair = (a: Item, b: Item): { a: number; b: number } => ({ a: keeperOf(a).file, b: keeperOf(b).file });
  const pairs = [
    ...wanted.flatMap((item) => [item, ...item.partners.filter(isWanted)].map((other) => pair(item, other))),
    ...[...owners.values()].flatMap(([first, ...others]) => others.map((other) => pair(first!, other))),
  ];
  return connected(pairs).map(({ nodes }) => ({
    members: nodes.map((file) => keepers.get(file)!).sort((a, b) => leadRank(a) - leadRank(b)),
    copiesOf: (member) => copies.get(member)!,
  }));
}

/** The first that gives one: the file's metadata, its sidecar or export, a copy, partner or version, and last a name. */
export function dateOf(item: Item, { members, copiesOf }: Family, now: number): Dated {
  const others = (): Item[] => [item, ...members].flatMap(copiesOf);
  const ways: [DateOrigin, () => (string | undefined)[]][] = [
    ['metadata', () => [item.said?.says?.taken]],
    [
      'sidecar',
      () =>
        [item, ...copiesOf(item).filter(({ hash }) => hash === item.hash)].map((one) => saysOf(one)?.taken),
    ],
    ['copy', () => [...others(), ...(item.versions ?? [])].map((other) => saysOf(other)?.taken)],
    ['name', () => others().map(({ name }) => dateInName(name, now))],
  ];
  for (const [dateFrom, dates] of ways) {
    const taken = dates().find(Boolean);
    if (taken) return { taken, dateFrom };
  }
  return { dateFrom: 'none' };
}

export const isSong = ({ kind, said }: Item): boolean =>
  kind === 'audio' && Boolean(said?.music?.artist ?? said?.music?.albumArtist ?? said?.music?.album);

export function fieldsOf(lead: Item, { copiesOf }: Family, { taken }: Dated): Fields {
  const [year, month, day] = taken ? calendarOf(taken) : [];
  const { music, camera } = lead.said ?? {};
  const albums = copiesOf(lead).flatMap((item) => saysOf(item)?.albums ?? []);
  return {
    ...{ year, month, day, camera, folder: basename(dirname(lead.path)) },
    album: music?.album ?? albums.sort()[0],
    artist: music?.albumArtist ?? music?.artist,
  };
}
