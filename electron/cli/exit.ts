import { CommanderError } from 'commander';
import { word } from '../../shared/messages/word.ts';
import type { Reason } from '../../shared/reason.ts';
import { BadCall, errorCode, UserError } from '../engine/base/errors.ts';
import { sentenceOf, visible } from '../engine/base/text.ts';

export const EXIT_FAILED = 1;
export const EXIT_BAD_CALL = 2;

/** A signal stopped the command. */
export class Interrupted extends UserError {
  readonly status: number;

  constructor(why: Reason, status: number) {
    super(why);
    this.status = status;
  }
}

/** One line on standard error. */
export function tell(notice: string): void {
  // On a terminal, the progress bar may be standing on this line.
  const clear = process.stderr.isTTY && process.env.TERM !== 'dumb' ? '\r\x1b[K' : '';
  process.stderr.write(`${clear}twinsift: ${visible(word(notice))}\n`);
}

/** Ends a command that threw: one line and an exit status, never a stack trace. */
export function endWith(error: unknown): void {
  if (error instanceof CommanderError) {
    // Help or the version has been shown.
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_CALL;
    return;
  }
  // As in `twinsift report | head`: the reader has all that it wanted.
  if (error instanceof Error && errorCode(error.cause) === 'EPIPE') return;

  tell(sentenceOf(error));
  // A write that waits for a slow reader would keep the process alive.
  if (error instanceof Interrupted) process.exit(error.status);
  process.exitCode = error instanceof BadCall ? EXIT_BAD_CALL : EXIT_FAILED;
}
