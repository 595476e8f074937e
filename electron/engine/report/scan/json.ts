import { pathText } from '../../../../shared/path-text.ts';
import { STRICTNESS, type GroupFile, type ScanResult } from '../../../../shared/scan.ts';
import { isoTime } from '../../base/text.ts';
import {
  jsonList,
  jsonReport,
  mediaFields,
  pathFields,
  reasonFields,
  rootFields,
  scanFields,
  sentence,
  skipFields,
} from '../fields.ts';

/** As an object's members, without its braces. */
function members(fields: object): string {
  return JSON.stringify(fields).slice(1, -1);
}

function fileJson(file: GroupFile): string {
  return JSON.stringify({
    ...pathFields(file.path),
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
    hash: options.hash,
    match: options.match,
    strictness: options.match === 'similar' ? STRICTNESS[options.strictness]?.name : undefined,
    summary,
  };
  return jsonReport(head, groupsJson(result), jsonList('skipped', result.skips(), skipFields));
}
