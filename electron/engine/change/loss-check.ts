/** What a removal would lose or break, seen on the disk: a report may be old, or say nothing of it. */
import { basename, dirname } from 'node:path';
import type { MarkedFile, PlanWarning } from '../../../shared/clean.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { isFileUse, type Loss } from '../../../shared/scan.ts';
import { memoize } from '../base/collections.ts';
import type { Control } from '../base/control.ts';
import { UserError } from '../base/errors.ts';
import { isTrashed } from '../files/passed-over.ts';
import { isBroken, LARGEST_SCANNED_WHOLE } from '../formats/damage.ts';
import { examine } from '../formats/integrity/examine.ts';
import { fragilePlace } from '../rules/lasting.ts';
import { brokenUses, lossesOf } from '../rules/losses.ts';
import { stateOf } from '../system/stat.ts';
import type { Places } from './places.ts';
import { keepersOf, warn, type Effect, type MarkedGroup, type Step } from './step.ts';
import type { Surroundings } from './surroundings.ts';

/** Any other loss refuses the removal. */
const WARNINGS: Partial<Record<Loss['code'], PlanWarning['code']>> = {
  link: 'breaks',
  playlist: 'breaks',
  project: 'breaks',
  album: 'breaks',
  sidecar: 'breaks',
  catalog: 'breaks',
  'hard-links': 'shared-space',
};

interface Setting {
  marked: Set<string>;
  surroundings: Surroundings;
  effect: Effect;
  places: Places;
  control: Control;
}

/** Returns the check of one step. It throws a refusal, or adds to the step's warnings. */
export function lossCheck({
  marked,
  surroundings,
  effect,
  places,
  control,
}: Setting): (step: Step, group: MarkedGroup) => void {
  const looksBroken = memoize((path) => isBroken(path, control));
  const isCorrupt = memoize((path) => examine({ path }, control).verdict?.finding !== undefined);
  /** A look-alike that was too large for the scan to read in full is read now. */
  const isDamaged = ({ path, damaged }: MarkedFile, { match }: Step): boolean =>
    damaged === true ||
    looksBroken(path) ||
    (match !== 'same-content' && (stateOf(path)?.size ?? 0) > LARGEST_SCANNED_WHOLE && isCorrupt(path));
  let open: { group: MarkedGroup; files: Map<string, MarkedFile>; keepers: MarkedFile[] } | undefined;

  /** A keeper that goes too is judged by its own step. */
  function checkLasting(step: Step, keepers: MarkedFile[]): void {
    const placeOf = (path: string): Reason | undefined =>
      fragileFor(`${dirname(path)}\0${dirname(step.path)}`);
    const place = !marked.has(step.keeper) && placeOf(step.keeper);
    if (place && !keepers.some(({ path }) => !marked.has(path) && !placeOf(path) && stateOf(path)))
      warn(step, 'fragile-keeper', reason('keeper-in-fragile-place', { reason: place }));
  }
  const fragileFor = memoize((folders) => fragilePlace(...(folders.split('\0') as [string, string])));

  const trashed = (path: string): boolean => isTrashed(dirname(path), places.companions(path));

  return (step, group) => {
    if (open?.group !== group) {
      const files = new Map(group.files.map((file) => [file.path, file]));
      open = { group, files, keepers: keepersOf(group, marked) };
    }
    const { files, keepers } = open;
    const copy = files.get(step.path)!;
    // An exact copy from another group may be standing in for the keeper.
    const keeper = files.get(step.keeper) ?? { ...keepers[0]!, path: step.keeper, usedBy: [] };
    const damaged = step.match !== 'identical' && isDamaged(keeper, step) && !isDamaged(copy, step);
    const { keeperMovesTo, isKeeperCopied } = step;
    const keepsPath = effect.keepsPath || keeperMovesTo === step.path;
    const isKeeperTrashed = trashed(keeper.path) && !trashed(copy.path);
    const ties = {
      otherNames: Math.min(copy.otherNames ?? 0, step.state.links - 1),
      ...(!keepsPath && {
        // Under another extension the keeper is still in the file's album, but nothing that names the file finds it.
        usedBy: surroundings
          .usesOf(copy.path, copy.usedBy)
          .filter(({ app }) => !copy.givesPlace || app !== 'album'),
        album: copy.givesPlace ? undefined : surroundings.stayingAlbum(copy.path),
      }),
    };
    // Whoever marked it could not know.
    const catalog = ties.usedBy?.find((use) => !isFileUse(use));
    if (catalog && !copy.inCatalog)
      throw new UserError(reason('now-in-catalog', { name: basename(catalog.path) }));
    const usedBy = ties.usedBy?.length ? surroundings.usesOf(keeper.path, keeper.usedBy) : undefined;
    // Companions, tags and metadata are compared on the disk too, in families.ts, recheck.ts and carry-plan.ts.
    const losses = lossesOf(
      { path: copy.path, companions: [], ties },
      { path: keeper.path, companions: [], ties: { damaged, trashed: isKeeperTrashed, usedBy } },
      keepsPath,
    );
    for (const { code, text } of losses) {
      const warning = WARNINGS[code];
      if (!warning) throw new UserError(text);
      warn(step, warning, text);
    }
    if (keeperMovesTo && !isKeeperCopied) {
      for (const { text } of brokenUses(surroundings.usesOf(keeper.path, keeper.usedBy)))
        warn(step, 'breaks', reason('keeper-move-breaks', { reason: text }));
    } else if (!keepsPath && !copy.givesPlace) checkLasting(step, keepers);
  };
}
