/** Works out a gathering. It only reads. */
import { statfsSync } from 'node:fs';
import type { GatherOptions } from '../../../../shared/gather.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { lineage, toNative } from '../../base/paths.ts';
import { resolveDestination } from '../../change/destination.ts';
import { chosenFfmpeg } from '../../formats/ffmpeg/chosen.ts';
import { checkLayout } from '../../rules/gather/layout.ts';
import { openFactsCache } from '../../store/cache/facts.ts';
import type { Library } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { stateOf } from '../../system/stat.ts';
import { realRoots, whileReading } from '../backup/reading.ts';
import { applyCatalogs } from './catalogs.ts';
import { describe, pairByIdentifier, tieCompanions } from './describe.ts';
import { hashWhatCollides, joinExactCopies } from './exact-copies.ts';
import { applyExports } from './exports.ts';
import { takeInventory, type Inventory } from './inventory.ts';
import { isMedia, isWanted, keeperOf } from './item.ts';
import { planLanding, type Landing, type Write } from './landing.ts';
import { openLibraryNames } from './library-names.ts';
import { familiesOf } from './shots.ts';

export interface GatherPlan extends Landing {
  options: GatherOptions;
  inventory: Inventory;
  /** The library, or the nearest folder above it that exists. */
  base: { path: string; device: bigint };
  bytesFree: number | null;
  notes: Reason[];
  /** The sources that a photo manager relies on. */
  inUse: Map<string, Reason>;
}

/** The options with real paths. Throws if a source is not there, or the library or layout will not do. */
export function resolveGathering(options: GatherOptions): GatherOptions {
  checkLayout(options.layout);
  const sources = realRoots(options.sources);
  if (sources.length === 0) throw new UserError(reason('gather.no-source'));
  return { ...options, sources, into: resolveDestination(sources, options.into) };
}

function freeBytes(folder: string): number | null {
  try {
    const { bavail, bsize, blocks } = statfsSync(toNative(folder));
    return blocks > 0 ? bavail * bsize : null;
  } catch {
    return null;
  }
}

/** An undated photo or film from a folder that somebody named. */
const losesFolderName = ({ dateFrom, keeper }: Write): boolean =>
  dateFrom === 'none' && keeper.kind !== 'audio' && !keeper.archive && keeper.tree !== keeper.source;

export function planGathering(
  library: Library,
  given: GatherOptions,
  watch: Watch,
  useCache = true,
): Promise<GatherPlan> {
  const options = resolveGathering(given);
  const { sources: roots, into, layout, match } = options;
  const path = [...lineage(into)].find((folder) => stateOf(folder))!;
  const base = { path, device: stateOf(path)!.device };
  const notes = new Set<Reason>();
  const note = (why: Reason): void => void notes.add(why);

  return whileReading(library, watch, async (reading) => {
    const inventory = await takeInventory(reading, options, useCache);
    try {
      const { table, sources } = inventory;
      const context = {
        ...reading.job,
        table,
        facts: openFactsCache(library, table, reading.writes, useCache),
      };
      const media = () => sources.filter((item) => isMedia(item) && isWanted(item));
      tieCompanions(sources.filter(({ fate }) => fate?.outcome !== 'litter'));
      tieCompanions(inventory.library);
      await describe(context, media(), note);
      pairByIdentifier(media());
      await applyExports(context, sources, note);
      const inUse = await applyCatalogs(reading.job, inventory, options.usedBy ?? [], note);
      await hashWhatCollides(reading, inventory, useCache);
      joinExactCopies(inventory);
      if (match !== 'identical') {
        const { leaveOutLesserCopies } = await import('./lesser-copies.ts');
        await leaveOutLesserCopies(context, inventory, {
          match,
          ffmpeg: chosenFfmpeg(library.dataDir),
          note,
        });
      }
      await describe(context, [...new Set(media().map(keeperOf))], note);
      const landing = planLanding(
        familiesOf(sources),
        inventory.library,
        layout,
        openLibraryNames(into, roots),
      );
      if (!layout.includes('{folder}') && landing.writes.some(losesFolderName))
        note(reason('gather.folder-names-not-kept', { field: '{folder}' }));
      return {
        ...landing,
        options,
        inventory,
        base,
        inUse,
        bytesFree: freeBytes(base.path),
        notes: [...notes],
      };
    } finally {
      await inventory.close();
    }
  });
}
