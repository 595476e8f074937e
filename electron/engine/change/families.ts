/** Keeps a file and its companions together, so that a clean-up never orphans or loses one. */
import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { kindByName } from '../../../shared/media.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import { memoize } from '../base/collections.ts';
import type { Control } from '../base/control.ts';
import { Cancelled, reasonOf, UserError } from '../base/errors.ts';
import { childPath, fromNative, toNative } from '../base/paths.ts';
import { isTellingName, type Companion } from '../files/companions.ts';
import type { Sidecar } from '../formats/metadata/sidecar.ts';
import { holdAll } from '../rules/losses.ts';
import { isRegular, stateOf, type FileState } from '../system/stat.ts';
import type { Places } from './places.ts';
import { checkApart, type Effect, type Family, type Step } from './step.ts';
import { equalBytes } from './verify.ts';

/** Smaller companions are compared now, so that the plan can say. All are compared again before they go. */
const COMPARED_NOW = 1024 * 1024;

/** The step that removes a companion along with its owner, or undefined for one that the keeper shares. */
function companionStep(
  owner: Step,
  { name, role }: Companion,
  places: Places,
  control: Control,
): Step | undefined {
  const path = childPath(dirname(owner.path), name);
  const equals = places
    .companions(owner.keeper)
    .filter((other) => other.role === role)
    .map((other) => childPath(dirname(owner.keeper), other.name));
  if (equals.includes(path)) return undefined;
  const state = stateOf(path);
  for (const keeper of equals) {
    const keeperState = stateOf(keeper);
    if (
      !state ||
      !keeperState ||
      !isRegular(state) ||
      !isRegular(keeperState) ||
      state.size !== keeperState.size
    )
      continue;
    if (state.size <= COMPARED_NOW && !equalBytes(path, keeper, state.size, control)) continue;
    checkApart(places.identity, { ...state, path }, { ...keeperState, path: keeper });
    return {
      path,
      keeper,
      match: 'identical',
      size: state.size,
      state,
      keeperState,
      companionOf: owner.path,
    };
  }
  const sidecar = isTellingName(name) ? places.sidecar(path) : undefined;
  if (!sidecar || !holdAll(restBeside(owner.keeper, places), digestsOf(sidecar)))
    throw new UserError(reason('companion-unmatched', { name }));
  return spentStep(owner, path, sidecar.state);
}

export function spentStep(
  { path: companionOf, keeper, keeperState }: Step,
  path: string,
  state: FileState,
): Step {
  return {
    path,
    keeper,
    keeperState,
    state,
    size: state.size,
    match: 'same-content',
    isSpent: true,
    companionOf,
  };
}

const digestsOf = (sidecar?: Sidecar): string[] => sidecar?.rest.map(({ digest }) => digest) ?? [];

/** What a file's sidecars hold besides the facts that can be carried. */
const restBeside = (path: string, places: Places): { rest: string[] }[] =>
  places
    .companions(path)
    .filter(({ name }) => isTellingName(name))
    .map(({ name }) => ({ rest: digestsOf(places.sidecar(childPath(dirname(path), name))) }));

/**
 * Lets a sidecar go on the strength of its facts, not of an equal. Undo could not make it again, so an action
 * that keeps no file leaves it where it is.
 */
export function spend(family: Family, sidecar: Step, { keepsFile }: Effect): void {
  const owner = family.find(({ path }) => path === sidecar.companionOf) ?? family[0]!;
  if (owner === sidecar) return;
  if (keepsFile)
    Object.assign(sidecar, {
      match: 'same-content',
      isSpent: true,
      keeper: owner.keeper,
      keeperState: owner.keeperState,
    });
  else (owner.leaves ??= []).push(family.splice(family.indexOf(sidecar), 1)[0]!.path);
}

