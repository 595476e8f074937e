/** The backup check's result, in the five formats. */
import type { BackupResult, BackupSummary, Catalog, MissingFile } from '../../../../shared/backup.ts';
import { formatBytes, formatCount } from '../../../../shared/format.ts';
import { message } from '../../../../shared/messages/message.ts';
import { word } from '../../../../shared/messages/word.ts';
import { pathText } from '../../../../shared/path-text.ts';
import { reason } from '../../../../shared/reason.ts';
import type { ReportFormat } from '../../../../shared/scan.ts';
import type { Notify } from '../../base/errors.ts';
import { isoTime, localTime, visible } from '../../base/text.ts';
import {
  catalogFields,
  csvReport,
  jsonList,
  jsonReport,
  pathFields,
  sentence,
  skipFields,
  summaryFields,
  type Columns,
} from '../fields.ts';
import { markup, pageEnd, pageStart, pathList } from '../html.ts';
import { reporter, type Renderer } from '../render.ts';
import { archiveNotes } from '../wording.ts';

const RENDERERS: Record<ReportFormat, Renderer<BackupResult>> = {
  text: renderMissingText,
  json: renderMissingJson,
  csv: (result) => csvReport(COLUMNS, rowsOf(result)),
  html: renderMissingHtml,
  fdupes: renderMissingList,
};

export const renderMissingReport = reporter((format) => RENDERERS[format]);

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
    ...archiveNotes(summary),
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

function renderMissingJson(result: BackupResult): Generator<string> {
  const { options, checked, summary, missing, unknown, catalogs, notes } = result;
  const head = {
    checked: isoTime(checked),
    sources: options.sources.map(pathText),
    backups: options.backups.map(pathText),
    catalogs: catalogs.map(({ catalog }) => catalogFields(catalog)),
    summary: summaryFields(summary),
    notes: notes.map(sentence),
  };
  const missingList = jsonList('missing', missing, ({ path, archive, size, version, copiedTo }) => ({
    ...pathFields(path),
    archive: archive && pathText(archive),
    size,
    version: version && { ...pathFields(version.path), difference: sentence(version.difference) },
    copiedTo: copiedTo && pathText(copiedTo),
  }));
  const catalogued = catalogs.flatMap(({ catalog, files }) => files.map((file) => ({ ...file, catalog })));
  const catalogList = jsonList('onlyInCatalog', catalogued, ({ path, size, catalog }) => ({
    ...pathFields(path),
    size,
    catalog: catalog.name,
    recorded: isoTime(catalog.recorded),
  }));
  return jsonReport(head, missingList, catalogList, jsonList('skipped', unknown, skipFields));
}

interface Row extends Partial<MissingFile> {
  status: string;
  path: string;
  reason?: string;
  catalog?: Catalog;
}

const COLUMNS: Columns<Row> = {
  status: ({ status }) => status,
  path: ({ path }) => path,
  size: ({ size }) => size,
  reason: ({ reason }) => reason,
  version: ({ version }) => version && word(version.difference),
  version_path: ({ version }) => version?.path,
  copied_to: ({ copiedTo }) => copiedTo,
  catalog: ({ catalog }) => catalog?.name,
  catalog_recorded: ({ catalog }) => catalog && isoTime(catalog.recorded),
  path_base64: ({ path }) => pathFields(path).pathBase64,
};

function* rowsOf({ missing, unknown, catalogs }: BackupResult): Generator<Row> {
  for (const file of missing) yield { status: 'missing', ...file };
  for (const { path, reason } of unknown) yield { status: 'not examined', path, reason: word(reason) };
  for (const { catalog, files } of catalogs)
    for (const file of files) yield { status: 'only in catalog', ...file, catalog };
}

function* renderMissingHtml(result: BackupResult): Generator<string> {
  const { options, checked, summary } = result;
  const totals = {
    [message('page.files')]: summary.files,
    [message('missing.backed-up')]: summary.backedUp,
    [message('missing.missing')]: summary.missing,
    [message('missing.not-examined')]: summary.unknown,
  };
  const share = summary.files > 0 ? (100 * summary.backedUp) / summary.files : 0;
  const time = localTime(checked);
  yield markup`${pageStart(message('missing.title', { time }), message('missing.subtitle', { time }))}
<h1>${verdictText(summary)}</h1>
<ul class="roots">${options.sources.map((source) => markup`<li class="path"><b>${message('missing.source')}</b> ${source}</li>`)}
${lookedIn(result).map((backup) => markup`<li class="path"><b>${message('missing.backup')}</b> ${backup}</li>`)}</ul>
${caveatsOf(result).map((caveat) => markup`<p class="warning">${caveat}</p>`)}
<section class="totals"><dl>
${Object.entries(totals).map(([title, count]) => markup`<div><dt>${title}</dt><dd>${formatCount(count)}</dd></div>`)}
</dl><div class="bar"><i style="width:${share.toFixed(1)}%"></i></div></section>
`.source;
  yield* pathList(message('missing.missing'), result.missing, missingFacts);
  yield* pathList(message('missing.not-examined'), result.unknown, ({ reason }) => word(reason));
  for (const { catalog, files } of result.catalogs)
    yield* pathList(
      message('missing.only-in-catalog', { name: catalog.name, time: localTime(catalog.recorded) }),
      files,
      ({ size }) => formatBytes(size),
    );
  yield pageEnd(message('missing.compared-by'));
}
