/** Carries a gathering out, and then checks once more all that its verdicts rest on. */
import type { Cleanup } from '../../../../shared/clean.ts';
import type { GatherResult } from '../../../../shared/gather.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { Cancelled } from '../../base/errors.ts';
import { addFiles, amendSidecars, type Adding, type Addition } from '../../change/adding.ts';
import { allFiles, nameOf, pathOf, sizeOf, stampOf } from '../../files/file-table.ts';
import { openIdentity } from '../../files/identity/same-file.ts';
import { isArchiveName } from '../../files/sources/archive-names.ts';
import { openArchives } from '../../match/archives.ts';
import type { Origin } from '../../store/journal/origins.ts';
import type { Library } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { CHANGED, MTIME, stateOf } from '../../system/stat.ts';
import { flushFiles, whileReading, type Reading } from '../backup/reading.ts';
import { journalled } from '../journalled.ts';
import { accountFor, bytesOf, type Run } from './account.ts';
import { isAsListed, looseContents, memberContents, sidecarContents, type Task } from './contents.ts';
import { isInLibrary, keeperOf, type Item } from './item.ts';
import type { Write } from './landing.ts';
import { listSources } from './list-sources.ts';
import type { GatherPlan } from './plan.ts';

/** In the order of the table, which is that of each archive. */
function tasksOf({ inventory: { table, looseFiles } }: GatherPlan, writes: Write[]): Task[] {
  const archives = new Map(
    allFiles(table).flatMap((file) =>
      file < looseFiles && isArchiveName(nameOf(table, file)) ? [[pathOf(table, file), file]] : [],
    ),
  );
  function originOf(item: Item, isCopy: boolean): Origin {
    const file = item.archive ? archives.get(item.archive)! : item.file;
    const [path, size, mtime] = [pathOf(table, file), sizeOf(table, file), stampOf(table, file, MTIME)];
    return { path, size, mtime, hasSameBytes: isCopy && !item.archive };
  }
  return writes
    .toSorted((a, b) => (a.from ?? a.keeper).file - (b.from ?? b.keeper).file)
    .map((write) => {
      const { target, from, facts, family, keeper, origins } = write;
      const addition: Addition = {
        ...{
          target,
          family,
          from: (origins[0] ?? keeper).path,
          size: bytesOf([write]),
          isCompanion: from !== keeper,
        },
        origins: origins.map((item) => originOf(item, !facts)),
        hash: facts ? undefined : from?.hash,
      };
      return [write, addition];
    });
}

async function writeAll(
  reading: Reading,
  { inventory: { table } }: GatherPlan,
  tasks: Task[],
  adding: Adding,
): Promise<void> {
  const add = (some: Task[], contents: Parameters<typeof addFiles>[2]): Promise<void> =>
    addFiles(
      adding,
      some.map(([, addition]) => addition),
      contents,
    );
  const copies = tasks.filter(([{ facts }]) => !facts);
  const loose = copies.filter(([{ from }]) => !from!.archive);
  await add(loose, looseContents(loose, table, adding.control));

  const packed = tasks.flatMap(([{ from, facts }]) =>
    from?.archive ? [{ ...from, isBase: facts !== undefined }] : [],
  );
  const bases = new Map<string, Buffer | undefined>(
    packed.flatMap(({ path, isBase }) => (isBase ? [[path, undefined]] : [])),
  );
  if (packed.length > 0) {
    const archives = await openArchives(reading, [...new Set(packed.map(({ archive }) => archive!))], {
      match: 'identical',
    });
    const members = copies.filter(([{ from }]) => from!.archive);
    await add(members, memberContents(archives, members, table, bases)).finally(archives.close);
  }

  const results = new Map(
    copies.map(([{ from }, addition]) => [from, addition.result ?? addition.cause ?? CHANGED]),
  );
  const sidecars = tasks.filter(([{ facts, keeper, from }, addition]) => {
    if (!facts) return false;
    const isThere = [keeper, from].every((item) => !item || !isInLibrary(item) || isAsListed(table, item));
    const result = isThere ? (results.get(keeper) ?? 'done') : reason('keeper-changed-since-plan');
    if (result !== 'done') addition.result = result;
    return result === 'done';
  });
  const isAmended = ([{ from }]: Task): boolean => from !== undefined && isInLibrary(from);
  const fresh = sidecars.filter((task) => !isAmended(task));
  await add(fresh, sidecarContents(fresh, table, bases));
  amendSidecars(
    adding,
    sidecars.filter(isAmended).map(([{ facts, target, keeper }, addition]) => ({
      ...{ addition, facts: facts!, before: stateOf(target)! },
      ...{ keeper: keeper.path, keeperState: stateOf(keeper.path)! },
    })),
  );
}

