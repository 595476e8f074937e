/** Reads a JSON or CSV report back, as the marks of a clean-up. What is unclear is refused, never guessed. */
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { PlainCode } from '../../../../shared/messages/message.ts';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { isWithin, lineage, toNative } from '../../base/paths.ts';
import { decodeText } from '../../base/text-encoding.ts';
import type { ReadReport } from './values.ts';

/** About 800,000 files of JSON, and half of the longest string that V8 can hold. */
export const MAX_REPORT_BYTES = 250_000_000;

function tooLarge(): UserError {
  return new UserError(reason('report-too-large', { megabytes: MAX_REPORT_BYTES / 1e6 }));
}

/** Stops at the limit, so the stream may be endless. */
export async function readBounded(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream) {
    length += chunk.length;
    if (length > MAX_REPORT_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readReportFile(path: string): Promise<Buffer> {
  const file = await open(toNative(path));
  try {
    if ((await file.stat()).size > MAX_REPORT_BYTES) throw tooLarge();
    return await readBounded(file.createReadStream({ highWaterMark: 1 << 20, autoClose: false }));
  } finally {
    await file.close();
  }
}

/**
 * Stands in for the scanned folder of a report that names none, as no CSV does. None if the files share only the
 * top of the filesystem, where users cannot make a quarantine.
 */
export function commonFolder(paths: string[]): string | undefined {
  const [first] = paths;
  if (first === undefined) return undefined;
  return [...lineage(dirname(first))]
    .slice(0, -1)
    .find((folder) => paths.every((path) => isWithin(path, folder)));
}

const OTHER_FORMATS: [start: RegExp, code: PlainCode][] = [
  [/^Scan \d+, /, 'report-is-text'],
  [/^</, 'report-is-html'],
  [/^(?:\/[^/*]|[a-z]:\\|\\\\)/i, 'report-is-path-list'],
];

export async function readReport(bytes: Buffer): Promise<ReadReport> {
  const text = decodeText(bytes);
  const start = text.trimStart().slice(0, 100);
  if (start === '') throw new UserError(reason('report-empty'));
  if (start.startsWith('{')) return (await import('./json.ts')).readJson(text);

  const header = (await import('./csv.ts')).findHeader(text);
  if (header) return (await import('./csv.ts')).readCsv(text, header);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  throw new UserError(reason('report-format-unread', { reason: reason(other ?? 'report-is-unknown') }));
}
