/** Why a picture did not decode: damage is named only on evidence, and never for what a decoder lacks. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import { errorCode, reasonOf, UserError } from '../../base/errors.ts';
import { pictureEndsEarly } from '../damage.ts';
import { damaged, openReader } from '../reader.ts';
import { readSignature } from '../signature.ts';

export const unsupported = (format: string, cause?: unknown): UserError =>
  new UserError(reason('coding-unsupported', { format: format.toUpperCase() }), { cause });

const UNEXPLAINED = reason('picture-undecodable');

// The C libraries have no codes that reach this far, only their words.
const SHORTAGE = /out of memory|memory ?allocation|insufficient memory|unable to allocate|bad_alloc/i;
const TOO_LARGE = /exceeds (pixel )?limit|ExceedsLimit|cache ?resources ?exhausted/i;
const UNSUPPORTED =
  /unsupported|not ?(yet )?(supported|implemented|configured|compiled|been built)|can ?not handle|did not decode all frames/i;
const DAMAGE =
  /premature end|unexpected ?end|end[ -]of[ -](stream|file|data)|truncated|insufficient ?image ?data|not enough|read error|corrupt (?!header)|CorruptImage|crc|checksum|bogus|invalid (jpeg|chunk|huffman)|decoding error/i;

/** What a decoder's own error means for the user. */
export function failureOf(cause: unknown, format: string): UserError {
  if (cause instanceof UserError) return cause;
  const words = cause instanceof Error ? cause.message : String(cause);
  if (SHORTAGE.test(words)) return new UserError(reason('decoder-out-of-memory'), { cause });
  if (TOO_LARGE.test(words)) return new UserError(reason('picture-too-large'), { cause });
  if (UNSUPPORTED.test(words)) return unsupported(format, cause);
  return DAMAGE.test(words) ? damaged() : new UserError(UNEXPLAINED, { cause });
}

/** Why `openPicture`, or the pipeline that it gave, failed. Only `file-damaged` means that the file is at fault. */
export function undecodableReason(path: string, cause: unknown): Reason {
  const isVague = cause instanceof UserError ? reasonOf(cause) === UNEXPLAINED : !errorCode(cause);
  if (!isVague) return reasonOf(cause);
  try {
    const reader = openReader(path, Infinity);
    try {
      const format = readSignature(reader)?.format ?? 'picture';
      const said = reasonOf(failureOf(cause, format));
      return said === UNEXPLAINED && pictureEndsEarly(reader, format) ? reasonOf(damaged()) : said;
    } finally {
      reader.close();
    }
  } catch (error) {
    return reasonOf(error);
  }
}