function carryOut(reading: Reading, plan: GatherPlan, tasks: Task[]): Promise<Cleanup> {
  const { control, meter } = reading.job;
  return journalled(reading.library, control, 'gather', (journal, cleanup) => {
    meter.begin('copying', { files: tasks.length, bytes: bytesOf(tasks.map(([write]) => write)) });
    return writeAll(reading, plan, tasks, {
      journal,
      cleanup,
      base: plan.base,
      control,
      advance: meter.advance,
    });
  });
}

/** The library's files that the plan relies on must still be as they were read, and on the disk. */
async function checkRelied({ job }: Reading, plan: GatherPlan, setbacks: Run['setbacks']): Promise<void> {
  const { table, sources } = plan.inventory;
  const keepers = [...new Set(sources.map(keeperOf))].filter(isInLibrary);
  const amended = new Set(plan.writes.map(({ from }) => from));
  const unflushed = await flushFiles(
    openIdentity(),
    table,
    keepers.map(({ file }) => file),
    job.control,
  );
  for (const keeper of keepers) {
    const items = [keeper, ...keeper.sidecars.map(({ item }) => item).filter((item) => !amended.has(item))];
    const why = items.every((item) => isAsListed(table, item))
      ? unflushed.get(keeper.file)
      : reason('keeper-changed-since-plan');
    if (why) setbacks.set(keeper, { outcome: 'failed', reason: why });
  }
}

/** A camera may have added a photo while the preview was open. */
async function changedSources({ job }: Reading, { options, inventory }: GatherPlan): Promise<Set<string>> {
  const { table, unread } = await listSources(job, options.sources, options.exclude);
  const keyOf = (of: typeof table, file: number): string =>
    `${sizeOf(of, file)} ${stampOf(of, file, MTIME)} ${pathOf(of, file)}`;
  const known = new Set(
    allFiles(inventory.table)
      .slice(0, inventory.looseFiles)
      .map((file) => keyOf(inventory.table, file)),
  );
  const knownUnread = new Set(inventory.unread.map(({ path }) => path));
  const paths = [
    ...allFiles(table).flatMap((file) => (known.has(keyOf(table, file)) ? [] : pathOf(table, file))),
    ...unread.flatMap(({ path, outcome }) => (outcome === 'litter' || knownUnread.has(path) ? [] : path)),
  ];
  return new Set(paths.map(inventory.sourceOf));
}

/** `without` are the ids of the shots that the user has left out. After Cancel, no source is called safe. */
export function runGathering(
  library: Library,
  plan: GatherPlan,
  without: Set<number>,
  watch: Watch,
): Promise<GatherResult> {
  return whileReading(library, watch, async (reading) => {
    const tasks = tasksOf(
      plan,
      plan.writes.filter(({ family }) => !without.has(family)),
    );
    const cleanup = tasks.length > 0 ? await carryOut(reading, plan, tasks) : null;
    const stopped: Reason = cleanup?.error ?? reason('gather.interrupted');
    const run: Run = { cleanup, setbacks: new Map(), changed: new Set(), isUnchecked: true };
    for (const [write, { result, cause }] of tasks)
      if (result !== 'done')
        run.setbacks.set(write, { outcome: 'failed', reason: result ?? cause ?? stopped });
    try {
      await checkRelied(reading, plan, run.setbacks);
      Object.assign(run, { changed: await changedSources(reading, plan), isUnchecked: false });
    } catch (error) {
      if (!(error instanceof Cancelled)) throw error;
    }
    return accountFor(plan, without, run);
  });
}
