/** The refusals that rest on which file a path leads to. */
import { basename, dirname, extname } from 'node:path';
import {
  isLink,
  isMove,
  type Action,
  type MarkedFile,
  type PlannedFile,
  type PlanWarning,
} from '../../../shared/clean.ts';
import type { Match } from '../../../shared/scan.ts';
import { UserError } from '../base/errors.ts';
import { childPath } from '../base/paths.ts';
import { HOW_TO_SETTLE, type Identity, type PathState } from '../files/identity/same-file.ts';
import { isRegular, stateOf, toMilliseconds, type FileState } from '../system/stat.ts';
import type { Places } from './places.ts';

/** Throws unless the keeper is known to be another file, and the copy's path to lead to one file only. */
export function checkApart(identity: Identity, copy: PathState, keeper: PathState): void {
  const sameness = identity.compare(copy, keeper);
  if (sameness === 'unknown')
    throw new UserError(`it and the copy to keep may be one file, seen through a mount; ${HOW_TO_SETTLE}`);
  if (sameness !== 'different') throw new UserError('it and the copy to keep are one file');
  if (identity.originsOf(copy).length > 1)
    throw new UserError(
      "several of the pool's drives have a file at this path, and all would go; scan the drives in place of the pool",
    );
}

export function checkUnprotected(file: MarkedFile, state: FileState, places: Places): void {
  const isProtected = file.protected || places.isProtected(file.path, state);
  if (isProtected === 'unknown')
    throw new UserError(`it may be a protected file, seen through a mount; ${HOW_TO_SETTLE}`);
  if (isProtected) throw new UserError('it is protected');
}

// Pairs one marked file with the keeper that it will be checked against. It only looks.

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
}

export interface MarkedGroup {
  match: Match;
  files: MarkedFile[];
}

/** The file as it is now, if that is as the scan saw it. `who` is "it" or "the copy to keep". */
function checkedState(file: MarkedFile, match: Match, who: string, places: Places): FileState {
  const state = stateOf(file.path);
  if (!state) throw new UserError(`${who} is no longer there`);
  if (who === 'it') checkUnprotected(file, state, places);
  if (!isRegular(state)) throw new UserError(`${who} is now a link, or no ordinary file`);
  if (places.isIndirect(dirname(file.path))) throw new UserError(`${who} is now reached through a link`);
  const fleeting = places.fleeting(dirname(file.path));
  if (fleeting) throw new UserError(`${who} lies in a place that is never scanned (${fleeting})`);

  const differs = (listed: number | undefined, now: number): boolean =>
    listed !== undefined && listed !== now;
  // Equal bytes are proved by reading them. Other matches rest on the scan, and `recheck.ts` needs its times.
  const restsOnScan = match !== 'identical';
  if (restsOnScan && (file.modified === undefined || file.changed === undefined)) {
    throw new UserError('the report lacks the times that show a look-alike to be unchanged');
  }
  if (differs(file.size, state.size) || differs(file.modified, toMilliseconds(state.mtime))) {
    throw new UserError(`${who} has changed since the scan`);
  }
  return state;
}

function checkAction(action: Action, match: Match): void {
  if (match === 'identical' || isMove(action)) return;
  if (isLink(action)) throw new UserError('only an exact copy can be replaced by a link');
  throw new UserError('what is not an exact copy can only go to the trash or the quarantine');
}

/** The first keeper that will do. Failing that, the reason why the first will not. */
export function stepFor(
  copy: MarkedFile,
  keepers: MarkedFile[],
  match: Match,
  action: Action,
  places: Places,
): Step {
  const state = checkedState(copy, match, 'it', places);
  checkAction(action, match);
  let failure: unknown;
  for (const keeper of keepers) {
    try {
      const keeperState = checkedState(keeper, match, 'the copy to keep', places);
      checkApart(places.identity, { ...state, path: copy.path }, { ...keeperState, path: keeper.path });
      if (match === 'identical' && state.size !== keeperState.size)
        throw new UserError('it differs from the copy to keep');
      if (isLink(action) && state.device !== keeperState.device)
        throw new UserError('the copy to keep is on another drive');
      const step = { path: copy.path, keeper: keeper.path, match, size: state.size, state, keeperState };
      return match === 'identical' ? step : { ...step, changed: copy.changed, keeperChanged: keeper.changed };
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure instanceof Error ? failure : new UserError('every file of its group is marked');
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

export function warn(step: Step, code: PlanWarning['code'], text: string): void {
  (step.warnings ??= []).push({ code, text });
}

/** A file and its companions. They go together or not at all. */
export type Family = Step[];

// Plans where a keeper goes when it takes the place of a removed file. It only looks.

export const NAME_TAKEN = 'the name that the copy to keep would get is taken';

const SPELLINGS: Record<string, string> = {
  '.jpeg': '.jpg',
  '.jpe': '.jpg',
  '.jfif': '.jpg',
  '.tiff': '.tif',
  '.heif': '.heic',
};

function formatOf(path: string): string {
  const extension = extname(path).toLowerCase();
  return SPELLINGS[extension] ?? extension;
}

export function checkMovable({ path, keeper, keeperState }: Step, places: Places): void {
  if (places.isProtected(keeper, keeperState))
    throw new UserError('the copy to keep is protected, so it cannot be moved');
  if (places.companions(keeper).length > 0 || places.ownerOf(keeper))
    throw new UserError('the copy to keep has companions, so it cannot be moved');
  if (places.isIndirect(dirname(keeper)) || places.isIndirect(dirname(path)))
    throw new UserError('its folder or that of the copy to keep is now reached through a link');
  if (places.volume(dirname(keeper)) !== places.volume(dirname(path)))
    throw new UserError('the copy to keep is on another drive, so it cannot be moved');
}

/** `claimed` holds both paths of each move planned so far. Undefined when the keeper is in that place already. */
export function newPlace(step: Step, places: Places, claimed: Set<string>): string | undefined {
  const { path, keeper, match } = step;
  const target =
    match === 'identical' || formatOf(path) === formatOf(keeper)
      ? path
      : childPath(dirname(path), basename(path, extname(path)) + extname(keeper));
  if (target === keeper) return undefined;
  checkMovable(step, places);
  if (claimed.has(keeper)) throw new UserError('the copy to keep takes the place of another file already');
  if (claimed.has(target) || (target !== path && stateOf(target))) throw new UserError(NAME_TAKEN);
  claimed.add(keeper).add(target);
  return target;
}
