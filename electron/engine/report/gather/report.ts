/** A gathering, planned or done, in the five formats. */
import { spaceText, dateNote, verdictText } from '../../../../shared/gather-wording.ts';
import { GATHER_OUTCOMES, isLeft, type GatheredFile, type GatherResult } from '../../../../shared/gather.ts';
import { message } from '../../../../shared/messages/message.ts';
import { word } from '../../../../shared/messages/word.ts';
import { pathText } from '../../../../shared/path-text.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import { append } from '../../base/collections.ts';
import type { Notify } from '../../base/errors.ts';
import { isoTime, visible } from '../../base/text.ts';
import {
  csvReport,
  jsonList,
  jsonReport,
  pathFields,
  reasonFields,
  sentence,
  type Columns,
} from '../fields.ts';
import { markup, pageEnd, pageStart, pathList } from '../html.ts';
import { fdupesSet, reporter, type Renderer } from '../render.ts';

function factsOf(file: GatheredFile): string {
  const { outcome, reason, target, dateFrom, renamed } = file;
  const facts = [word(reason), dateFrom && dateNote(file), renamed && word(renamed)]
    .filter(Boolean)
    .join('; ');
  return target && outcome !== 'merged' ? `-> ${target}  (${facts})` : `(${facts})`;
}

/** What is left comes last, next to the verdicts. */
const sectionsOf = ({ files, dryRun }: GatherResult): [title: string, files: GatheredFile[]][] =>
  GATHER_OUTCOMES.map((outcome) => [
    message(dryRun && outcome === 'copied' ? 'gather.outcome.to-copy' : `gather.outcome.${outcome}`),
    files.filter((file) => file.outcome === outcome),
  ]);

const headlineOf = ({ dryRun, summary, options }: GatherResult): string =>
  message(dryRun ? 'gather.will-copy' : 'gather.copied', { count: summary.copied, folder: options.into });

function notesOf(result: GatherResult): string[] {
  const { dryRun, summary, notes, cleanup } = result;
  return [
    dryRun && summary.bytesNeeded > 0 && spaceText(summary),
    summary.sidecars > 0 &&
      message(dryRun ? 'gather.will-write' : 'gather.wrote', { count: summary.sidecars }),
    summary.undated > 0 && message('gather.undated', { count: summary.undated }),
    summary.renamed > 0 && message('gather.renamed', { count: summary.renamed }),
    summary.betterVersions > 0 && message('gather.better-versions', { count: summary.betterVersions }),
    ...notes.map(word),
    cleanup?.error && message('terminal.cause', { cause: word(cleanup.error) }),
  ].filter((note) => typeof note === 'string');
}

function* renderText(result: GatherResult): Generator<string> {
  const { sources, cleanup } = result;
  const sections = sectionsOf(result).filter(([, files]) => files.length > 0);
  for (const [title, files] of sections) {
    // These lose nothing, and would bury the rest.
    if (['already-there', 'merged', 'litter'].includes(files[0]!.outcome)) continue;
    yield `${title}:\n`;
    for (const file of files) yield `  ${visible(`${file.path}  ${factsOf(file)}`)}\n`;
    yield '\n';
  }
  const totals = sections.map(
    ([title, files]) => `  ${message('gather.total', { title, count: files.length })}`,
  );
  for (const line of [headlineOf(result), ...totals, ...notesOf(result), '']) yield `${visible(line)}\n`;
  for (const source of sources) yield `${visible(source.path)}\n  ${visible(verdictText(source))}\n`;
  if (cleanup && cleanup.undoable > 0) yield `\n${message('terminal.how-to-undo', { id: cleanup.id })}\n`;
}

function renderJson({
  options,
  dryRun,
  summary,
  sources,
  files,
  notes,
  cleanup,
}: GatherResult): Generator<string> {
  const head = {
    ...{ dryRun, into: pathText(options.into), layout: options.layout, match: options.match, summary },
    sources: sources.map(({ path, doubt, ...counts }) => ({
      ...pathFields(path),
      ...counts,
      ...(doubt && reasonFields(doubt)),
    })),
    notes: notes.map(sentence),
    cleanup: cleanup && {
      ...cleanup,
      started: isoTime(cleanup.started),
      error: cleanup.error && sentence(cleanup.error),
    },
  };
  const fields = ({
    path,
    outcome,
    target,
    reason,
    size,
    archive,
    taken,
    dateFrom,
    renamed,
    betterThan,
  }: GatheredFile): object => ({
    ...{
      ...pathFields(path),
      outcome,
      target: target && pathText(target),
      ...reasonFields(reason),
      size,
      taken,
      dateFrom,
    },
    archive: archive && pathText(archive),
    renamed: renamed && sentence(renamed),
    betterThan: betterThan && pathText(betterThan),
  });
  return jsonReport(head, jsonList('files', files, fields));
}

const COLUMNS: Columns<GatheredFile> = {
  outcome: ({ outcome }) => outcome,
  path: ({ path }) => path,
  target: ({ target }) => target ?? undefined,
  reason: ({ reason }) => word(reason),
  size: ({ size }) => size,
  taken: ({ taken }) => taken,
  date_from: ({ dateFrom }) => dateFrom,
  renamed: ({ renamed }) => renamed && word(renamed),
  better_than: ({ betterThan }) => betterThan,
  source: ({ source }) => source,
  path_base64: ({ path }) => pathFields(path).pathBase64,
};

function* renderHtml(result: GatherResult): Generator<string> {
  const title = message('gather.title');
  yield markup`${pageStart(title, title)}
<h1>${headlineOf(result)}</h1>
<ul class="roots">${result.sources.map((source) => markup`<li><b class="path">${source.path}</b> ${verdictText(source)}</li>`)}</ul>
${notesOf(result).map((note) => markup`<p>${note}</p>`)}
`.source;
  const sections = sectionsOf(result);
  const isUrgent = ([, [first]]: (typeof sections)[number]): number =>
    Number(first !== undefined && isLeft(first.outcome));
  for (const [heading, files] of sections.sort((a, b) => isUrgent(b) - isUrgent(a)))
    yield* pathList(heading, files, factsOf);
  yield pageEnd();
}

/** A set for each file of the library, with the files that it stands for. */
function* renderSets({ files }: GatherResult, warn: Notify): Generator<string> {
  const sets = new Map<string, string[]>();
  for (const { outcome, target, path } of files)
    if (target && (outcome === 'copied' || outcome === 'already-there')) append(sets, target, path);
  for (const [target, paths] of sets) yield fdupesSet([target, ...paths], warn);
}

const RENDERERS: Record<ReportFormat, Renderer<GatherResult>> = {
  text: renderText,
  json: renderJson,
  csv: ({ files }) => csvReport(COLUMNS, files),
  html: renderHtml,
  fdupes: renderSets,
};

export const renderGatherReport = reporter((format) => RENDERERS[format]);
