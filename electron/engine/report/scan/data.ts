/** A scan as JSON and as CSV: the reports that `clean` reads back. */
import { word } from '../../../../shared/messages/word.ts';
import { pathText } from '../../../../shared/path-text.ts';
import {
  isFileUse,
  STRICTNESS,
  type Group,
  type GroupFile,
  type Scan,
  type ScanResult,
} from '../../../../shared/scan.ts';
import { isoTime } from '../../base/text.ts';
import {
  base64Cell,
  csvReport,
  jsonList,
  jsonReport,
  mediaFields,
  pathFields,
  reasonFields,
  rootFields,
  scanFields,
  sentence,
  skipFields,
  summaryFields,
  type Columns,
} from '../fields.ts';
import { tagChanges } from '../wording.ts';

/** As an object's members, without its braces. */
function members(fields: object): string {
  return JSON.stringify(fields).slice(1, -1);
}

function fileJson(file: GroupFile): string {
  return JSON.stringify({
    ...pathFields(file.path),
    archive: file.archive && pathText(file.archive),
    size: file.size,
    modified: isoTime(file.modified),
    changed: isoTime(file.changed),
    keep: file.keep,
    givesPlace: file.givesPlace,
    protected: file.protected,
    ...reasonFields(file.reason),
    links: file.links,
    otherNames: file.otherNames,
    damaged: file.damaged,
    usedBy: file.usedBy?.map(({ app, path: user }) => ({ app, ...pathFields(user) })),
    loses: file.loses?.map((loss) => ({ ...loss, text: sentence(loss.text) })),
    metadata: file.metadata,
    holds: file.holds,
    inLibrary: file.inLibrary,
    quality: file.quality,
    edited: file.edited,
    best: file.best,
    companions: file.companions.map(pathText),
    differences: file.differences?.map(sentence),
    startsAt: file.startsAt,
    tagDifferences: file.tagDifferences?.map(({ tag, own, first }) => ({
      tag: pathText(tag),
      own: own && pathText(own),
      first: first && pathText(first),
    })),
    ...mediaFields(file.media),
  });
}

/** One line a file, so that the report can be read, searched and edited as it is. */
function* groupsJson(result: ScanResult): Generator<string> {
  yield ',\n  "groups": [';
  let comma = '';
  for (const { match, kind, hash, reclaimableBytes, files } of result.groups()) {
    yield `${comma}\n    {${members({ match, kind, hash, reclaimableBytes })},"files":[`;
    comma = '';
    for (const file of files) {
      yield `${comma}\n      ${fileJson(file)}`;
      comma = ',';
    }
    yield '\n    ]}';
  }
  yield `${comma && '\n  '}]`;
}

export function renderJson(result: ScanResult): Generator<string> {
  const { options, summary } = result.scan;
  const head = {
    scan: scanFields(result.scan),
    ...rootFields(options.roots),
    protect: options.protect.map(pathText),
    protectBase64: rootFields(options.protect).rootsBase64,
    library: options.library?.map(pathText),
    libraryBase64: rootFields(options.library ?? []).rootsBase64,
    usedBy: options.usedBy?.map(pathText),
    usedByBase64: rootFields(options.usedBy ?? []).rootsBase64,
    hash: options.hash,
    match: options.match,
    strictness: options.match === 'similar' ? STRICTNESS[options.strictness]?.name : undefined,
    summary: summaryFields(summary),
  };
  return jsonReport(head, groupsJson(result), jsonList('skipped', result.skips(), skipFields));
}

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
  taken: ({ file }) => file.metadata?.taken,
  latitude: ({ file }) => file.metadata?.latitude,
  longitude: ({ file }) => file.metadata?.longitude,
  rating: ({ file }) => file.metadata?.rating,
  caption: ({ file }) => file.metadata?.caption,
  keywords: ({ file }) => file.metadata?.keywords?.join(', '),
  people: ({ file }) => file.metadata?.people?.join(', '),
  albums: ({ file }) => file.metadata?.albums?.join(', '),
  loses: ({ file }) => file.loses?.map(({ text }) => word(text)).join('; '),
  quality: ({ file }) => file.quality,
  edited: ({ file }) => (file.edited ? 'true' : undefined),
  in_catalog: ({ file }) => (file.usedBy?.every(isFileUse) === false ? 'true' : undefined),
};

function* rowsOf(result: ScanResult): Generator<Row> {
  let number = 0;
  for (const group of result.groups()) {
    number++;
    for (const file of group.files) yield { scan: result.scan, number, group, file };
  }
}

export const renderCsv = (result: ScanResult): Generator<string> => csvReport(COLUMNS, rowsOf(result));
