/** The ways in which a job fails, and the reason for any error. */
import type { PlainCode } from '../../../shared/messages/message.ts';
import { reason, type Reason } from '../../../shared/reason.ts';

/** A failure whose reason is a whole, plain line for the user. It needs no stack trace. */
export class UserError extends Error {
  readonly reason: Reason;

  constructor(why: Reason, options?: ErrorOptions) {
    super(undefined, options);
    this.reason = why;
  }

  /** Not worded here, or every thread would load the catalogue. */
  override get message(): string {
    return this.reason;
  }
}

/** The work was stopped on request. */
export class Cancelled extends Error {
  constructor() {
    super('cancelled');
  }
}

const REASONS: Record<string, PlainCode> = {
  EACCES: 'permission-denied',
  EPERM: 'permission-denied',
  ENOENT: 'not-found',
  ENOTDIR: 'not-a-folder-above',
  EISDIR: 'is-a-folder',
  ESPIPE: 'no-longer-regular',
  EEXIST: 'name-exists',
  ELOOP: 'symbolic-link',
  ENAMETOOLONG: 'path-too-long',
  EIO: 'io-error',
  ENODEV: 'drive-gone',
  ENXIO: 'drive-gone',
  ENOTCONN: 'drive-gone',
  ESTALE: 'gone-from-share',
  EHOSTDOWN: 'share-silent',
  ETIMEDOUT: 'drive-silent',
  EBUSY: 'in-use',
  ENOSPC: 'disk-full',
  EDQUOT: 'quota-used',
  EFBIG: 'too-large-for-disk',
  EROFS: 'read-only-disk',
  EMFILE: 'too-many-open-files',
  ERR_WORKER: 'thread-failed',
  SQLITE_FULL: 'database-disk-full',
  SQLITE_BUSY: 'database-locked',
  SQLITE_READONLY: 'database-read-only',
  SQLITE_CANTOPEN: 'database-unopenable',
  SQLITE_IOERR: 'database-io-error',
};

export function errorCode(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** A few lower-case words on what went wrong, without the path: "permission denied". */
export function reasonOf(error: unknown): Reason {
  if (error instanceof UserError) return error.reason;
  if (error instanceof Cancelled) return reason('cancelled');
  // Longer codes, such as SQLITE_IOERR_WRITE, share their family's reason.
  const code = REASONS[errorCode(error).split('_').slice(0, 2).join('_')];
  return code
    ? reason(code)
    : reason('unexpected', { text: error instanceof Error ? error.message : String(error) });
}

/** The file itself is at fault, so trying again will not help. */
export class Undecodable extends UserError {}

/** Structured cloning keeps an error's message and stack, but neither its class nor its other fields. */
export interface SentError {
  error: unknown;
  code: string;
  reason: Reason | undefined;
  isUndecodable: boolean;
}

export const sendError = (error: unknown): SentError => ({
  error,
  code: errorCode(error),
  reason: error instanceof UserError ? error.reason : undefined,
  isUndecodable: error instanceof Undecodable,
});

export function receiveError({ error, code, reason: why, isUndecodable }: SentError): unknown {
  if (why) return new (isUndecodable ? Undecodable : UserError)(why, { cause: error });
  return code && error instanceof Error ? Object.assign(error, { code }) : error;
}

export type Notify = (notice: Reason) => void;

/** The request was wrong as given, and nothing has been done. */
export class BadCall extends UserError {}

/** Runs a step that checks the request, so that its refusal counts as a bad call. */
export async function checked<T>(step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    const diskIsFull = error instanceof Error && ['ENOSPC', 'EDQUOT'].includes(errorCode(error.cause));
    throw error instanceof UserError && !diskIsFull ? new BadCall(error.reason) : error;
  }
}
