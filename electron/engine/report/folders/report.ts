/** A scan's pairs of folders, in the five formats. */
import { message } from '../../../../shared/messages/message.ts';
import { reason } from '../../../../shared/reason.ts';
import type { ReportFormat, ScanResult } from '../../../../shared/scan.ts';
import { UserError, type Notify } from '../../base/errors.ts';
import { localTime, visible } from '../../base/text.ts';
import type { Library } from '../../store/library.ts';
import { readPairs, type StoredPair } from '../../store/scans/folder-pairs.ts';
import { readResult } from '../../store/scans/results.ts';
import {
  base64Cell,
  BYTE_ORDER_MARK,
  JSON_VERSION,
  jsonList,
  line,
  pathFields,
  rootFields,
  scanFields,
  skipFields,
} from '../fields.ts';
import { markup, POLICY, sections, skipList, STYLE, withMarkup } from '../html.ts';
import { render, type Renderer, type ReportOptions } from '../render.ts';
import { incompleteNote, scannedFolders, skipLines } from '../wording.ts';

export interface FoldersResult extends Pick<ScanResult, 'scan' | 'skips'> {
  pairs: StoredPair[];
}

const RENDERERS: Record<ReportFormat, Renderer<FoldersResult>> = {
  text: foldersText,
  fdupes: foldersFdupes,
  json: foldersJson,
  csv: foldersCsv,
  html: foldersHtml,
};

export function readFoldersResult(library: Library, scanId: number): FoldersResult {
  const result = readResult(library, scanId);
  if (!result.scan.options.folders) throw new UserError(reason('scan-without-folders', { scanId }));
  return { ...result, pairs: readPairs(library, scanId).rows };
}

export function renderFoldersReport(
  result: FoldersResult,
  format: ReportFormat,
  options?: ReportOptions,
): AsyncGenerator<Uint8Array> {
  return render(RENDERERS[format], result, format, options);
}

function pairTitle({ relation, notKnown, onlyInA }: StoredPair): string {
  if (notKnown) return message(onlyInA === 0 ? 'pairs.not-known-a' : 'pairs.not-known-b');
  return message(`pairs.${relation}`);
}

function sharedText({ sharedFiles, sharedBytes, saving, outdated }: StoredPair): string {
  const since = outdated ? message('pairs.outdated') : '';
  return message('pairs.shared', { files: sharedFiles, bytes: sharedBytes, saving, since });
}

function sidesOf(pair: StoredPair): { name: string; path: string; facts: string }[] {
  const facts = (files: number, bytes: number, unknown: number): string =>
    (files > 0 ? message('pairs.only-here', { files, bytes }) : message('pairs.none-only-here')) +
    (unknown > 0 ? message('pairs.not-examined', { count: unknown }) : '');
  return [
    { name: 'A', path: pair.a, facts: facts(pair.onlyInA, pair.onlyInABytes, pair.unknownInA) },
    { name: 'B', path: pair.b, facts: facts(pair.onlyInB, pair.onlyInBBytes, pair.unknownInB) },
  ];
}

function* foldersText(result: FoldersResult): Generator<string> {
  const { scan, pairs } = result;
  yield `${message('report.heading', { id: scan.id, time: localTime(scan.started), folders: visible(scannedFolders(scan)) })}\n\n`;
  for (const [index, pair] of pairs.entries()) {
    yield `${message('pairs.line', { number: index + 1, title: pairTitle(pair), shared: sharedText(pair) })}\n`;
    for (const { name, path, facts } of sidesOf(pair)) yield `  ${name}  ${visible(path)}  (${facts})\n`;
    yield '\n';
  }

  yield* skipLines(result.skips());

  yield `${message('report.looked-at', { files: scan.summary.files, bytes: scan.summary.bytes })}\n`;
  const incomplete = incompleteNote(scan);
  if (pairs.length > 0) yield `${message('pairs.found', { count: pairs.length })}\n`;
  else if (!incomplete) yield `${message('pairs.none')}.\n`;
  if (pairs.length > 1) yield `${message('pairs.one-at-a-time')}\n`;
  if (pairs.length > 0) yield `${message('pairs.how-to-clean', { id: scan.id })}\n`;
  if (incomplete) yield `${visible(incomplete)}\n`;
}

/** Each set of identical folders, the one to keep first. See `renderFdupes` about line breaks. */
function* foldersFdupes({ pairs }: FoldersResult, warn: Notify): Generator<string> {
  const identical = pairs.filter(({ relation }) => relation === 'identical');
  const sets = new Map<string, string[]>();
  for (const { a, b } of identical) if (!sets.get(b)?.push(a)) sets.set(b, [b, a]);
  for (const paths of sets.values()) {
    const lines: string[] = [];
    for (const path of paths) {
      if (/[\n\r]/.test(path)) warn(reason('fdupes-line-break', { path }));
      else lines.push(path);
    }
    if (lines.length > 1) yield `${lines.join('\n')}\n\n`;
  }
  const others = pairs.length - identical.length;
  if (others > 0) warn(reason('fdupes-identical-only', { count: others }));
}