/** `listed` holds every path in the marks. A companion among them goes only if it is marked too. */
export function withCompanions(
  steps: Map<string, Step>,
  listed: Set<string>,
  effect: Effect,
  places: Places,
  control: Control,
  refuse: (family: Family, reason: Reason) => void,
): Family[] {
  const families: Family[] = [];
  const placed = new Set<string>();
  const sharedSidecars = new Map<string, Step>();

  function gather(family: Family): void {
    // The list grows as it is walked: a partner brings its own sidecars.
    for (const member of family) {
      for (const companion of places.companions(member.path)) {
        const along = companionStep(member, companion, places, control);
        if (along?.isSpent && !effect.keepsFile) {
          (member.leaves ??= []).push(along.path);
          continue;
        }
        if (along && companion.shared && kindByName(companion.name) === 'other' && !listed.has(along.path))
          sharedSidecars.set(along.path, along);
        if (!along || companion.shared || family.some(({ path }) => path === along.path)) continue;
        const marked = steps.get(along.path);
        if (
          placed.has(along.path) ||
          places.isProtected(along.path, along.state) ||
          (listed.has(along.path) && !marked)
        ) {
          throw new UserError(reason('partner-stays', { name: basename(along.path) }));
        }
        // Compared with the keeper's own companion, which is the one that must outlast it.
        family.push(marked ? { ...along, companionOf: undefined } : along);
      }
    }
  }

  // Sidecars have no companions of their own, so their owners must get to them first.
  const hasCompanions = (step: Step): boolean => {
    try {
      return places.companions(step.path).length > 0;
    } catch {
      return true;
    }
  };
  const ownersFirst = [...steps.values()].sort((a, b) => Number(hasCompanions(b)) - Number(hasCompanions(a)));
  for (const step of ownersFirst) {
    if (placed.has(step.path)) continue;
    const family = [step];
    try {
      gather(family);
      families.push(family);
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      refuse(family, reasonOf(error));
    }
    for (const { path } of family) placed.add(path);
  }
  return withSharedSidecars(withoutStrays(families, places, refuse), [...sharedSidecars.values()], places);
}

/** A sidecar goes too when all the files that share it do. They become one family, so none can stay without it. */
function withSharedSidecars(families: Family[], sidecars: Step[], places: Places): Family[] {
  if (sidecars.length === 0) return families;
  const familyOf = new Map(families.flatMap((family) => family.map(({ path }) => [path, family] as const)));
  const ownersIn = memoize((folder) => {
    const owners = new Map<string, string[]>();
    for (const name of readdirSync(toNative(folder), 'buffer').map(fromNative)) {
      const path = childPath(folder, name);
      for (const companion of places.companions(path))
        if (!owners.get(companion.name)?.push(path)) owners.set(companion.name, [path]);
    }
    return owners;
  });
  for (const sidecar of sidecars) {
    const folder = dirname(sidecar.path);
    let owners: string[];
    try {
      owners = ownersIn(folder).get(basename(sidecar.path)) ?? [];
      if (familyOf.has(sidecar.path) || places.isProtected(sidecar.path, sidecar.state)) continue;
    } catch {
      // It stays, which loses nothing.
      continue;
    }
    if (owners.length === 0 || !owners.every((owner) => familyOf.has(owner))) continue;
    const joined = [...[...new Set(owners.map((owner) => familyOf.get(owner)!))].flat(), sidecar];
    // A keeper in this folder may be among them, and has to go in a later round.
    if (joined.some(({ keeper }) => dirname(keeper) === folder)) continue;
    for (const { path } of joined) familyOf.set(path, joined);
  }
  return [...new Set(familyOf.values())];
}

/** A sidecar that is marked in its own right, as `--all-files` allows, stays as long as a file that has it does. */
function withoutStrays(
  families: Family[],
  places: Places,
  refuse: (family: Family, reason: Reason) => void,
): Family[] {
  return families.filter((family) => {
    const [first] = family;
    const owner = family.length === 1 && first && places.ownerOf(first.path);
    if (owner) refuse(family, reason('partner-stays', { name: owner }));
    return !owner;
  });
}

/** A plan may wait long for its answer, and a photo editor may write a sidecar meanwhile. */
export function checkNoNewCompanion(family: Family, places: Places): void {
  for (const { path, keeper, leaves = [], reliesOn = [] } of family) {
    for (const { name, shared } of places.companions(path)) {
      const companion = childPath(dirname(path), name);
      const isKeepers =
        dirname(keeper) === dirname(path) && places.companions(keeper).some((other) => other.name === name);
      const isPlanned =
        [...leaves, ...reliesOn].includes(companion) || family.some((step) => step.path === companion);
      if (!shared && !isKeepers && !isPlanned) throw new UserError(reason('companion-gained', { name }));
    }
  }
}
