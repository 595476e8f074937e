import { isatty } from 'node:tty';
import { message } from '../../shared/messages/message.ts';
import { reason } from '../../shared/reason.ts';
import { BadCall, UserError } from '../engine/base/errors.ts';

/** Fails before any work is done if no one will be there to answer. */
export function requireTerminal(): void {
  if (!isatty(0) || !isatty(2)) {
    throw new BadCall(reason('no-terminal'));
  }
}

/** Returns only on a yes. The plan goes with the question, so that it is seen even when the results go to a file. */
export async function confirm(
  question: string,
  plan: string[] | AsyncIterable<Uint8Array> = [],
): Promise<void> {
  for await (const chunk of plan) process.stderr.write(chunk);
  const { createInterface } = await import('node:readline');
  process.stderr.write(`${question} [y/N] `);
  // The terminal's own line editing leaves Ctrl-C a signal.
  const lines = createInterface({ input: process.stdin, terminal: false });
  const answer = await new Promise<string>((resolve) =>
    lines.once('line', resolve).once('close', () => resolve('')),
  );
  lines.close();
  if (!['y', 'yes', ...message('terminal.yes').split(' ')].includes(answer.trim().toLowerCase()))
    throw new UserError(reason('not-confirmed'));
}
