/** What becomes of a copy's permissions and attributes when only the keeper's are left. It only looks. */
import { UserError } from '../errors.ts';
import { isAcl, isPersonal, type ExtendedAttributes } from '../platform/attributes.ts';
import type { FileState } from './state.ts';

export interface Access extends Pick<FileState, 'mode' | 'uid' | 'gid'> {
  attributes?: ExtendedAttributes;
}

/** Reading and writing, by the group and by others. An owner can always give itself more. */
const [GROUP, OTHERS] = [0o060, 0o006];

function grantsMore(a: Access, b: Access): boolean {
  const groupIsSpecial = [a, b].some(({ mode }) => (mode & GROUP) >> 3 !== (mode & OTHERS));
  return (
    (a.mode & ~b.mode & (GROUP | OTHERS)) !== 0 ||
    (a.uid !== b.uid && a.uid !== 0) ||
    (a.gid !== b.gid && groupIsSpecial)
  );
}

/** A hard link has the keeper's owner, mode and ACL. */
export function checkNotWidened(copy: Access, keeper: Access): void {
  if (grantsMore(keeper, copy))
    throw new UserError(
      'a link would open it to more people, as the copy to keep has another owner or wider permissions',
    );
  const [ours, theirs] = [copy.attributes, keeper.attributes];
  if (
    ours &&
    theirs &&
    Object.keys({ ...ours, ...theirs }).some((name) => isAcl(name) && ours[name] !== theirs[name])
  )
    throw new UserError('a link could open it to more people, as the copy to keep has another ACL');
}

export const isNarrowed = (copy: Access, keeper: Access): boolean => grantsMore(copy, keeper);

/** The names of the copy's tags, comments and ACL that the keeper lacks. */
export const lostAttributes = (copy: ExtendedAttributes = {}, keeper: ExtendedAttributes = {}): string[] =>
  Object.keys(copy).filter((name) => (isPersonal(name) || isAcl(name)) && copy[name] !== keeper[name]);
