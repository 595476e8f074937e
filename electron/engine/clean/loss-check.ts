/** What the owner has after a removal. It only looks. */
import { dirname } from 'node:path';
import { isLink, type Action, type MarkedFile, type PlanWarning } from '../../../shared/clean.ts';
import type { Loss } from '../../../shared/scan.ts';
import { UserError } from '../errors.ts';
import { memoize } from '../memoize.ts';
import { fragilePlace } from '../rules/lasting.ts';
import { brokenUses, lossesOf, MAY_HAVE_TAGS } from '../rules/losses.ts';
import type { Control } from '../threads/control.ts';
import { isBroken } from './damage.ts';
import type { Places } from './places.ts';
import { stateOf } from './state.ts';
import { keepersOf, stepFor, warn, type MarkedGroup, type Step } from './step.ts';
import { openSurroundings } from './surroundings.ts';

/** Any other loss refuses the removal. */
const WARNINGS: Partial<Record<Loss['code'], PlanWarning['code']>> = {
  tags: 'loses',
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

  /** A group may keep an intact file besides a damaged one. The step then rests on that. */
  function preferIntact(step: Step, copy: MarkedFile, keepers: MarkedFile[]): void {
    const intact = keepers.filter((file) => stateOf(file.path) && !isDamaged(file));
    if (intact.length > 0) Object.assign(step, stepFor(copy, intact, step.match, action, places));
  }

  /** A keeper that goes too is judged by its own step. */
  function checkLasting(step: Step, keepers: MarkedFile[]): void {
    const placeOf = (path: string): string | undefined =>
      fragileFor(`${dirname(path)}\0${dirname(step.path)}`);
    const place = !marked.has(step.keeper) && placeOf(step.keeper);
    if (place && !keepers.some(({ path }) => !marked.has(path) && !placeOf(path) && stateOf(path)))
      warn(step, 'fragile-keeper', `the only copy that stays is ${place}`);
  }
  const fragileFor = memoize((folders) => fragilePlace(...(folders.split('\0') as [string, string])) ?? '');

  return (step, group) => {
    if (open?.group !== group) {
      const files = new Map(group.files.map((file) => [file.path, file]));
      open = { group, files, keepers: keepersOf(group, marked) };
    }
    const { files, keepers } = open;
    const copy = files.get(step.path)!;
    const isAtRisk = step.match !== 'identical' && isDamaged(files.get(step.keeper)!) && !isDamaged(copy);
    if (isAtRisk && !copy.givesPlace) preferIntact(step, copy, keepers);
    const keeper = files.get(step.keeper)!;
    const keepsPath = isLink(action) || copy.givesPlace === true;
    const ties = {
      otherNames: Math.min(copy.otherNames ?? 0, step.state.links - 1),
      ...(!keepsPath && {
        usedBy: surroundings.usesOf(copy.path, copy.usedBy),
        album: surroundings.stayingAlbum(copy.path),
      }),
    };
    // The scan compared tags with the first file alone.
    const isCompared = step.match !== 'same-content' || keeper === group.files[0];
    // Companions are compared on the disk, in families.ts.
    const losses = lossesOf(
      { path: copy.path, companions: [], ties, ownTags: isCompared ? copy.ownTags : MAY_HAVE_TAGS },
      { path: keeper.path, companions: [], ties: { damaged: isAtRisk && isDamaged(keeper) } },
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
