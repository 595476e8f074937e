import { setImmediate } from 'node:timers/promises';
import type { ReportFormat, ScanResult } from '../../../../shared/scan.ts';
import { pathBytes } from '../../base/paths.ts';
import { writeOutput } from '../output.ts';

export interface ReportOptions {
  /** Stops the report, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Told what the format had to leave out. */
  warn?: (warning: string) => void;
}

type Renderer = (
  result: ScanResult,
  warn: (warning: string) => void,
) => Iterable<string> | AsyncIterable<string>;

const RENDERERS: Record<ReportFormat, () => Promise<Renderer>> = {
  text: async () => (await import('./text.ts')).renderText,
  json: async () => (await import('./json.ts')).renderJson,
  csv: async () => (await import('./csv.ts')).renderCsv,
  html: async () => (await import('./html.ts')).renderHtml,
  fdupes: async () => (await import('./text.ts')).renderFdupes,
};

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

export async function* renderReport(
  result: ScanResult,
  format: ReportFormat,
  { signal, warn = () => {} }: ReportOptions = {},
): AsyncGenerator<Uint8Array> {
  const pieces = (await RENDERERS[format]())(result, warn);
  for await (const chunk of Symbol.iterator in pieces ? inChunks(pieces) : pieces) {
    // A turn of the event loop lets Ctrl-C, and the window's other requests, be heard.
    await setImmediate();
    signal?.throwIfAborted();
    // Only fdupes lines hold stray bytes. Every other format has made valid text of them.
    yield format === 'fdupes' ? pathBytes(chunk) : Buffer.from(chunk);
  }
}

/** Writes a report to a file, which appears only when it is whole. Fails with a UserError. */
export function saveReport(
  result: ScanResult,
  format: ReportFormat,
  path: string,
  options: ReportOptions = {},
): Promise<void> {
  return writeOutput(renderReport(result, format, options), path, options.signal);
}
