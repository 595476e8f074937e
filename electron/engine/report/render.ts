/** Turns the pieces of any report into chunks of bytes. */
import { setImmediate } from 'node:timers/promises';
import { inEnglish } from '../../../shared/locale.ts';
import { reason } from '../../../shared/reason.ts';
import type { ReportFormat } from '../../../shared/scan.ts';
import type { Notify } from '../base/errors.ts';
import { pathBytes } from '../base/paths.ts';

export interface ReportOptions {
  /** Stops the report, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Told what the format had to leave out. */
  warn?: Notify;
}

export type Renderer<Result> = (result: Result, warn: Notify) => Iterable<string> | AsyncIterable<string>;

const CHUNK_LENGTH = 64 * 1024;

/** Joins small pieces, since a write and an `await` for each would cost more than making them. */
export function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk) yield chunk;
}

function* untranslated(chunks: Generator<string>): Generator<string> {
  try {
    for (let next; !(next = inEnglish(() => chunks.next())).done;) yield next.value;
  } finally {
    chunks.return(undefined);
  }
}

/** Makes the function that renders one kind of result in any format. */
export function reporter<Result>(
  rendererOf: (format: ReportFormat) => Renderer<Result> | Promise<Renderer<Result>>,
): (result: Result, format: ReportFormat, options?: ReportOptions) => AsyncGenerator<Uint8Array> {
  return async function* (result, format, options = {}) {
    const { signal, warn = () => {} } = options;
    const render = await rendererOf(format);
    const isForPeople = format === 'text' || format === 'html';
    const pieces = isForPeople ? render(result, warn) : inEnglish(() => render(result, warn));
    const chunks = !(Symbol.iterator in pieces)
      ? pieces
      : isForPeople
        ? inChunks(pieces)
        : untranslated(inChunks(pieces));
    for await (const chunk of chunks) {
      // A turn of the event loop lets Ctrl-C, and the window's other requests, be heard.
      await setImmediate();
      signal?.throwIfAborted();
      // Only fdupes lines hold stray bytes. Every other format has made valid text of them.
      yield format === 'fdupes' ? pathBytes(chunk) : Buffer.from(chunk);
    }
  };
}

/**
 * One path a line and an empty line after the set. jdupes prints a line break in a name as it is,
 * so that "x\n/home/me/thesis.pdf" reads as two paths, and a script removes a file that has no copy.
 * The format has no way to quote, so such a name is left out, with a warning.
 */
export function fdupesSet(paths: string[], warn: Notify): string {
  const hasLineBreak = (path: string): boolean => path.includes('\n') || path.includes('\r');
  const broken = paths.filter(hasLineBreak);
  for (const path of broken) warn(reason('fdupes-line-break', { path }));
  const lines = broken.length > 0 ? paths.filter((path) => !hasLineBreak(path)) : paths;
  return lines.length > 1 ? `${lines.join('\n')}\n\n` : '';
}
