import { formatBytes, formatCount } from '../../shared/format.ts';
import type { Scan } from '../../shared/scan.ts';
import { JSON_VERSION, rootFields, scanFields } from '../engine/report/fields.ts';
import { localTime, scannedFolders } from '../engine/report/wording.ts';
import { tableOf, type Column } from './table.ts';

const COLUMNS: Column<Scan>[] = [
  { title: 'Scan', isNumber: true, cell: ({ id }) => String(id) },
  { title: 'Started', cell: ({ started }) => localTime(started) },
  { title: 'State', cell: ({ state }) => state },
  { title: 'Files', isNumber: true, cell: ({ summary }) => formatCount(summary.files) },
  { title: 'Groups', isNumber: true, cell: ({ summary }) => formatCount(summary.groups) },
  { title: 'To free', isNumber: true, cell: ({ summary }) => formatBytes(summary.reclaimableBytes) },
  { title: 'Folders', cell: scannedFolders },
];

export function scansAsText(scans: Scan[]): string {
  if (scans.length === 0) return 'No scans yet. Start one with `twinsift scan FOLDER`.\n';
  return tableOf(COLUMNS, scans);
}

export function scansAsJson(scans: Scan[]): string {
  const listed = scans.map((scan) => ({
    ...scanFields(scan),
    ...rootFields(scan.options.roots),
    summary: scan.summary,
  }));
  return `${JSON.stringify({ version: JSON_VERSION, scans: listed }, null, 2)}\n`;
}
