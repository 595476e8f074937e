/** One step of a plan: a marked file, the keeper that it is checked against, and the refusals that rest on those two. */
import { dirname } from 'node:path';
import type { MarkedFile, PlannedFile, PlanWarning } from '../../../shared/clean.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Match } from '../../../shared/scan.ts';
import { UserError } from '../base/errors.ts';
import type { Identity, PathState } from '../files/identity/same-file.ts';
import { archiveAbove } from '../files/sources/archive-names.ts';
import { isAcl, isPersonal, type ExtendedAttributes } from '../system/attributes.ts';
import { isRegular, stateOf, toMilliseconds, type FileState } from '../system/stat.ts';
import type { Places } from './places.ts';

export interface Step extends PlannedFile {
  /** Both files as they were when the plan was made. */
  state: FileState;
  keeperState: FileState;
  /** Its bytes stay in use once it has gone. */
  freesNothing?: boolean;
  /** Unless it is an exact copy: both change times at the scan, in milliseconds. */
  changed?: number;
  keeperChanged?: number;
  /** The digests of the tags whose loss the plan names. */
  namedLosses?: string[];
  warnings?: (PlanWarning & { text: Reason })[];
  /** A sidecar that goes without an equal, since all that it says is carried or named. `keeper` is its owner's. */
  isSpent?: boolean;
  /** Its companions that stay where they are: for the keeper that takes its place, or because the action could not bring them back. */
  leaves?: string[];
  /** The keeper's sidecars that hold what this file says. They must be as planned when it goes. */
  reliesOn?: string[];
  /** The companions that are copied with the keeper, each as the plan saw it. */
  brings?: { source: string; target: string; state: FileState }[];
  /** The keeper's XMP sidecar in this file's place, and the one that it is made from if it is new. */
  newSidecar?: { path: string; from: string | undefined };
}

export interface MarkedGroup {
  match: Match;
  files: MarkedFile[];
}

/** A file and its companions. They go together or not at all. */
export type Family = Step[];

/** What an action leaves of a file. */
export interface Effect {
  /** The file itself is kept somewhere, so it need not be an exact copy. */
  keepsFile: boolean;
  /** Its path still leads to the same bytes, so nothing that relies on the path is affected. */
  keepsPath: boolean;
}

export type Role = 'copy' | 'keeper';

/** Throws unless the keeper is known to be another file, and the copy's path to lead to one file only. */
export function checkApart(identity: Identity, copy: PathState, keeper: PathState): void {
  const sameness = identity.compare(copy, keeper);
  if (sameness === 'unknown') throw new UserError(reason('maybe-same-as-keeper'));
  if (sameness !== 'different') throw new UserError(reason('same-as-keeper'));
  if (identity.originsOf(copy).length > 1) throw new UserError(reason('several-in-pool'));
}

function checkUnprotected(file: MarkedFile, state: FileState, places: Places): void {
  const isProtected = file.protected || places.isProtected(file.path, state);
  if (isProtected === 'unknown') throw new UserError(reason('maybe-protected'));
  if (isProtected) throw new UserError(reason('copy-protected'));
}

/** The file as it is now, if that is as the scan saw it. */
function checkedState(file: MarkedFile, match: Match, role: Role, places: Places): FileState {
  const state = stateOf(file.path);
  if (!state) throw new UserError(reason(`${role}-gone`));
  if (role === 'copy') checkUnprotected(file, state, places);
  if (!isRegular(state)) throw new UserError(reason(`${role}-not-regular`));
  if (places.isIndirect(dirname(file.path))) throw new UserError(reason(`${role}-behind-link`));
  const unsafe = places.unsafeLocationReason(dirname(file.path));
  if (unsafe) throw new UserError(reason(`${role}-in-unsafe-place`, { reason: unsafe }));

  const differs = (listed: number | undefined, now: number): boolean =>
    listed !== undefined && listed !== now;
  // Equal bytes are proved by reading them. Other matches rest on the scan, and `recheck.ts` needs its times.
  const restsOnScan = match !== 'identical';
  if (restsOnScan && (file.modified === undefined || file.changed === undefined)) {
    throw new UserError(reason('report-lacks-times'));
  }
  if (differs(file.size, state.size) || differs(file.modified, toMilliseconds(state.mtime))) {
    throw new UserError(reason(`${role}-changed-since-scan`));
  }
  return state;
}

