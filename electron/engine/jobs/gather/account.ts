/** Says what becomes, or became, of every file of the sources, and whether each source can go. */
import type { Cleanup } from '../../../../shared/clean.ts';
import {
  isLeft,
  type GatheredFile,
  type GatherOutcome,
  type GatherResult,
  type GatherSummary,
  type SourceVerdict,
} from '../../../../shared/gather.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { append } from '../../base/collections.ts';
import { byPath, isWithin } from '../../base/paths.ts';
import { isTellingName } from '../../files/companions.ts';
import { referrerOf } from '../../files/names.ts';
import { saidAlone } from '../../rules/metadata.ts';
import { isInLibrary, isMedia, keeperOf, noteOn, type Fate, type Item } from './item.ts';
import type { Write } from './landing.ts';
import type { GatherPlan } from './plan.ts';

/** What carrying a plan out has shown. */
export interface Run {
  /** Of writes that were not made, and of the library's files that can no longer be relied on. */
  setbacks: Map<Write | Item, Fate>;
  /** Sources that are not as the plan saw them. */
  changed: Set<string>;
  /** It was stopped before those two were known. */
  isUnchecked: boolean;
  cleanup: Cleanup | null;
}

/** An XMP sidecar that Twinsift writes takes about this much. */
const SIDECAR_BYTES = 4096;

export const bytesOf = (writes: Write[]): number =>
  writes.reduce((sum, { from, facts }) => sum + (facts ? SIDECAR_BYTES : from!.size), 0);

type Account = Fate & Partial<GatheredFile> & { needs?: (Write | Item)[] };

const contradicts = ({ facts }: Item, { said }: Item): boolean =>
  saidAlone({ says: facts?.says }, { says: said?.says }).conflicts.length > 0;

function accountant({ inventory, writes, writesOf, spared }: GatherPlan): (item: Item) => Account {
  const copyOf = new Map(writes.flatMap((write) => (write.facts ? [] : [[write.from, write] as const])));
  const owners = new Map<Item, Item[]>();
  for (const item of inventory.sources)
    for (const sidecar of item.sidecars) append(owners, sidecar.item, item);
  const targetOf = (item: Item): string | undefined =>
    isInLibrary(item) ? item.path : copyOf.get(item)?.target;
  const needsOf = (keeper: Item): (Write | Item)[] => [keeper, ...(writesOf.get(keeper) ?? [])];
  const factsAt = (keeper: Item): string | undefined =>
    writesOf.get(keeper)?.find(({ facts }) => facts)?.target ??
    (isInLibrary(keeper) ? keeper.sidecars.find(({ item }) => item.facts)?.item.path : undefined) ??
    targetOf(keeper);
  const merged = (keepers: Item[]): Account => ({
    ...{ outcome: 'merged', reason: reason('gather.merged'), needs: keepers.flatMap(needsOf) },
    target: keepers.length > 0 ? factsAt(keepers[0]!) : null,
  });

  return (item) => {
    const write = copyOf.get(item);
    if (write) {
      const { target, taken, dateFrom, renamed, keeper } = write;
      const better = item.betterThan && reason('gather.better', { path: item.betterThan.path });
      const why =
        keeper === item
          ? (better ?? noteOn(item) ?? reason('gather.new'))
          : reason(contradicts(item, keeper) ? 'gather.contradicts' : 'gather.goes-with', {
              name: keeper.name,
            });
      return {
        outcome: 'copied',
        reason: why,
        target,
        taken,
        dateFrom,
        renamed,
        betterThan: item.betterThan?.path,
        needs: [write],
      };
    }
    if (item.keeper) {
      const keeper = keeperOf(item);
      // The file that it equals may have given way to a better one.
      const { fate } = [...chainOf(item)].find((one) => one.fate?.outcome === 'lesser-copy') ?? item;
      const isExact = item.hash !== undefined && item.hash === keeper.hash;
      return {
        ...fate!,
        target: targetOf(keeper),
        needs: isExact
          ? needsOf(keeper).filter((need) => need === keeper || need === copyOf.get(keeper))
          : needsOf(keeper),
      };
    }
    if (item.fate) return item.fate;
    const lost = (owners.get(item) ?? item.lists ?? []).find(({ fate }) => fate && isLeft(fate.outcome));
    if (lost) return { outcome: 'not-media', reason: reason('gather.owner-left', { name: lost.name }) };
    const uses = spared.get(item);
    if (uses) {
      const account = merged(uses.map(({ keeper }) => keeper));
      const [{ equal }] = uses as [(typeof uses)[number]];
      return equal
        ? {
            ...account,
            outcome: 'already-there',
            reason: reason('gather.in-library'),
            target: targetOf(equal),
          }
        : account;
    }
    if (item.lists) {
      const keepers = new Set(item.lists.filter(({ fate, keeper }) => !fate || keeper).map(keeperOf));
      return { ...merged([...keepers]), ...(item.unkept && { reason: item.unkept }) };
    }
    if (referrerOf(item.name) === 'picasa') return { outcome: 'not-media', reason: reason('gather.picasa') };
    const owner = owners.get(item)?.[0];
    if (owner?.fate?.outcome === 'trashed') return owner.fate;
    const isOrphan = !isMedia(item) && /\.(xmp|aae)$|\.\w{3,4}(\.[a-z-]*)?(\(\d+\))?\.json$/i.test(item.name);
    return { outcome: 'not-media', reason: reason(isOrphan ? 'gather.orphan' : 'gather.not-media') };
  };
}

