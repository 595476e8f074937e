/** A report's bytes as text, whatever saved it. */
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { UserError } from '../../base/errors.ts';
import { isWithin, lineage, toNative } from '../../base/paths.ts';
import { decodeText } from '../../base/text-encoding.ts';
import type { ReadReport } from './values.ts';

/** About 800,000 files of JSON, and half of the longest string that V8 can hold. */
export const MAX_REPORT_BYTES = 250_000_000;

function tooLarge(): UserError {
  return new UserError(
    `it is larger than ${MAX_REPORT_BYTES / 1e6} MB, the limit for a report; scan fewer folders at a time`,
  );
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

// The scanned and protected folders of a report that does not name them, as no CSV does.

/** None if the files share only the top of the filesystem, where users cannot make a quarantine. */
export function commonFolder(paths: string[]): string | undefined {
  const [first] = paths;
  if (first === undefined) return undefined;
  return [...lineage(dirname(first))]
    .slice(0, -1)
    .find((folder) => paths.every((path) => isWithin(path, folder)));
}

// Reads a JSON or CSV report back, as the marks of a clean-up. What is unclear is refused, never guessed.

const OTHER_FORMATS: [start: RegExp, name: string][] = [
  [/^Scan \d+, /, 'a text report'],
  [/^</, 'an HTML page'],
  [/^(?:\/[^/*]|[a-z]:\\|\\\\)/i, 'a list of paths, as in an fdupes report'],
];

export async function readReport(bytes: Buffer): Promise<ReadReport> {
  const text = decodeText(bytes);
  const start = text.trimStart().slice(0, 100);
  if (start === '') throw new UserError('it is empty');
  if (start.startsWith('{')) return (await import('./json.ts')).readJson(text);

  const header = (await import('./csv.ts')).findHeader(text);
  if (header) return (await import('./csv.ts')).readCsv(text, header);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  const found = other
    ? `it is ${other}`
    : 'it is no JSON object, and no line names the columns group, keep and path';
  throw new UserError(
    `${found}; only JSON and CSV are read, which \`twinsift report -o FILE.json\` or \`FILE.csv\` writes`,
  );
}
