import { word } from '../../../../shared/messages/word.ts';
import type { Group, GroupFile, Scan, ScanResult } from '../../../../shared/scan.ts';
import { isoTime } from '../../base/text.ts';
import { base64Cell, csvReport, type Columns } from '../fields.ts';
import { tagChanges } from '../wording.ts';

interface Row {
  scan: Scan;
  number: number;
  group: Group;
  file: GroupFile;
}

const COLUMNS: Columns<Row> = {
  group: ({ number }) => number,
  match: ({ group }) => group.match,
  keep: ({ file }) => String(file.keep),
  path: ({ file }) => file.path,
  size: ({ file }) => file.size,
  modified: ({ file }) => isoTime(file.modified),
  protected: ({ file }) => String(file.protected),
  reason: ({ file }) => word(file.reason),
  kind: ({ group }) => group.kind,
  format: ({ file }) => file.media.format ?? undefined,
  width: ({ file }) => file.media.width,
  height: ({ file }) => file.media.height,
  duration: ({ file }) => file.media.duration,
  changed: ({ file }) => isoTime(file.changed),
  companions: ({ file }) => file.companions.join('/'),
  differences: ({ file }) => file.differences?.map(word).join(', '),
  tag_differences: ({ file }) => tagChanges(file).join(', '),
  gives_place: ({ file }) => (file.givesPlace ? 'true' : undefined),
  hash: ({ group }) => group.hash,
  hash_algorithm: ({ scan }) => scan.options.hash,
  scan_state: ({ scan }) => (scan.state === 'done' ? 'done' : `incomplete: ${scan.state}`),
  path_base64: ({ file }) => base64Cell(file.path),
};

function* rowsOf(result: ScanResult): Generator<Row> {
  let number = 0;
  for (const group of result.groups()) {
    number++;
    for (const file of group.files) yield { scan: result.scan, number, group, file };
  }
}

export const renderCsv = (result: ScanResult): Generator<string> => csvReport(COLUMNS, rowsOf(result));
