import type { ReportOptions } from '../../../electron/engine/report/render.ts';
import { renderReport } from '../../../electron/engine/report/scan/report.ts';
import {
  DEFAULT_SCAN_OPTIONS,
  type Group,
  type GroupFile,
  type ReportFormat,
  type Scan,
  type ScanResult,
  type Skip,
} from '../../../shared/scan.ts';

export const NOON = Date.UTC(2020, 0, 31, 12);

export function groupOf(paths: string[], file: Partial<GroupFile> = {}): Group {
  return {
    id: 1,
    match: 'identical',
    kind: 'image',
    hash: '9f2c',
    fileCount: paths.length,
    markedFiles: paths.length - 1,
    reclaimableBytes: 100 * (paths.length - 1),
    files: paths.map((path, at) => ({
      id: at + 1,
      path,
      size: 100,
      modified: NOON,
      changed: NOON + 1,
      companions: [],
      keep: at === 0,
      protected: false,
      reason: at === 0 ? 'oldest copy' : 'a newer copy',
      links: 1,
      media: { kind: 'image', format: 'jpeg', width: 40, height: 30 },
      ...file,
    })),
  };
}

export function resultOf(groups: Group[], skips: Skip[] = [], scan: Partial<Scan> = {}): ScanResult {
  const files = groups.reduce((sum, group) => sum + group.fileCount, 0);
  const summary = {
    files,
    bytes: files * 100,
    groups: groups.length,
    reclaimableBytes: (files - groups.length) * 100,
    bytesRead: files * 100,
    emptyFiles: 2,
    notMedia: 3,
    excluded: 4,
    skipped: skips.length,
  };
  const options = { ...DEFAULT_SCAN_OPTIONS, roots: ['/photos'] };
  return {
    scan: { id: 7, started: NOON, finished: NOON, state: 'done', error: null, options, summary, ...scan },
    groups: () => groups,
    paths: () => groups.map(({ match, files }) => ({ match, paths: files.map(({ path }) => path) })),
    skips: () => skips,
  };
}

export async function bytesOf(result: ScanResult, format: ReportFormat, options?: ReportOptions) {
  const chunks = [];
  for await (const chunk of renderReport(result, format, options)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export async function textOf(result: ScanResult, format: ReportFormat, options?: ReportOptions) {
  return (await bytesOf(result, format, options)).toString();
}
