import type { ReportFormat, ScanResult } from '../../../../shared/scan.ts';
import { writeOutput } from '../output.ts';
import { reporter, type Renderer, type ReportOptions } from '../render.ts';

const RENDERERS: Record<ReportFormat, () => Promise<Renderer<ScanResult>>> = {
  text: async () => (await import('./text.ts')).renderText,
  json: async () => (await import('./data.ts')).renderJson,
  csv: async () => (await import('./data.ts')).renderCsv,
  html: async () => (await import('./html.ts')).renderHtml,
  fdupes: async () => (await import('./text.ts')).renderFdupes,
};

export const renderReport = reporter((format) => RENDERERS[format]());

/** Writes a report to a file, which appears only when it is whole. Fails with a UserError. */
export function saveReport(
  result: ScanResult,
  format: ReportFormat,
  path: string,
  options: ReportOptions = {},
): Promise<void> {
  return writeOutput(renderReport(result, format, options), path, options.signal);
}
