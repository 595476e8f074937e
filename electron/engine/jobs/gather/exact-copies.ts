/** Hashes what shares a size, and gives each set of equal files one keeper: the library's, if it has one. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import { sharing } from '../../base/collections.ts';
import type { FileTable } from '../../files/file-table.ts';
import { digestOf } from '../../files/hash-table.ts';
import { fileMaker } from '../../match/context.ts';
import type { NewFile } from '../../rules/grouping.ts';
import { keeperRanking } from '../../rules/keeper.ts';
import { SMALL_FILE } from '../../system/read.ts';
import { fullHashOf, learnHashes, openHashing, type Reading } from '../backup/reading.ts';
import type { Inventory } from './inventory.ts';
import { filesOf, isInLibrary, isMedia, type Item } from './item.ts';

/** Companions are the items' own business, so the table's are hidden. */
export function memberMaker(table: FileTable): (item: Item, media?: NewFile['media']) => NewFile {
  const toFile = fileMaker({ ...table, hinted: new Map() }, () => false);
  return (item, media = { kind: item.kind, format: null }) => ({
    ...toFile(item.file, media, reason('same-content')),
    ties: { inLibrary: isInLibrary(item) },
  });
}

export async function hashWhatCollides(
  reading: Reading,
  { table, sources, library }: Inventory,
  useCache: boolean,
): Promise<void> {
  const failures = new Map<string, Reason>();
  const hashing = openHashing(reading, table, useCache, (path, why) => void failures.set(path, why));
  const setsBy = (items: Item[], keyOf: (item: Item) => unknown): Item[][] =>
    sharing(items, keyOf).filter((set) => !set.every(isInLibrary));
  const loose = (sets: Item[][]): Item[] =>
    sets.flat().filter(({ archive, path }) => !archive && !failures.has(path));

  const sameSize = setsBy([...sources.filter(({ fate }) => !fate), ...library], ({ size }) => size);
  // A source may be deleted on the word of the library's file, so that is read whatever the cache says.
  await hashing.cache?.load(
    [filesOf(loose(sameSize).filter((item) => !isInLibrary(item)))],
    reading.job.control,
  );
  const hasEnds = (set: Item[]): boolean => set[0]!.size > SMALL_FILE && !set.some(({ archive }) => archive);
  const large = loose(sameSize.filter(hasEnds));
  await learnHashes(hashing, filesOf(large), 'partial');
  const sameEnds = setsBy(large, ({ file, size }) => `${size} ${digestOf(hashing.hashes.partial, file)}`);
  const wanted = loose([...sameEnds, ...sameSize.filter((set) => !hasEnds(set))]);
  await learnHashes(hashing, filesOf(wanted), 'full');
  for (const item of wanted) item.hash = fullHashOf(hashing, item.file);
  for (const item of sameSize.flat()) {
    const why = failures.get(item.path);
    if (why) item.fate = { outcome: 'failed', reason: why };
  }
}

const CAMERA_NAME = /^[a-z_]{0,5}[-_]?\d[\d_ -]{3,}(wa\d+)?\./i;
const COPY_NAME = /\b(copy|kopie|copie|copia|cópia)\b|\(\d+\)\.[^.]*$/i;

/** The keeper gives its name and folder. A name that its partners share comes first, then one that a person gave it. */
const fitnessOf = ({ partners, name }: Item): number =>
  4 * Number(partners.length > 0) + 2 * Number(!COPY_NAME.test(name)) + Number(!CAMERA_NAME.test(name));

/** Sidecars are left to their owners. */
export function joinExactCopies({ table, sources, library, doubtful }: Inventory): void {
  const sidecars = new Set(sources.flatMap((item) => item.sidecars.map((sidecar) => sidecar.item)));
  const items = [...library, ...sources].filter(
    (item) => item.hash && !item.fate && !item.lists && !sidecars.has(item),
  );
  const toFile = memberMaker(table);
  const rank = keeperRanking([]);
  for (const set of sharing(items, ({ hash }) => hash)) {
    const choices = [
      set.filter((item) => isInLibrary(item) && !doubtful.has(item)),
      set.filter(isInLibrary),
      set.filter((item) => isMedia(item) && !item.archive),
      set.filter(isMedia),
    ].find((some) => some.length > 0);
    if (!choices) continue;
    const fitness = choices.reduce((most, item) => Math.max(most, fitnessOf(item)), 0);
    const fittest = choices.filter((item) => fitnessOf(item) === fitness);
    const keeper = rank(fittest.map((item) => ({ ...toFile(item), item }))).ranked[0]!.item;
    const why = isInLibrary(keeper)
      ? reason('gather.in-library')
      : reason('gather.copy-of', { name: keeper.name });
    for (const item of set)
      if (item !== keeper && !isInLibrary(item))
        Object.assign(item, { keeper, fate: { outcome: 'already-there', reason: why } });
  }
}
