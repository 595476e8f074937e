import { reason } from '../../../../shared/reason.ts';
import { errorCode, UserError } from '../../base/errors.ts';

const DAMAGE = new Set([
  reason('file-damaged'),
  reason('header-damaged'),
  reason('xmp-broken'),
  reason('xmp-without-rdf'),
  reason('metadata-not-text'),
]);

/**
 * Steps over a damaged block. A failing drive, a stop and a hostile block still throw: the file would
 * otherwise seem to say nothing, and could be removed.
 */
export function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') throw new UserError(reason('metadata-too-large'));
    const isDamage =
      error instanceof UserError
        ? DAMAGE.has(error.reason)
        : error instanceof RangeError || /^(Z_|ERR__ERROR_)/.test(errorCode(error));
    if (isDamage) return undefined;
    throw error;
  }
}
