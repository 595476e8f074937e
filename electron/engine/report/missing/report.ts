/** The backup check's result, in the five formats. */
import type { BackupResult, BackupSummary, MissingFile } from '../../../../shared/backup.ts';
import { formatBytes, formatCount } from '../../../../shared/format.ts';
import { message } from '../../../../shared/messages/message.ts';
import { word } from '../../../../shared/messages/word.ts';
import { pathText } from '../../../../shared/path-text.ts';
import { reason } from '../../../../shared/reason.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import type { Notify } from '../../base/errors.ts';
import { isoTime, localTime, visible } from '../../base/text.ts';
import {
  BYTE_ORDER_MARK,
  catalogFields,
  JSON_VERSION,
  jsonList,
  line,
  pathFields,
  sentence,
  skipFields,
} from '../fields.ts';
import { markup, STYLE } from '../html.ts';
import { render, type Renderer, type ReportOptions } from '../render.ts';

const RENDERERS: Record<ReportFormat, Renderer<BackupResult>> = {
  text: renderMissingText,
  json: renderMissingJson,
  csv: renderMissingCsv,
  html: renderMissingHtml,
  fdupes: renderMissingList,
};

export function renderMissingReport(
  result: BackupResult,
  format: ReportFormat,
  options?: ReportOptions,
): AsyncGenerator<Uint8Array> {
  return render(RENDERERS[format], result, format, options);
}

export function verdictText({ files, bytes, missing, missingBytes, unknown }: BackupSummary): string {
  if (missing > 0) return message('missing.some', { missing, files, bytes: missingBytes });
  if (unknown > 0) return message('missing.unknown');
  if (files === 0) return message('missing.no-files');
  return message('missing.none', { files, bytes });
}

/** What must be read along with the verdict. */
export function caveatsOf({ summary, catalogs, notes }: BackupResult): string[] {
  return [
    summary.unknown > 0 && message('missing.unexamined', { count: summary.unknown }),
    summary.withVersion > 0 && message('missing.with-version', { count: summary.withVersion }),
    ...catalogs.map(
      ({ catalog, files }) =>
        files.length > 0 &&
        message('missing.only-catalog', {
          name: catalog.name,
          count: files.length,
          time: localTime(catalog.recorded),
          machine: catalog.machine,
        }),
    ),
    ...notes.map(word),
  ].filter((caveat) => caveat !== false);
}

function lookedIn({ options, catalogs }: BackupResult): string[] {
  return [
    ...options.backups,
    ...catalogs.map(({ catalog }) =>
      message('missing.catalog', { name: catalog.name, time: localTime(catalog.recorded) }),
    ),
  ];
}

function missingFacts({ size, version, copiedTo }: MissingFile): string {
  const facts = [formatBytes(size)];
  if (version)
    facts.push(message('missing.version', { difference: word(version.difference), path: version.path }));
  if (copiedTo) facts.push(message('missing.copied', { path: copiedTo }));
  return facts.join('; ');
}

/** The verdict comes last, where a terminal leaves it in view. */
function* renderMissingText(result: BackupResult): Generator<string> {
  const { options, checked, missing, unknown, summary } = result;
  yield `${message('missing.heading', { time: localTime(checked), sources: visible(options.sources.join(', ')) })}\n`;
  yield `${message('missing.looked-in', { backups: visible(lookedIn(result).join(', ')) })}\n\n`;
  if (missing.length > 0) yield `${message('missing.missing')}:\n`;
  for (const file of missing) yield `  ${visible(`${file.path}  (${missingFacts(file)})`)}\n`;
  if (missing.length > 0) yield '\n';
  if (unknown.length > 0) yield `${message('missing.not-examined')}:\n`;
  for (const { path, reason } of unknown) yield `  ${visible(`${path}  (${word(reason)})`)}\n`;
  if (unknown.length > 0) yield '\n';
  for (const line of [`${verdictText(summary)}.`, ...caveatsOf(result)]) yield `${visible(line)}\n`;
}

/** One missing path a line. As in a scan's report, a name with a line break would read as two paths. */
function* renderMissingList({ missing }: BackupResult, warn: Notify): Generator<string> {
  for (const { path } of missing) {
    if (/[\n\r]/.test(path)) warn(reason('missing-line-break', { path }));
    else yield `${path}\n`;
  }
}

