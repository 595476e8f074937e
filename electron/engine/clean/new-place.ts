/** Plans where a keeper goes when it takes the place of a removed file. It only looks. */
import { basename, dirname, extname } from 'node:path';
import { UserError } from '../errors.ts';
import { childPath } from '../platform/paths.ts';
import type { Places } from './places.ts';
import type { Step } from './step.ts';
import { stateOf } from './state.ts';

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
