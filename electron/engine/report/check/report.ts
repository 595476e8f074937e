/** A check for damage, in the five formats. */
import { catalogAdvice, checkHeadline, checkNotes } from '../../../../shared/check-wording.ts';
import type { CheckResult, DamagedFile } from '../../../../shared/check.ts';
import { message } from '../../../../shared/messages/message.ts';
import { word } from '../../../../shared/messages/word.ts';
import { pathText } from '../../../../shared/path-text.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import type { Notify } from '../../base/errors.ts';
import { isoTime, visible } from '../../base/text.ts';
import {
  csvReport,
  jsonList,
  jsonReport,
  pathFields,
  reasonFields,
  rootFields,
  sentence,
  skipFields,
  type Columns,
} from '../fields.ts';
import { markup, pageEnd, pageStart, pathList } from '../html.ts';
import { fdupesSet, reporter, type Renderer } from '../render.ts';

function linesOf(file: DamagedFile): string[] {
  const { damage, reason, goodCopy, standIn, refusal, repaired } = file;
  return [
    message('check.finding', { damage: message(`damage.title.${damage}`), why: word(reason) }),
    goodCopy
      ? message(repaired ? 'check.repaired-from' : 'check.good-copy-at', {
          path: goodCopy.path,
          proof: word(goodCopy.proof),
        })
      : message('check.no-good-copy'),
    refusal && message('check.refused', { why: word(refusal) }),
    ...catalogAdvice(file),
    standIn && message('check.stand-in-at', { path: standIn.path, difference: word(standIn.difference) }),
  ].filter((line) => typeof line === 'string');
}

function notesOf({ summary, cleanup }: CheckResult): string[] {
  return [
    ...checkNotes(summary),
    ...(cleanup?.error ? [message('terminal.cause', { cause: word(cleanup.error) })] : []),
  ];
}

function* renderText(result: CheckResult): Generator<string> {
  const { options, damaged, skipped, summary, cleanup } = result;
  if (skipped.length > 0) yield `${message('common.skipped')}:\n`;
  for (const { path, reason } of skipped) yield `  ${visible(`${path}  (${word(reason)})`)}\n`;
  if (skipped.length > 0) yield '\n';
  for (const file of damaged) yield `${[file.path, ...linesOf(file)].map(visible).join('\n  ')}\n\n`;
  const next = [
    damaged.some(({ damage, repaired }) => damage === 'changed-silently' && !repaired) &&
      message('check.how-to-accept'),
    options.sources.length === 0 &&
      damaged.some(({ goodCopy }) => !goodCopy) &&
      message('check.how-to-look-further'),
    cleanup && cleanup.undoable > 0 && message('check.how-to-undo', { id: cleanup.id }),
  ];
  for (const line of [checkHeadline(summary), ...notesOf(result), ...next])
    if (line) yield `${visible(line)}\n`;
}

function fieldsOf({
  path,
  damage,
  reason,
  size,
  goodCopy,
  repaired,
  refusal,
  catalogs,
  standIn,
}: DamagedFile): object {
  return {
    ...{ ...pathFields(path), damage, ...reasonFields(reason), size },
    goodCopy: goodCopy && pathText(goodCopy.path),
    goodCopyBase64: goodCopy ? pathFields(goodCopy.path).pathBase64 : undefined,
    archive: goodCopy?.archive && pathText(goodCopy.archive),
    proof: goodCopy ? reasonFields(goodCopy.proof) : undefined,
    repaired,
    refusal: refusal && reasonFields(refusal),
    catalogs: catalogs.map((one) => ({ name: one.name, ...pathFields(one.path), certain: one.isCertain })),
    standIn: standIn && { ...pathFields(standIn.path), ...reasonFields(standIn.difference) },
  };
}

function renderJson({
  options,
  summary,
  damaged,
  accepted,
  skipped,
  cleanup,
}: CheckResult): Generator<string> {
  const entry = cleanup && {
    ...cleanup,
    started: isoTime(cleanup.started),
    error: cleanup.error && sentence(cleanup.error),
  };
  return jsonReport(
    { ...rootFields(options.paths), summary, cleanup: entry },
    jsonList('damaged', damaged, fieldsOf),
    jsonList('accepted', accepted, pathFields),
    jsonList('skipped', skipped, skipFields),
  );
}

type Row = Pick<DamagedFile, 'path' | 'reason'> & Partial<DamagedFile>;

const COLUMNS: Columns<Row> = {
  damage: ({ damage }) => damage ?? 'skipped',
  path: ({ path }) => path,
  reason: ({ reason }) => word(reason),
  size: ({ size }) => size,
  good_copy: ({ goodCopy }) => goodCopy?.path,
  repaired: ({ repaired }) => (repaired ? 'yes' : 'no'),
  refusal: ({ refusal }) => refusal && word(refusal),
  catalogs: ({ catalogs }) => catalogs?.map(({ name }) => name).join(', '),
  stand_in: ({ standIn }) => standIn?.path,
  path_base64: ({ path }) => pathFields(path).pathBase64,
};

function* renderHtml(result: CheckResult): Generator<string> {
  const title = message('check.title');
  yield markup`${pageStart(title, title)}
<h1>${checkHeadline(result.summary)}</h1>
<ul class="roots">${result.options.paths.map((path) => markup`<li class="path">${path}</li>`)}</ul>
${notesOf(result).map((note) => markup`<p>${note}</p>`)}
`.source;
  const factsOf = (file: DamagedFile): string => linesOf(file).join(' ');
  yield* pathList(
    message('check.list.damaged'),
    result.damaged.filter(({ repaired }) => !repaired),
    factsOf,
  );
  yield* pathList(
    message('action.repair.done'),
    result.damaged.filter(({ repaired }) => repaired),
    factsOf,
  );
  yield* pathList(message('common.skipped'), result.skipped, ({ reason }) => word(reason));
  yield pageEnd();
}

/** Only what is repaired equals its good copy. A script that took a damaged file for a duplicate could keep the wrong one. */
function* renderSets({ damaged }: CheckResult, warn: Notify): Generator<string> {
  for (const { path, goodCopy, repaired } of damaged)
    if (repaired && goodCopy && !goodCopy.archive) yield fdupesSet([path, goodCopy.path], warn);
}

const RENDERERS: Record<ReportFormat, Renderer<CheckResult>> = {
  text: renderText,
  json: renderJson,
  csv: ({ damaged, skipped }) => csvReport<Row>(COLUMNS, [...damaged, ...skipped]),
  html: renderHtml,
  fdupes: renderSets,
};

export const renderCheckReport = reporter((format) => RENDERERS[format]);