function* chainOf(item: Item): Generator<Item> {
  for (let at: Item | undefined = item; at; at = at.keeper) yield at;
}

function summaryOf(files: GatheredFile[], writes: Write[], bytesFree: number | null): GatherSummary {
  const count = (test: (file: GatheredFile) => unknown): number => files.filter(test).length;
  const of = (wanted: GatherOutcome): number => count(({ outcome }) => outcome === wanted);
  return {
    ...{
      files: files.length,
      copied: of('copied'),
      alreadyThere: of('already-there'),
      lesserCopies: of('lesser-copy'),
    },
    ...{
      merged: of('merged'),
      litter: of('litter'),
      trashed: of('trashed'),
      notMedia: of('not-media'),
      failed: of('failed'),
    },
    sidecars: writes.filter(({ facts }) => facts).length,
    undated: count(({ dateFrom }) => dateFrom === 'none'),
    renamed: count(({ renamed }) => renamed),
    betterVersions: count(({ betterThan }) => betterThan),
    bytesNeeded: bytesOf(writes),
    bytesFree,
  };
}

/** Without `run`, as it will be. `without` are the families that the user has left out. */
export function accountFor(plan: GatherPlan, without: Set<number>, run?: Run): GatherResult {
  const { options, inventory, notes, bytesFree } = plan;
  const accountOf = accountant(plan);
  const leftOut: Fate = { outcome: 'not-media', reason: reason('gather.left-out') };
  const setbackTo = (need: Write | Item): Fate | undefined =>
    'family' in need && without.has(need.family) ? leftOut : run?.setbacks.get(need);
  const doubts = new Map<string, Reason>(
    [...(run?.changed ?? [])].map((source) => [source, reason('gather.source-changed')]),
  );
  for (const [source, why] of plan.inUse) doubts.set(source, why);
  if (run?.isUnchecked)
    for (const source of options.sources) doubts.set(source, reason('gather.interrupted'));
  const waiting = new Set<string>();

  const files = inventory.sources.map((item): GatheredFile => {
    const { path, size, archive, source = '' } = item;
    const { needs = [], ...account } = accountOf(item);
    const setback = needs.map(setbackTo).find(Boolean);
    if (setback) return { path, source, archive, size, target: null, ...setback };
    for (const need of needs)
      if ('family' in need) waiting.add(source);
      else if (inventory.doubtful.has(need)) doubts.set(source, reason('gather.may-be-same-files'));
    return { path, source, archive, size, ...account, target: account.target ?? null };
  });
  for (const file of inventory.unread)
    files.push({ ...file, source: inventory.sourceOf(file.path), target: null });

  const sources = options.sources.map((path): SourceVerdict => {
    // Deleting a source deletes those inside it.
    const inner = new Set(options.sources.filter((other) => isWithin(other, path)));
    const own = files.filter(({ source }) => inner.has(source));
    const count = (test: (outcome: GatherOutcome) => boolean): number =>
      own.filter(({ outcome }) => test(outcome)).length;
    const left = count(isLeft);
    // An empty folder may be the place of a drive that is not plugged in.
    const doubt =
      own.length === 0
        ? reason('gather.source-empty')
        : [...inner].map((source) => doubts.get(source)).find(Boolean);
    const safeAfterwards = left === 0 && !doubt;
    return {
      ...{ path, left, doubt, safeAfterwards, files: own.length },
      safeToDelete:
        safeAfterwards && (run !== undefined || ![...inner].some((source) => waiting.has(source))),
      lesserCopies: count((outcome) => outcome === 'lesser-copy'),
      trashed: own.filter((file) => file.outcome === 'trashed' && !isTellingName(file.path)).length,
      failed: count((outcome) => outcome === 'failed'),
    };
  });
  const writes = plan.writes.filter((write) => !setbackTo(write));
  return {
    options,
    dryRun: !run,
    summary: summaryOf(files, writes, bytesFree),
    sources,
    files: files.sort(byPath),
    notes,
    cleanup: run?.cleanup ?? null,
  };
}
