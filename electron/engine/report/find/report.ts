/** Where the asked files are, in the five formats. */
import { howItDiffers, measuresOf } from '../../../../shared/find-wording.ts';
import { outcomeOf, type AskedFile, type FindResult, type FoundCopy } from '../../../../shared/find.ts';
import { message } from '../../../../shared/messages/message.ts';
import { codeOf, word } from '../../../../shared/messages/word.ts';
import { pathText } from '../../../../shared/path-text.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { ReportFormat, Skip } from '../../../../shared/scan.ts';
import type { Notify } from '../../base/errors.ts';
import { visible } from '../../base/text.ts';
import {
  csvReport,
  jsonList,
  jsonReport,
  pathFields,
  reasonFields,
  sentence,
  skipFields,
  type Columns,
} from '../fields.ts';
import { markup, pageEnd, pageStart, pathList } from '../html.ts';
import { fdupesSet, reporter, type Renderer } from '../render.ts';

function verdictOf({ matches, problem, isInside }: AskedFile, { skipped }: FindResult): string {
  const count = matches.length;
  if (problem)
    return word(
      count > 0
        ? reason('find.found-in-part', { count, reason: problem })
        : reason('find.unknown', { reason: problem }),
    );
  if (count > 0) return message('find.found', { count });
  if (skipped.length > 0) return message('find.not-found-in-part');
  return message(isInside ? 'find.only-itself' : 'find.not-found');
}

const factsOf = (copy: FoundCopy): string => `${howItDiffers(copy)}; ${measuresOf(copy)}`;

/** More would bury the answer. */
const MOST_SKIPS_SHOWN = 20;

function* renderText(result: FindResult): Generator<string> {
  const { files, skipped } = result;
  for (const [index, file] of files.entries()) {
    yield `${index > 0 ? '\n' : ''}${visible(file.path)}\n  ${visible(verdictOf(file, result))}\n`;
    for (const copy of file.matches) yield `    ${visible(`${copy.path}  (${factsOf(copy)})`)}\n`;
  }
  if (skipped.length > 0) yield `\n${message('find.skipped', { count: skipped.length })}\n`;
  for (const { path, reason: why } of skipped.slice(0, MOST_SKIPS_SHOWN))
    yield `  ${visible(`${path}  (${word(why)})`)}\n`;
  if (skipped.length > MOST_SKIPS_SHOWN)
    yield `  ${message('find.more-skipped', { count: skipped.length - MOST_SKIPS_SHOWN })}\n`;
}

/** With the asked files that could not be compared, so that a script that reads only this list misses none. */
const allSkips = ({ files, skipped }: FindResult): Skip[] => [
  ...files.flatMap(({ path, problem }) => (problem ? [{ path, reason: problem }] : [])),
  ...skipped,
];

function renderJson(result: FindResult): Generator<string> {
  const copyFields = ({ path, match, differences, size, media, archive }: FoundCopy): object => ({
    ...{ ...pathFields(path), match, differences: differences.map(sentence) },
    ...{ differenceCodes: differences.map(codeOf), size },
    ...{ format: media.format, width: media.width, height: media.height, duration: media.duration },
    archive: archive && pathText(archive),
  });
  const fileFields = (file: AskedFile): object => ({
    ...pathFields(file.path),
    outcome: outcomeOf(file),
    ...(file.problem && reasonFields(file.problem)),
    matches: file.matches.map(copyFields),
  });
  return jsonReport(
    { in: result.places.map(pathText) },
    jsonList('files', result.files, fileFields),
    jsonList('skipped', allSkips(result), skipFields),
  );
}

interface Row {
  path: string;
  outcome: ReturnType<typeof outcomeOf> | 'skipped';
  copy?: FoundCopy | undefined;
  why: Reason | undefined;
}

const COLUMNS: Columns<Row> = {
  path: ({ path }) => path,
  outcome: ({ outcome }) => outcome,
  found_at: ({ copy }) => copy?.path,
  match: ({ copy }) => copy?.match,
  differences: ({ copy }) => copy?.differences.map(word).join(', '),
  size: ({ copy }) => copy?.size,
  width: ({ copy }) => copy?.media.width,
  height: ({ copy }) => copy?.media.height,
  reason: ({ why }) => why && word(why),
  path_base64: ({ path }) => pathFields(path).pathBase64,
  found_at_base64: ({ copy }) => copy && pathFields(copy.path).pathBase64,
};

function* rowsOf({ files, skipped }: FindResult): Generator<Row> {
  for (const file of files)
    for (const copy of file.matches.length > 0 ? file.matches : [undefined])
      yield { path: file.path, outcome: outcomeOf(file), copy, why: file.problem };
  for (const { path, reason: why } of skipped) yield { path, outcome: 'skipped', why };
}

function* renderHtml(result: FindResult): Generator<string> {
  const { files, places, skipped } = result;
  const title = message('find.report-title');
  const found = files.filter(({ matches }) => matches.length > 0).length;
  yield markup`${pageStart(title, title)}
<h1>${message('find.report-headline', { found, count: files.length })}</h1>
<ul class="roots">${places.map((place) => markup`<li class="path">${place}</li>`)}</ul>
`.source;
  for (const file of files) {
    yield markup`<h2 class="path">${file.path}</h2>\n<p>${verdictOf(file, result)}</p>\n`.source;
    for (const copy of file.matches)
      yield markup`<p class="skip"><span class="path">${copy.path}</span> <span>${factsOf(copy)}</span></p>\n`
        .source;
  }
  yield* pathList(message('find.not-examined'), skipped, ({ reason: why }) => word(why));
  yield pageEnd();
}

/** Scripts remove what such a set holds, so it has exact copies alone. */
function* renderSets(result: FindResult, warn: Notify): Generator<string> {
  for (const { path, matches } of result.files) {
    const copies = matches.filter(({ match, archive }) => match === 'identical' && !archive);
    yield fdupesSet([path, ...copies.map((copy) => copy.path)], warn);
  }
  const count = allSkips(result).length;
  if (count > 0) warn(reason('find.skips-not-listed', { count }));
}

const RENDERERS: Record<ReportFormat, Renderer<FindResult>> = {
  text: renderText,
  json: renderJson,
  csv: (result) => csvReport(COLUMNS, rowsOf(result)),
  html: renderHtml,
  fdupes: renderSets,
};

export const renderFindReport = reporter((format) => RENDERERS[format]);
