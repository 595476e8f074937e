/** A scan's pairs of folders, in the five formats. */
import { countOf, formatBytes } from '../../../../shared/format.ts';
import { reason } from '../../../../shared/reason.ts';
import type { ReportFormat, ScanResult } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { localTime, visible } from '../../base/text.ts';
import type { Library } from '../../store/library.ts';
import { readPairs, type StoredPair } from '../../store/scans/folder-pairs.ts';
import { readResult } from '../../store/scans/results.ts';
import { base64Cell, BYTE_ORDER_MARK, line } from '../csv.ts';
import { JSON_VERSION, jsonList, pathFields, rootFields, scanFields, skipFields } from '../fields.ts';
import { markup, POLICY, sections, skipList, STYLE } from '../html.ts';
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

const NO_PAIRS = 'No folder repeats another';

const ONE_PAIR_AT_A_TIME =
  'Pairs can share files, so their savings do not add up, and removing one folder can change what another pair says.';

function pairTitle({ relation, notKnown, onlyInA }: StoredPair): string {
  if (notKnown) return `Not known whether all of ${onlyInA === 0 ? 'A is in B' : 'B is in A'}`;
  return { identical: 'A and B are identical', contained: 'All of A is in B', overlap: 'A and B overlap' }[
    relation
  ];
}

function sharedText({ sharedFiles, sharedBytes, saving, outdated }: StoredPair): string {
  const since = outdated ? '; a clean-up has changed them since' : '';
  return `${countOf(sharedFiles, 'file')} of A (${formatBytes(sharedBytes)}) in B, ${formatBytes(saving)} to free${since}`;
}

function sidesOf(pair: StoredPair): { name: string; path: string; facts: string }[] {
  const facts = (files: number, bytes: number, unknown: number): string =>
    (files > 0 ? `${countOf(files, 'file')} only here, ${formatBytes(bytes)}` : 'no file found only here') +
    (unknown > 0 ? `; ${countOf(unknown, 'file or folder', 'files and folders')} not examined` : '');
  return [
    { name: 'A', path: pair.a, facts: facts(pair.onlyInA, pair.onlyInABytes, pair.unknownInA) },
    { name: 'B', path: pair.b, facts: facts(pair.onlyInB, pair.onlyInBBytes, pair.unknownInB) },
  ];
}

function* foldersText(result: FoldersResult): Generator<string> {
  const { scan, pairs } = result;
  yield `Scan ${scan.id}, ${localTime(scan.started)}, of ${visible(scannedFolders(scan))}\n\n`;
  for (const [index, pair] of pairs.entries()) {
    yield `Pair ${index + 1}: ${pairTitle(pair)}: ${sharedText(pair)}\n`;
    for (const { name, path, facts } of sidesOf(pair)) yield `  ${name}  ${visible(path)}  (${facts})\n`;
    yield '\n';
  }

  yield* skipLines(result.skips());

  yield `Looked at ${countOf(scan.summary.files, 'file')} (${formatBytes(scan.summary.bytes)}).\n`;
  const incomplete = incompleteNote(scan);
  if (pairs.length > 0) yield `${countOf(pairs.length, 'pair')} of folders. Nothing has been removed.\n`;
  else if (!incomplete) yield `${NO_PAIRS}.\n`;
  if (pairs.length > 1) yield `${ONE_PAIR_AT_A_TIME}\n`;
  if (pairs.length > 0)
    yield `To clean up, open this scan in the window, or edit and clean from: twinsift report ${scan.id} --output copies.csv\n`;
  if (incomplete) yield `${visible(incomplete)}\n`;
}

/** Each set of identical folders, the one to keep first. See `renderFdupes` about line breaks. */
function* foldersFdupes({ pairs }: FoldersResult, warn: (warning: string) => void): Generator<string> {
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
<div class="bar" role="img" aria-label="${Math.round(share)}% shared"><i style="width:${share.toFixed(1)}%"></i></div></article>
`.source;
}

function lines(pair: StoredPair, number: number): string {
  const sides = sidesOf(pair).map(({ name, path, facts }) => markup`  ${name}  ${path}  (${facts})`);
  const all = [markup`Pair ${number}: ${pairTitle(pair)}: ${sharedText(pair)}`, ...sides];
  return `${all.map(({ source }) => source).join('\n')}\n\n`;
}

/** One page that needs nothing else: no script, no font, no request. */
function* foldersHtml(result: FoldersResult): Generator<string> {
  const { scan, pairs } = result;
  const incomplete = incompleteNote(scan);
  const nothing = incomplete ? 'Folders were not compared' : NO_PAIRS;
  yield markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${{ source: POLICY }}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Folders report, ${localTime(scan.started)} · Twinsift</title>
<style>${{ source: STYLE }}</style></head><body><main>
<p class="brand"><i></i>Twinsift <span>Scan ${scan.id} · ${localTime(scan.started)}</span></p>
${incomplete !== null && markup`<p class="warning" role="alert">${incomplete}</p>`}
<h1>${pairs.length > 0 ? markup`<em>${countOf(pairs.length, 'pair')}</em> of folders` : nothing}</h1>
<ul class="roots">${scan.options.roots.map((root) => markup`<li class="path">${root}</li>`)}</ul>
${pairs.length > 1 && markup`<p class="note">${ONE_PAIR_AT_A_TIME}</p>`}
${pairs.length > 0 && markup`<h2>Folders <span>largest saving first</span></h2>`}
`.source;
  const further = sections('Pairs', CARDS + 1);
  for (const [index, pair] of pairs.entries())
    yield index < CARDS ? card(pair, index + 1) : further.add(lines(pair, index + 1));
  yield further.flush();
  yield* skipList(result);
  yield `<footer>Folders are compared by the content of every file, whatever the names and the layout inside.
Making this report changed none of these files.</footer>
</main></body></html>
`;
}
