import { Option } from 'commander';
import { extensionOf, kindByName } from '../../shared/media.ts';
import { reason } from '../../shared/reason.ts';
import { REPORT_FORMATS, type ReportFormat, type Scan, type ScanResult } from '../../shared/scan.ts';
import * as engine from '../engine/api.ts';
import { BadCall, checked } from '../engine/base/errors.ts';
import { tell } from './exit.ts';
import { interruptible } from './interrupt.ts';
import { parsePath } from './option-values.ts';

export interface OutputFlags {
  format?: ReportFormat;
  output?: string;
}

export function formatOption(): Option {
  return new Option('-f, --format <format>', "default: by the output's extension, or text").choices(
    REPORT_FORMATS,
  );
}

export type PlainFormat = 'text' | 'json';

export function plainFormatOption(): Option {
  return new Option('-f, --format <format>', 'how to show the result')
    .choices(['text', 'json'])
    .default('text');
}

export function outputOption(): Option {
  return new Option('-o, --output <file>', 'write to this file, not to standard output').argParser(parsePath);
}

/** Plain text under one of these names would not open. */
const OTHER_DOCUMENTS = ['xlsx', 'xls', 'ods', 'numbers', 'pdf', 'doc', 'docx', 'xml', 'zip'];

function fileOf({ output }: OutputFlags): string | undefined {
  return output === '-' ? undefined : output;
}

export function formatOf({ format, output = '' }: OutputFlags): ReportFormat {
  const extension = extensionOf(output).replace(/^htm$/, 'html');
  return format ?? REPORT_FORMATS.find((known) => known === extension) ?? 'text';
}

export async function checkOutputFlags(flags: OutputFlags): Promise<void> {
  const file = fileOf(flags);
  if (!file) return;
  await checked(() => engine.checkOutput(file));
  const extension = extensionOf(file);
  if (!flags.format && (OTHER_DOCUMENTS.includes(extension) || kindByName(file) !== 'other')) {
    throw new BadCall(reason('report-extension-unfit', { extension }));
  }
}

/** Writes results where `--output` says, or to standard output. */
export function print(chunks: engine.Chunks, flags: OutputFlags = {}, signal?: AbortSignal): Promise<void> {
  const file = fileOf(flags);
  return file ? engine.writeOutput(chunks, file, signal) : engine.writeStandardOutput(chunks, signal);
}

export async function printReport(result: ScanResult, flags: OutputFlags): Promise<void> {
  const { scan } = result;
  const format = formatOf(flags);
  const file = fileOf(flags);
  // The one format that can take long enough to look stuck.
  if (format === 'html' && file && process.stderr.isTTY) tell(reason('making-thumbnails'));
  await interruptible(reason('report-stopped', { id: scan.id }), async (signal) =>
    print(await engine.scanReport(result, format, { signal, warn: tell }), flags, signal),
  );

  if (format === 'text' && !file) return;
  for (const caveat of await engine.scanCaveats(scan)) tell(caveat);
  tellSkipped(scan, format);
  if (file && process.stderr.isTTY) {
    process.stderr.write(await engine.scanSummary(result));
    tell(reason('report-written', { file }));
  }
}

/** For the formats that have no place for skips. */
export function tellSkipped({ id, summary }: Scan, format: ReportFormat): void {
  if (summary.skipped > 0 && (format === 'csv' || format === 'fdupes'))
    tell(reason('skips-not-listed', { count: summary.skipped, id }));
}
