/** What must lie beside a keeper, so that nothing is lost with the sidecars and lists of its copies. */
import { extensionOf } from '../../../../shared/media.ts';
import type { Metadata } from '../../../../shared/metadata.ts';
import { holdAll } from '../../rules/losses.ts';
import { combine, isEmpty, saidAlone, saysAll, statementOf, toWrite } from '../../rules/metadata.ts';
import { isInLibrary, saysOf, type Item } from './item.ts';

export interface Beside {
  /** Sidecars that are copied as they are, each with the file that it is named after. */
  copied: { item: Item; owner: Item }[];
  /** What the keeper's XMP is given. `base` is the sidecar that it is made from, or else the library's own. */
  written?: { facts: Metadata; base: Item | undefined; origins: Item[] };
  /** The sidecars that are not copied, and for each the one that holds the same, if that is a single file. */
  spared: Map<Item, Item | undefined>;
}

type Sidecar = Item['sidecars'][number];

const isOwnXmp = ({ role, shared }: Sidecar): boolean => role === '.*.xmp' || (role === '.xmp' && !shared);
const ownXmpOf = (sidecars: Sidecar[]): Sidecar | undefined =>
  sidecars.find(({ role }) => role === '.*.xmp') ?? sidecars.find(isOwnXmp);

/** `near` are the library's files that are named after the keeper or its partners. */
export function planSidecars(keeper: Item, copies: Item[], near: Item[]): Beside {
  const offered = copies.flatMap((owner) =>
    owner.sidecars.filter(({ item }) => !item.fate).map((one) => ({ ...one, owner })),
  );
  const beside: Beside = { copied: [], spared: new Map() };
  if (offered.length === 0 && copies.every(({ listed, keeper: other }) => listed.length === 0 && !other))
    return beside;

  const there = isInLibrary(keeper) ? keeper.sidecars : [];
  const exact = offered.filter(
    ({ owner, item }) => item.facts && (owner === keeper || (owner.hash && owner.hash === keeper.hash)),
  );
  const ownXmp = ownXmpOf(there);
  // Of several, one with an edit history: facts can be added to it, but it to no other.
  const mostRest = exact.toSorted((a, b) => b.item.facts!.rest.length - a.item.facts!.rest.length);
  const base = ownXmp ? undefined : mostRest.find(isOwnXmp);
  const sharedXmps = exact.filter(
    (one) => extensionOf(one.name) === 'xmp' && !isOwnXmp(one) && one.owner === keeper,
  );
  const kept = [...there, ...(base ? [base] : []), ...sharedXmps].map(({ item }) => item);
  const told = (items: Item[]) => items.flatMap(({ name, facts }) => (facts ? [{ name, ...facts }] : []));
  const own = statementOf({
    embedded: keeper.said?.says,
    sidecars: told(kept),
    catalogs: undefined,
    usedBy: undefined,
  });

  const takesFacts = keeper.kind !== 'audio' && (!ownXmp || Boolean(ownXmp.item.facts));
  const facts = takesFacts ? saidAlone(combine([own.says, ...copies.map(saysOf)]), own).facts : {};
  const final = combine([own.says, facts]).says ?? {};
  if (!isEmpty(facts)) {
    const adds = (says: Metadata | undefined): boolean =>
      says !== undefined && !saysAll(own.says ?? {}, says);
    const origins = [
      ...copies.filter(({ said, listed }) => adds(said?.says) || listed.some(adds)),
      ...offered.map(({ item }) => item).filter((item) => item === base?.item || adds(item.facts?.says)),
    ];
    beside.written = { facts: toWrite(facts, own.says), base: (ownXmp ?? base)?.item, origins };
  }

  for (const { item, owner } of [...(base ? [base] : []), ...sharedXmps])
    if (item === beside.written?.base) beside.spared.set(item, undefined);
    else beside.copied.push({ item, owner });
  for (const { item, owner } of offered) {
    if (kept.includes(item) || beside.spared.has(item)) continue;
    const equal = item.hash ? [...near, ...kept].find(({ hash }) => hash === item.hash) : undefined;
    const holders = [{ says: final }, ...told(kept)];
    const isHeld =
      item.facts &&
      holdAll(told(kept), item.facts.rest) &&
      holders.some(({ says }) => saysAll(combine([says, final]).says ?? {}, item.facts!.says));
    if (equal || isHeld) beside.spared.set(item, equal === beside.written?.base ? undefined : equal);
    else {
      beside.copied.push({ item, owner });
      kept.push(item);
    }
  }
  return beside;
}