function pairFields({ relation, a, b, ...figures }: StoredPair): object {
  const [first, second] = [pathFields(a), pathFields(b)];
  const paths = { a: first.path, aBase64: first.pathBase64, b: second.path, bBase64: second.pathBase64 };
  // An id differs from run to run, and means nothing outside the window.
  return { relation, ...paths, ...figures, id: undefined };
}

function* foldersJson(result: FoldersResult): Generator<string> {
  const { options, summary } = result.scan;
  const head = {
    version: JSON_VERSION,
    scan: scanFields(result.scan),
    ...rootFields(options.roots),
    summary,
  };
  yield JSON.stringify(head, null, 2).slice(0, -2);
  yield* jsonList('pairs', result.pairs, pairFields);
  yield* jsonList('skipped', result.skips(), skipFields);
  yield '\n}\n';
}

const COLUMNS: Record<string, (pair: StoredPair) => string | number | undefined> = {
  relation: (pair) => pair.relation,
  a: (pair) => pair.a,
  b: (pair) => pair.b,
  shared_files: (pair) => pair.sharedFiles,
  shared_bytes: (pair) => pair.sharedBytes,
  saving: (pair) => pair.saving,
  only_in_a: (pair) => pair.onlyInA,
  only_in_b: (pair) => pair.onlyInB,
  only_in_a_bytes: (pair) => pair.onlyInABytes,
  only_in_b_bytes: (pair) => pair.onlyInBBytes,
  unknown_in_a: (pair) => pair.unknownInA,
  unknown_in_b: (pair) => pair.unknownInB,
  not_known: (pair) => String(pair.notKnown),
  outdated: (pair) => String(pair.outdated),
  a_base64: (pair) => base64Cell(pair.a),
  b_base64: (pair) => base64Cell(pair.b),
};

function* foldersCsv({ pairs }: FoldersResult): Generator<string> {
  yield BYTE_ORDER_MARK + line(Object.keys(COLUMNS));
  for (const pair of pairs) yield line(Object.values(COLUMNS).map((cell) => cell(pair)));
}

/** Pairs after these are plain lines in folded sections. */
const CARDS = 500;

function card(pair: StoredPair, number: number): string {
  const share = (100 * pair.sharedBytes) / (pair.sharedBytes + pair.onlyInABytes + pair.onlyInBBytes);
  const sides = sidesOf(pair).map(
    ({ name, path, facts }) =>
      markup`<li><span class="tag">${name}</span><div><p class="path"><b>${path}</b></p><p class="facts">${facts}</p></div></li>`,
  );
  return markup`<article style="display:block"><header><h3><span>${number}</span> ${pairTitle(pair)}</h3>
<p class="facts">${sharedText(pair)}</p></header><ul>${sides}</ul>
<div class="bar" role="img" aria-label="${message('pairs.share', { percent: Math.round(share) })}"><i style="width:${share.toFixed(1)}%"></i></div></article>
`.source;
}

function lines(pair: StoredPair, number: number): string {
  const sides = sidesOf(pair).map(({ name, path, facts }) => markup`  ${name}  ${path}  (${facts})`);
  const all = [
    markup`${message('pairs.line', { number, title: pairTitle(pair), shared: sharedText(pair) })}`,
    ...sides,
  ];
  return `${all.map(({ source }) => source).join('\n')}\n\n`;
}

/** One page that needs nothing else: no script, no font, no request. */
function* foldersHtml(result: FoldersResult): Generator<string> {
  const { scan, pairs } = result;
  const incomplete = incompleteNote(scan);
  const nothing = incomplete ? message('pairs.not-compared') : message('pairs.none');
  yield markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${{ source: POLICY }}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${message('pairs.title', { time: localTime(scan.started) })}</title>
<style>${{ source: STYLE }}</style></head><body><main>
<p class="brand"><i></i>Twinsift <span>${message('page.scan', { id: scan.id, time: localTime(scan.started) })}</span></p>
${incomplete !== null && markup`<p class="warning" role="alert">${incomplete}</p>`}
<h1>${pairs.length > 0 ? withMarkup('page.pairs-of-folders', markup`<em>${message('pairs.count', { count: pairs.length })}</em>`) : nothing}</h1>
<ul class="roots">${scan.options.roots.map((root) => markup`<li class="path">${root}</li>`)}</ul>
${pairs.length > 1 && markup`<p class="note">${message('pairs.one-at-a-time')}</p>`}
${pairs.length > 0 && markup`<h2>${message('pairs.heading')} <span>${message('page.order')}</span></h2>`}
`.source;
  const further = sections('pairs', CARDS + 1);
  for (const [index, pair] of pairs.entries())
    yield index < CARDS ? card(pair, index + 1) : further.add(lines(pair, index + 1));
  yield further.flush();
  yield* skipList(result);
  yield markup`<footer>${message('pairs.compared-by')}
${message('pairs.unchanged')}</footer>
</main></body></html>
`.source;
}