function* renderMissingJson({
  options,
  checked,
  summary,
  missing,
  unknown,
  catalogs,
  notes,
}: BackupResult): Generator<string> {
  const head = {
    version: JSON_VERSION,
    checked: isoTime(checked),
    sources: options.sources.map(pathText),
    backups: options.backups.map(pathText),
    catalogs: catalogs.map(({ catalog }) => catalogFields(catalog)),
    summary,
    notes: notes.map(sentence),
  };
  yield JSON.stringify(head, null, 2).slice(0, -2);
  yield* jsonList('missing', missing, ({ path, size, version, copiedTo }) => ({
    ...pathFields(path),
    size,
    version: version && { ...pathFields(version.path), difference: sentence(version.difference) },
    copiedTo: copiedTo && pathText(copiedTo),
  }));
  yield* jsonList(
    'onlyInCatalog',
    catalogs.flatMap(({ catalog, files }) => files.map((file) => ({ ...file, catalog }))),
    ({ path, size, catalog }) => ({
      ...pathFields(path),
      size,
      catalog: catalog.name,
      recorded: isoTime(catalog.recorded),
    }),
  );
  yield* jsonList('skipped', unknown, skipFields);
  yield '\n}\n';
}

const COLUMNS = [
  'status',
  'path',
  'size',
  'reason',
  'version',
  'version_path',
  'copied_to',
  'catalog',
  'catalog_recorded',
  'path_base64',
] as const;

type Row = Partial<Record<(typeof COLUMNS)[number], string | number>> & { path: string };

function rowLine(row: Row): string {
  const full: Row = { ...row, path_base64: pathFields(row.path).pathBase64 };
  return line(COLUMNS.map((column) => full[column]));
}

function* renderMissingCsv({ missing, unknown, catalogs }: BackupResult): Generator<string> {
  yield BYTE_ORDER_MARK + line([...COLUMNS]);
  for (const { path, size, version, copiedTo } of missing)
    yield rowLine({
      status: 'missing',
      path,
      size,
      version: version && word(version.difference),
      version_path: version?.path,
      copied_to: copiedTo,
    });
  for (const { path, reason } of unknown)
    yield rowLine({ status: 'not examined', path, reason: word(reason) });
  for (const { catalog, files } of catalogs)
    for (const file of files)
      yield rowLine({
        status: 'only in catalog',
        ...file,
        catalog: catalog.name,
        catalog_recorded: isoTime(catalog.recorded),
      });
}

/** Rows after these are plain lines in folded sections, which cost a browser nothing until opened. */
const ROWS_IN_VIEW = 500;
const ROWS_IN_SECTION = 1000;

function* list<Row extends { path: string }>(
  title: string,
  rows: Row[],
  factsOf: (row: Row) => string,
): Generator<string> {
  if (rows.length > 0) yield markup`<h2>${title} <span>${formatCount(rows.length)}</span></h2>\n`.source;
  for (const row of rows.slice(0, ROWS_IN_VIEW))
    yield markup`<p class="skip"><span class="path">${row.path}</span> <span style="overflow-wrap:anywhere">${factsOf(row)}</span></p>\n`
      .source;
  for (let from = ROWS_IN_VIEW; from < rows.length; from += ROWS_IN_SECTION) {
    const lines = rows
      .slice(from, from + ROWS_IN_SECTION)
      .map((row) => markup`${row.path}  (${factsOf(row)})\n`);
    yield markup`<details class="section"><summary>${message('missing.section', { first: from + 1, last: from + lines.length })}</summary><pre>${lines}</pre></details>\n`
      .source;
  }
}

/** One page that needs nothing else: no script, no font, no request. */
function* renderMissingHtml(result: BackupResult): Generator<string> {
  const { options, checked, summary } = result;
  const totals = {
    [message('page.files')]: summary.files,
    [message('missing.backed-up')]: summary.backedUp,
    [message('missing.missing')]: summary.missing,
    [message('missing.not-examined')]: summary.unknown,
  };
  const share = summary.files > 0 ? (100 * summary.backedUp) / summary.files : 0;
  yield markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${message('missing.title', { time: localTime(checked) })}</title>
<style>${{ source: STYLE }}</style></head><body><main>
<p class="brand"><i></i>Twinsift <span>${message('missing.subtitle', { time: localTime(checked) })}</span></p>
<h1>${verdictText(summary)}</h1>
<ul class="roots">${options.sources.map((source) => markup`<li class="path"><b>${message('missing.source')}</b> ${source}</li>`)}
${lookedIn(result).map((backup) => markup`<li class="path"><b>${message('missing.backup')}</b> ${backup}</li>`)}</ul>
${caveatsOf(result).map((caveat) => markup`<p class="warning">${caveat}</p>`)}
<section class="totals"><dl>
${Object.entries(totals).map(([title, count]) => markup`<div><dt>${title}</dt><dd>${formatCount(count)}</dd></div>`)}
</dl><div class="bar"><i style="width:${share.toFixed(1)}%"></i></div></section>
`.source;
  yield* list(message('missing.missing'), result.missing, missingFacts);
  yield* list(message('missing.not-examined'), result.unknown, ({ reason }) => word(reason));
  for (const { catalog, files } of result.catalogs)
    yield* list(
      message('missing.only-in-catalog', { name: catalog.name, time: localTime(catalog.recorded) }),
      files,
      ({ size }) => formatBytes(size),
    );
  yield markup`<footer>${message('missing.compared-by')}</footer>
</main></body></html>
`.source;
}
