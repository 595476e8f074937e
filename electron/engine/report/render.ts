/** Turns the pieces of any report into chunks of bytes. */
import { setImmediate } from 'node:timers/promises';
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
function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk) yield chunk;
}

export async function* render<Result>(
  renderer: Renderer<Result>,
  result: Result,
  format: ReportFormat,
  { signal, warn = () => {} }: ReportOptions = {},
): AsyncGenerator<Uint8Array> {
  const pieces = renderer(result, warn);
  for await (const chunk of Symbol.iterator in pieces ? inChunks(pieces) : pieces) {
    // A turn of the event loop lets Ctrl-C, and the window's other requests, be heard.
    await setImmediate();
    signal?.throwIfAborted();
    // Only fdupes lines hold stray bytes. Every other format has made valid text of them.
    yield format === 'fdupes' ? pathBytes(chunk) : Buffer.from(chunk);
  }
}
