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
  csvReport,
  jsonList,
  jsonReport,
  pathFields,
  rootFields,
  scanFields,
  skipFields,
  type Columns,
} from '../fields.ts';
import { markup, pageEnd, scanPageStart, sections, skipList, withMarkup } from '../html.ts';
import { fdupesSet, reporter, type Renderer } from '../render.ts';
import { incompleteNote, scannedFolders, skipLines } from '../wording.ts';

export interface FoldersResult extends Pick<ScanResult, 'scan' | 'skips'> {
  pairs: StoredPair[];
}

const RENDERERS: Record<ReportFormat, Renderer<FoldersResult>> = {
  text: foldersText,
  fdupes: foldersFdupes,
  json: foldersJson,
  csv: ({ pairs }) => csvReport(COLUMNS, pairs),
  html: foldersHtml,
};

export function readFoldersResult(library: Library, scanId: number): FoldersResult {
  const result = readResult(library, scanId);
  if (!result.scan.options.folders) throw new UserError(reason('scan-without-folders', { scanId }));
  return { ...result, pairs: readPairs(library, scanId).rows };
}

export const renderFoldersReport = reporter((format) => RENDERERS[format]);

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

/** Each set of identical folders, the one to keep first. */
function* foldersFdupes({ pairs }: FoldersResult, warn: Notify): Generator<string> {
  const identical = pairs.filter(({ relation }) => relation === 'identical');
  const sets = new Map<string, string[]>();
  for (const { a, b } of identical) if (!sets.get(b)?.push(a)) sets.set(b, [b, a]);
  for (const paths of sets.values()) yield fdupesSet(paths, warn);
  const others = pairs.length - identical.length;
  if (others > 0) warn(reason('fdupes-identical-only', { count: others }));
}

function pairFields({ relation, a, b, ...figures }: StoredPair): object {
  const [first, second] = [pathFields(a), pathFields(b)];
  const paths = { a: first.path, aBase64: first.pathBase64, b: second.path, bBase64: second.pathBase64 };
  // An id differs from run to run, and means nothing outside the window.
  return { relation, ...paths, ...figures, id: undefined };
}

function foldersJson(result: FoldersResult): Generator<string> {
  const { scan, pairs } = result;
  const head = { scan: scanFields(scan), ...rootFields(scan.options.roots), summary: scan.summary };
  return jsonReport(
    head,
    jsonList('pairs', pairs, pairFields),
    jsonList('skipped', result.skips(), skipFields),
  );
}

const COLUMNS: Columns<StoredPair> = {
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

function* foldersHtml(result: FoldersResult): Generator<string> {
  const { scan, pairs } = result;
  const nothing = incompleteNote(scan) ? message('pairs.not-compared') : message('pairs.none');
  const count = markup`<em>${message('pairs.count', { count: pairs.length })}</em>`;
  yield markup`${scanPageStart(scan, 'pairs.title', pairs.length > 0 ? withMarkup('page.pairs-of-folders', count) : nothing)}
${pairs.length > 1 && markup`<p class="note">${message('pairs.one-at-a-time')}</p>`}
${pairs.length > 0 && markup`<h2>${message('pairs.heading')} <span>${message('page.order')}</span></h2>`}
`.source;
  const further = sections('pairs', CARDS + 1);
  for (const [index, pair] of pairs.entries())
    yield index < CARDS ? card(pair, index + 1) : further.add(lines(pair, index + 1));
  yield further.flush();
  yield* skipList(result);
  yield pageEnd(message('pairs.compared-by'), message('pairs.unchanged'));
}