/** The first keeper that will do. Failing that, the reason why the first will not. */
export function stepFor(
  copy: MarkedFile,
  keepers: MarkedFile[],
  match: Match,
  { keepsFile, keepsPath }: Effect,
  places: Places,
): Step {
  if (archiveAbove(copy.path)) throw new UserError(reason('in-archive'));
  const state = checkedState(copy, match, 'copy', places);
  if (match !== 'identical' && !keepsFile)
    throw new UserError(reason(keepsPath ? 'link-needs-exact-copy' : 'delete-needs-exact-copy'));
  let failure: unknown;
  for (const keeper of keepers) {
    try {
      if (archiveAbove(keeper.path)) throw new UserError(reason('keeper-in-archive'));
      const keeperState = checkedState(keeper, match, 'keeper', places);
      checkApart(places.identity, { ...state, path: copy.path }, { ...keeperState, path: keeper.path });
      if (match === 'identical' && state.size !== keeperState.size)
        throw new UserError(reason('differs-from-keeper'));
      if (keepsPath && state.device !== keeperState.device)
        throw new UserError(reason('keeper-on-other-drive'));
      const step = { path: copy.path, keeper: keeper.path, match, size: state.size, state, keeperState };
      return match === 'identical' ? step : { ...step, changed: copy.changed, keeperChanged: keeper.changed };
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure instanceof Error ? failure : new UserError(reason('no-keeper'));
}

/** The files that a marked one may be checked against, best first. `exactGroups` is by the path of each member. */
export function keepersOf(
  { match, files }: MarkedGroup,
  marked: Set<string>,
  exactGroups?: Map<string, MarkedGroup>,
): MarkedFile[] {
  const kept = files.filter((file) => file.keep);
  if (match === 'identical') {
    // A few are enough, and a group may keep thousands.
    return kept.sort((a, b) => Number(marked.has(a.path)) - Number(marked.has(b.path))).slice(0, 20);
  }
  // The others stay because they differ from the keeper, so they cannot stand in for it.
  const [keeper] = kept;
  if (!keeper) return [];
  const exact = exactGroups?.get(keeper.path);
  const copies = exact ? keepersOf(exact, marked) : [];
  return [keeper, ...copies.filter(({ path }) => path !== keeper.path && !marked.has(path))];
}

export function warn(step: Step, code: PlanWarning['code'], text: Reason): void {
  (step.warnings ??= []).push({ code, text });
}

/** The names of the copy's tags, comments and ACL that the keeper lacks. */
export const lostAttributes = (copy: ExtendedAttributes = {}, keeper: ExtendedAttributes = {}): string[] =>
  Object.keys(copy).filter((name) => (isPersonal(name) || isAcl(name)) && copy[name] !== keeper[name]);

export function warnOfLostAttributes(
  step: Step,
  copy?: ExtendedAttributes,
  keeper?: ExtendedAttributes,
): void {
  const lost = lostAttributes(copy, keeper).sort();
  const reasons = [
    ...lost.filter(isAcl).map(() => reason('acl')),
    ...lost.filter((name) => !isAcl(name)).map((name) => reason('attribute', { name })),
  ];
  if (reasons.length > 0) warn(step, 'attributes', reason('keeper-lacks-attributes', { reasons }));
}

/** What copying its keeper in adds to the library's drive. */
export const copiedBytes = ({ isKeeperCopied, keeperState, brings = [] }: Step): number =>
  isKeeperCopied ? brings.reduce((sum, { state }) => sum + state.size, keeperState.size) : 0;
