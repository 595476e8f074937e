/** The results that come as text or JSON only: lists of scans and catalogs, inspected files, and clean-ups. */
import type { Catalog } from '../../../shared/backup.ts';
import { countOf, formatBytes, formatCount, formatDuration } from '../../../shared/format.ts';
import { inEnglish } from '../../../shared/locale.ts';
import type { MediaInfo } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { codeOf, word } from '../../../shared/messages/word.ts';
import { holdingTexts, metadataFacts } from '../../../shared/metadata-wording.ts';
import type { Holdings, Metadata } from '../../../shared/metadata.ts';
import { hasStrayBytes, pathText } from '../../../shared/path-text.ts';
import type { HashAlgorithm, Scan, Skip } from '../../../shared/scan.ts';
import { localTime, tableOf, visible, type Column } from '../base/text.ts';
import {
  base64,
  catalogFields,
  JSON_VERSION,
  mediaFields,
  pathFields,
  rootFields,
  scanFields,
  skipFields,
} from './fields.ts';
import { scannedFolders } from './wording.ts';

function asJson(fields: object, replacer?: (key: string, value: unknown) => unknown): string {
  return `${JSON.stringify({ version: JSON_VERSION, ...fields }, replacer, 2)}\n`;
}

const SCANS: Column<Scan>[] = [
  { title: 'column.scan', isNumber: true, cell: ({ id }) => String(id) },
  { title: 'column.started', cell: ({ started }) => localTime(started) },
  { title: 'column.state', cell: ({ state }) => state },
  { title: 'column.files', isNumber: true, cell: ({ summary }) => formatCount(summary.files) },
  { title: 'column.groups', isNumber: true, cell: ({ summary }) => formatCount(summary.groups) },
  { title: 'column.to-free', isNumber: true, cell: ({ summary }) => formatBytes(summary.reclaimableBytes) },
  { title: 'column.folders', cell: scannedFolders },
];

export function scanList(scans: Scan[], format: 'text' | 'json'): string {
  if (format === 'text')
    return scans.length > 0 ? tableOf(SCANS, scans) : `${message('terminal.no-scans')}\n`;
  return asJson({
    scans: scans.map((scan) => ({
      ...scanFields(scan),
      ...rootFields(scan.options.roots),
      summary: scan.summary,
    })),
  });
}

const CATALOGS: Column<Catalog>[] = [
  { title: 'column.name', cell: ({ name }) => name },
  { title: 'column.recorded', cell: ({ recorded }) => localTime(recorded) },
  { title: 'column.files', isNumber: true, cell: ({ files }) => formatCount(files) },
  { title: 'column.size', isNumber: true, cell: ({ bytes }) => formatBytes(bytes) },
  { title: 'column.skipped', isNumber: true, cell: ({ skipped }) => formatCount(skipped) },
  { title: 'column.machine', cell: ({ machine }) => machine },
  { title: 'column.folder', cell: ({ root }) => root },
];

export function catalogList(catalogs: Catalog[], format: 'text' | 'json'): string {
  if (format === 'json') return asJson({ catalogs: catalogs.map(catalogFields) });
  return catalogs.length > 0 ? tableOf(CATALOGS, catalogs) : `${message('terminal.no-catalogs')}\n`;
}

export interface Inspection {
  path: string;
  size: number;
  media: MediaInfo;
  metadata?: Metadata | undefined;
  holds?: Holdings | undefined;
  /** Sidecars that could not be read, or the file itself if its metadata could not. */
  unread: Skip[];
  partialMd5: string;
  hash: string;
}

export function inspectionAsText(
  { path, size, media, metadata, holds, unread, partialMd5, hash }: Inspection,
  algorithm: HashAlgorithm,
): string {
  const rows: [label: string, value: string | number | undefined][] = [
    ['size', size < 1000 ? countOf(size, 'byte') : `${formatBytes(size)} (${countOf(size, 'byte')})`],
    ['kind', media.kind],
    ['format', media.format ?? 'not recognised'],
    ['dimensions', media.width && media.height && `${media.width} × ${media.height}`],
    ['duration', media.duration && formatDuration(media.duration)],
    ['codec', media.codec],
    ['bit rate', media.bitrate && `${formatCount(media.bitrate / 1000)} kbit/s`],
    ['sample rate', media.sampleRate && `${formatCount(media.sampleRate)} Hz`],
    ['channels', media.channels],
    ...Object.entries(media.tags ?? {}),
    ...metadataFacts(metadata).map(({ label, text }): [string, string] => [label.toLowerCase(), text]),
    ['holds', holdingTexts(holds).join(', ')],
    ['problem', media.problem && word(media.problem)],
    ...unread.map((skip): [string, string] => ['not read', `${skip.path} (${word(skip.reason)})`]),
    ['partial MD5', partialMd5],
    [algorithm.toUpperCase(), hash],
  ];
  const lines = rows.filter(([, value]) => value).map(([label, value]) => `  ${label.padEnd(12)} ${value}`);
  return `${[path, ...lines].map(visible).join('\n')}\n`;
}

export function inspectionsAsJson(inspections: Inspection[], algorithm: HashAlgorithm): string {
  const files = inspections.map(({ path, size, media, metadata, holds, unread, partialMd5, hash }) => ({
    ...pathFields(path),
    size,
    ...mediaFields(media),
    width: media.width ?? null,
    height: media.height ?? null,
    metadata,
    holds,
    unread: unread.length > 0 ? unread.map(skipFields) : undefined,
    partialMd5,
    hash,
  }));
  return asJson({ hash: algorithm, files });
}

/** As in a report, text that is not UTF-8 is made readable, and its bytes go into a twin field. */
function withExactBytes(value: object): object {
  const stray = Object.entries(value).filter(([, text]) => typeof text === 'string' && hasStrayBytes(text));
  const twins = stray.flatMap(([name, text]: [string, string]) => [
    [name, pathText(text)],
    [`${name}Base64`, base64(text)],
  ]);
  return twins.length === 0 ? value : { ...value, ...Object.fromEntries(twins) };
}

/** No field of these names holds users' text here. */
function withSentences(value: object): object {
  const fields = Object.entries(value).flatMap(([name, text]: [string, unknown]): [string, unknown][] => {
    const isReason = typeof text === 'string' && ['reason', 'error', 'text'].includes(name);
    const field: [string, unknown] = [name, isReason ? word(text) : text];
    return name === 'reason' ? [field, ['reasonCode', isReason ? codeOf(text) : null]] : [field];
  });
  return Object.fromEntries(fields);
}

function forScripts(_key: string, value: unknown): unknown {
  const isRecord = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isRecord ? withExactBytes(withSentences(value)) : value;
}

/** Plans, clean-ups and their history. */
export const cleanupJson = (fields: object): string => inEnglish(() => asJson(fields, forScripts));
