/** Plans how a keeper takes the folder and name of a marked file, and what becomes of the companions of both. */
import { basename, dirname, extname } from 'node:path';
import { kindByName } from '../../../shared/media.ts';
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../base/errors.ts';
import { childPath } from '../base/paths.ts';
import { companionsAmong, isTellingName, isXmpName, type Companion } from '../files/companions.ts';
import { haveOneExtension } from '../files/names.ts';
import { sidecarOf, takesSidecar } from '../files/sidecar-place.ts';
import { keepsRest } from '../formats/metadata/sidecar.ts';
import { isRegular, stateOf } from '../system/stat.ts';
import { checkRemovable } from './disk.ts';
import { spentStep } from './families.ts';
import type { Places } from './places.ts';
import type { Family, Step } from './step.ts';

const stemOf = (path: string): string => basename(path, extname(path));
const beside = (path: string, name: string): string => childPath(dirname(path), name);

/** Throws unless the keeper can leave its path for the step's folder. */
export function checkMovable({ path, keeper, keeperState }: Step, places: Places): void {
  if (places.isProtected(keeper, keeperState)) throw new UserError(reason('unmovable-protected'));
  if (places.companions(keeper).length > 0 || places.ownerOf(keeper))
    throw new UserError(reason('unmovable-companions'));
  if (places.isIndirect(dirname(keeper)) || places.isIndirect(dirname(path)))
    throw new UserError(reason('unmovable-behind-link'));
  if (places.volume(dirname(keeper)) !== places.volume(dirname(path)))
    throw new UserError(reason('unmovable-other-drive'));
}

function isMovable(step: Step, places: Places): boolean {
  try {
    checkMovable(step, places);
    checkRemovable(step.keeper);
    return true;
  } catch {
    return false;
  }
}

interface Taking {
  /** The keeper lies outside the main library, and the place inside. */
  isBroughtIn: boolean;
  /** A link, a playlist or a catalog leads to the keeper. */
  isUsed: boolean;
}

/** Sets the keeper's new path, unless it has that already. One that is brought in and should not leave its own is copied. */
export function choosePlace(step: Step, places: Places, { isBroughtIn, isUsed }: Taking): void {
  const { path, keeper, match } = step;
  const keepsName = match === 'identical' || haveOneExtension(path, keeper);
  const target = keepsName ? path : beside(path, stemOf(path) + extname(keeper));
  if (target === keeper) return;
  if (!isBroughtIn) checkMovable(step, places);
  else if (isUsed || !isMovable(step, places)) step.isKeeperCopied = true;
  step.keeperMovesTo = target;
}

/** `claimed` holds both paths of each move planned so far. */
export function claimPlace({ path, keeper, keeperMovesTo: target }: Step, claimed: Set<string>): void {
  if (!target) return;
  if (claimed.has(keeper)) throw new UserError(reason('keeper-moves-elsewhere'));
  if (claimed.has(target) || (target !== path && stateOf(target)))
    throw new UserError(reason('keeper-name-taken'));
  claimed.add(keeper).add(target);
}

/** Those of these files that would be companions of one at `path`. */
const companionsAt = (path: string, names: string[]): Companion[] =>
  companionsAmong([basename(path), ...names]).get(basename(path)) ?? [];

/** What a companion of `keeper` is called beside `target`. Its role is in lower case, so the ending is taken from its name if that has it. */
function nameBeside(target: string, { name, role }: Companion): string {
  const ending = role.replace(/^\.\*/, '');
  const spelt = name.toLowerCase().endsWith(ending) ? name.slice(-ending.length) : ending;
  return (ending === role ? stemOf(target) : basename(target)) + spelt;
}

/** The keeper's companions that the new place has none of. The others stay with the keeper, which does not go. */
function companionsToCopy(
  step: Step,
  present: Companion[],
  places: Places,
  claimed: Set<string>,
): NonNullable<Step['brings']> {
  const [keeper, place] = [step.keeper, step.keeperMovesTo!];
  const hasXmp = present.some(({ name }) => isXmpName(name));
  return places.companions(keeper).flatMap((companion) => {
    const name = nameBeside(place, companion);
    const [source, target] = [beside(keeper, companion.name), beside(place, name)];
    const state = stateOf(source);
    const isOthers = companion.shared && kindByName(name) !== 'other';
    const isPresent = isXmpName(name) ? hasXmp : present.some(({ role }) => role === companion.role);
    if (isOthers || isPresent || !state || !isRegular(state) || claimed.has(target) || stateOf(target))
      return [];
    const names = [name, ...present.map((other) => other.name)];
    if (!companionsAt(place, names).some((other) => other.name === name)) return [];
    claimed.add(target);
    return [{ source, target, state }];
  });
}

/**
 * The file's companions stay, and become the keeper's. A sidecar that is named after an extension which the keeper
 * lacks cannot. It goes with its file, once the keeper's new sidecar holds what it says.
 */
export function familyOfPlace(step: Step, places: Places, claimed: Set<string>, merges: boolean): Family {
  const target = step.keeperMovesTo!;
  const own = places.companions(step.path);
  const staying = companionsAt(
    target,
    own.map(({ name }) => name),
  ).map((companion) => ({
    ...companion,
    shared: own.some(({ name, shared }) => shared && name === companion.name),
  }));
  const parted = own.filter(({ name, shared }) => !shared && !staying.some((other) => other.name === name));
  step.leaves = staying.map(({ name }) => beside(target, name));

  const path = sidecarOf(target, staying);
  const mayMake = merges && !stateOf(path) && !claimed.has(path) && takesSidecar(target, staying);
  const from = parted
    .map(({ name }) => beside(step.path, name))
    .find((sidecar) => mayMake && isXmpName(sidecar) && places.sidecar(sidecar)?.rest.length);
  const spent = parted.map(({ name }) => {
    const sidecar = beside(step.path, name);
    const read = isTellingName(name) ? places.sidecar(sidecar) : undefined;
    if (!read || (sidecar !== from && !keepsRest(undefined, read)) || places.isProtected(sidecar, read.state))
      throw new UserError(reason('companion-would-part', { name }));
    return spentStep(step, sidecar, read.state);
  });
  step.newSidecar = { path, from };
  if (!step.isKeeperCopied) return [step, ...spent];

  const made = from ? [{ name: basename(path), role: '.*.xmp', shared: false }] : [];
  step.brings = companionsToCopy(step, [...staying, ...made], places, claimed);
  const xmp = step.brings.find(({ source }) => isXmpName(source) && places.sidecar(source));
  // Written as a sidecar is, so that it can be given what the file that goes says.
  if (mayMake && xmp) {
    step.brings = step.brings.filter((copy) => copy !== xmp);
    step.newSidecar = { path: xmp.target, from: xmp.source };
  }
  return [step, ...spent];
}
