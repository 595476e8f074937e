/** What the owner has after a removal. It only looks. */
import { dirname } from 'node:path';
import { isLink, type Action, type MarkedFile, type PlanWarning } from '../../../shared/clean.ts';
import type { Loss } from '../../../shared/scan.ts';
import { UserError } from '../errors.ts';
import { memoize } from '../memoize.ts';
import { fragilePlace } from '../rules/lasting.ts';
import { brokenUses, lossesOf } from '../rules/losses.ts';
import type { Control } from '../threads/control.ts';
import { isTrashed } from '../walk/passed-over.ts';
import { isBroken } from './damage.ts';
import type { Places } from './places.ts';
import { stateOf } from './state.ts';
import { keepersOf, warn, type MarkedGroup, type Step } from './step.ts';
import { openSurroundings } from './surroundings.ts';

/** Any other loss refuses the removal. */
const WARNINGS: Partial<Record<Loss['code'], PlanWarning['code']>> = {
  link: 'breaks',
  playlist: 'breaks',
  album: 'breaks',
  'hard-links': 'shared-space',
};

/** Returns the check of one step. It throws a refusal, or adds to the step's warnings. */
export function lossCheck(
  groups: MarkedGroup[],
  action: Action,
  places: Places,
  control: Control,
): (step: Step, group: MarkedGroup) => void {
  const marked = new Set<string>();
  for (const { files } of groups) for (const { path, keep } of files) if (!keep) marked.add(path);
  const surroundings = openSurroundings(marked);
  const looksBroken = memoize((path) => isBroken(path, control));
  const isDamaged = ({ path, damaged }: MarkedFile): boolean => damaged === true || looksBroken(path);
  let open: { group: MarkedGroup; files: Map<string, MarkedFile>; keepers: MarkedFile[] } | undefined;

  /** A keeper that goes too is judged by its own step. */
  function checkLasting(step: Step, keepers: MarkedFile[]): void {
    const placeOf = (path: string): string | undefined =>
      fragileFor(`${dirname(path)}\0${dirname(step.path)}`);
    const place = !marked.has(step.keeper) && placeOf(step.keeper);
    if (place && !keepers.some(({ path }) => !marked.has(path) && !placeOf(path) && stateOf(path)))
      warn(step, 'fragile-keeper', `the only copy that stays is ${place}`);
  }
  const fragileFor = memoize((folders) => fragilePlace(...(folders.split('\0') as [string, string])) ?? '');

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
    const damaged = step.match !== 'identical' && isDamaged(keeper) && !isDamaged(copy);
    const keepsPath = isLink(action) || copy.givesPlace === true;
    const isKeeperTrashed = trashed(keeper.path) && !trashed(copy.path);
    const ties = {
      otherNames: Math.min(copy.otherNames ?? 0, step.state.links - 1),
      ...(!keepsPath && {
        usedBy: surroundings.usesOf(copy.path, copy.usedBy),
        album: surroundings.stayingAlbum(copy.path),
      }),
    };
    // Companions and tags are compared on the disk, in families.ts and recheck.ts.
    const losses = lossesOf(
      { path: copy.path, companions: [], ties },
      { path: keeper.path, companions: [], ties: { damaged, trashed: isKeeperTrashed } },
      keepsPath,
    );
    for (const { code, text } of losses) {
      const warning = WARNINGS[code];
      if (!warning) throw new UserError(text);
      warn(step, warning, text);
    }
    if (copy.givesPlace) {
      for (const { text } of brokenUses(surroundings.usesOf(keeper.path, keeper.usedBy)))
        warn(step, 'breaks', `the copy to keep is moved, and ${text}`);
    } else if (!keepsPath) checkLasting(step, keepers);
  };
}
