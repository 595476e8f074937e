import { countOf, formatBytes, formatCount, formatDuration } from '../../shared/format.ts';
import { word } from '../../shared/reason.ts';
import type { HashAlgorithm } from '../../shared/scan.ts';
import type { Inspection } from '../engine/jobs/inspect.ts';
import { JSON_VERSION, mediaFields, pathFields } from '../engine/report/fields.ts';
import { visible } from '../engine/report/wording.ts';

export function inspectionAsText(
  { path, size, media, partialMd5, hash }: Inspection,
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
    ['problem', media.problem && word(media.problem)],
    ['partial MD5', partialMd5],
    [algorithm.toUpperCase(), hash],
  ];
  const lines = rows.filter(([, value]) => value).map(([label, value]) => `  ${label.padEnd(12)} ${value}`);
  return `${[path, ...lines].map(visible).join('\n')}\n`;
}

export function inspectionsAsJson(inspections: Inspection[], algorithm: HashAlgorithm): string {
  const files = inspections.map(({ path, size, media, partialMd5, hash }) => ({
    ...pathFields(path),
    size,
    ...mediaFields(media),
    width: media.width ?? null,
    height: media.height ?? null,
    partialMd5,
    hash,
  }));
  return `${JSON.stringify({ version: JSON_VERSION, hash: algorithm, files }, null, 2)}\n`;
}
