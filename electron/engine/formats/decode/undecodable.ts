import { reason, type Reason } from '../../../../shared/reason.ts';
import { reasonOf, UserError } from '../../base/errors.ts';

/** Why a pipeline from `openPicture` failed. */
export function undecodableReason(_path: string, cause: unknown): Reason {
  return cause instanceof UserError ? reasonOf(cause) : reason('picture-undecodable');
}
