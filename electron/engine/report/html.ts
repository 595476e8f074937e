import { lstat } from 'node:fs/promises';
import { formatCount } from '../../../shared/format.ts';
import { currentLanguage } from '../../../shared/locale.ts';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import { PREVIEW_SIZES } from '../../../shared/review.ts';
import type { GroupFile, Scan, ScanResult } from '../../../shared/scan.ts';
import { toNative } from '../base/paths.ts';
import { localTime, visible } from '../base/text.ts';
import type { openDecoder } from '../formats/decode/decoder.ts';
import type { Preview } from '../formats/decode/open-picture.ts';
import { toMilliseconds } from '../system/stat.ts';
import { incompleteNote } from './wording.ts';

/** HTML that is safe to put in a page as it is. */
export interface Markup {
  readonly source: string;
}

type Part = string | number | Markup | Markup[] | null | false;

function sourceOf(part: Part): string {
  if (part === null || part === false) return '';
  if (Array.isArray(part)) return part.map(sourceOf).join('');
  if (typeof part === 'object') return part.source;
  return visible(String(part)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template whose every value is escaped, unless it is itself made by `markup`. */
export function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return { source: String.raw({ raw: literals }, ...parts.map(sourceOf)) };
}

/** A message whose `{part}` is markup. */
export function withMarkup(
  code: `page.${'can-be-freed' | 'to-look-through' | 'rest-listed' | 'pairs-of-folders'}`,
  part: Markup,
): Markup {
  const [before = '', after = ''] = message(code, { part: '\0' }).split('\0');
  return markup`${before}${part}${after}`;
}

const STYLE = `
:root { color-scheme: light; --page: #f6f6f4; --card: #fff; --well: #efefec; --line: #e2e2de;
  --ink: #1b1d1f; --soft: #5d6369; --accent: #0b7166; --tint: #e0f2ef; --warn: #7a4b00; --warn-tint: #fdf0d5 }
@media screen and (prefers-color-scheme: dark) {
  :root { color-scheme: dark; --page: #131517; --card: #1c1f22; --well: #272b2f; --line: #2f3438;
    --ink: #eceeef; --soft: #a0a8af; --accent: #5fd4c4; --tint: #173733; --warn: #f5cd82; --warn-tint: #3a2d12 }
}
* { box-sizing: border-box; margin: 0; padding: 0 }
body { background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, "Segoe UI", sans-serif }
main { max-width: 1040px; margin: auto; padding: 40px 24px }
ul { list-style: none }
a, em { color: var(--accent); font-style: normal }
h1 { margin: 40px 0 12px; font-size: clamp(28px, 6vw, 46px); line-height: 1.1; letter-spacing: -.025em }
h2 { margin: 44px 0 14px; font-size: 20px; break-after: avoid }
h3 { font-size: 16px; overflow-wrap: anywhere }
h2 span, h3 span, .brand span { color: var(--soft); font-size: 14px; font-weight: 400 }
h2 span { margin-left: 8px }
h3 span { margin-right: 4px }
.brand { display: flex; align-items: center; gap: 16px; font-size: 17px; font-weight: 700 }
.brand i { width: 16px; height: 16px; margin-top: -5px; border-radius: 5px; background: var(--accent);
  box-shadow: 6px 6px 0 #3fb5a566 }
.brand span { margin-left: auto }
.warning { margin-top: 24px; padding: 14px 18px; border-radius: 12px; background: var(--warn-tint);
  color: var(--warn); font-weight: 600 }
.path { color: var(--soft); white-space: pre-wrap; overflow-wrap: anywhere }
.path b { color: var(--ink); font-weight: 500 }
.roots { max-height: 12em; overflow: auto }
.facts, .note, dt, footer { color: var(--soft); font-size: 13px }
.note { margin: 12px 0 }
.totals, article, .section { border: 1px solid var(--line); border-radius: 14px; background: var(--card) }
.totals { margin-top: 28px; padding: 22px 24px }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)); gap: 16px }
dd { font-size: 26px; font-weight: 650; letter-spacing: -.02em }
.bar { height: 8px; margin-top: 16px; border-radius: 4px; background: var(--well); overflow: hidden }
.bar i { display: block; height: 100%; background: var(--accent) }
article { display: grid; grid-template-columns: 220px minmax(0, 1fr); gap: 22px; margin-bottom: 14px;
  padding: 16px; break-inside: avoid }
article header { display: flex; justify-content: space-between; gap: 16px; padding-bottom: 10px }
article li { display: flex; align-items: start; gap: 12px; padding: 8px 0; border-top: 1px solid var(--line);
  font-size: 14px }
figure { display: grid; place-content: center; width: 100%; aspect-ratio: 4 / 3; align-self: start;
  position: relative; overflow: hidden; border-radius: 9px; background: var(--well); color: var(--soft);
  font-size: 12px; text-align: center }
figure b { font-size: 20px; letter-spacing: .05em; text-transform: uppercase }
figure img { position: absolute; width: 100%; height: 100%; object-fit: contain }
.differing { display: block }
.differing ul { display: grid; grid-template-columns: repeat(auto-fill, minmax(230px, 1fr)); gap: 16px }
.differing li { flex-direction: column; gap: 8px; padding: 0; border: 0 }
.differing figure { order: -1 }
.saving { color: var(--soft); font-size: 13px; white-space: nowrap }
.saving b { color: var(--accent); font-size: 16px }
.tag { flex: none; width: 78px; padding: 2px 0; border-radius: 99px; background: var(--tint);
  color: var(--accent); font-size: 12px; font-weight: 600; text-align: center }
.tag.remove { background: var(--well); color: var(--soft) }
.skip { display: flex; justify-content: space-between; gap: 24px; padding: 9px 0; font-size: 14px;
  border-top: 1px solid var(--line) }
.skip span + span { flex: none; max-width: 45%; text-align: right }
.section { margin-top: 8px; padding: 12px 18px }
summary { color: var(--accent); font-size: 14px; font-weight: 600; cursor: pointer }
pre { margin-top: 10px; font: 12.5px/1.6 ui-monospace, Consolas, monospace; white-space: pre-wrap;
  overflow-wrap: anywhere }
footer { margin-top: 48px }
@media screen and (max-width: 640px) { article { grid-template-columns: minmax(0, 1fr); gap: 14px } }
@media print {
  :root { --page: #fff; print-color-adjust: exact; -webkit-print-color-adjust: exact }
  main { padding: 0 }
  article { grid-template-columns: 140px minmax(0, 1fr) }
  .roots { max-height: none }
  article details::details-content { content-visibility: visible }
}
`;

/** With the rest of the page, this stays under the 25 MB at which mail services refuse a file. */
const BUDGET_BYTES = 12_000_000;
/** Bounds the time spent on a group of thousands whose drive has been unplugged. */
const COPIES_TRIED = 20;

export interface Thumbnails {
  /** Makes those of these members of archives ahead, in one pass over each archive. */
  unpack(dataDir: string, members: GroupFile[]): Promise<void>;
  /** A `data:` address for the picture that these copies share, or null if there is none. */
  of(copies: GroupFile[]): Promise<string | null>;
  /** True once a thumbnail has been left out to keep the page small. */
  capped(): boolean;
  close(): Promise<void>;
}

/** A report can be made long after its scan, and must not show what has taken a file's place. */
async function isAsScanned(file: GroupFile): Promise<boolean> {
  const now = await lstat(toNative(file.path)).catch(() => null);
  return now !== null && now.isFile() && now.size === file.size && Math.abs(now.mtimeMs - file.modified) <= 1;
}

export function openThumbnails(): Thumbnails {
  let decoder: ReturnType<typeof openDecoder> | undefined;
  let spent = 0;
  let capped = false;
  const ofMembers = new Map<string, Preview | null>();
  async function preview(path: string): Promise<Preview | null> {
    const { openDecoder: open } = await import('../formats/decode/decoder.ts');
    // The page says "No preview" in its place.
    return (decoder ??= open()).preview(path, PREVIEW_SIZES.thumbnail).catch(() => null);
  }
  return {
    async unpack(dataDir, members) {
      const files = (await import('../files/sources/member-files.ts')).openMemberFiles(dataDir);
      const make = async ({ path, archive = path, changed }: GroupFile): Promise<void> => {
        const { ctimeNs } = await lstat(toNative(archive), { bigint: true });
        if (toMilliseconds(ctimeNs) === changed) ofMembers.set(path, await files.use(archive, path, preview));
      };
      await Promise.allSettled(members.map(make));
      await files.close();
    },
    async of(copies) {
      for (const file of copies.slice(0, COPIES_TRIED)) {
        if (file.media.kind === 'other' || !(ofMembers.has(file.path) || (await isAsScanned(file)))) continue;
        capped = spent >= BUDGET_BYTES;
        if (capped) return null;
        const made = file.archive ? ofMembers.get(file.path) : await preview(file.path);
        if (!made) return null;
        const address = `data:${made.type};base64,${Buffer.from(made.bytes).toString('base64')}`;
        spent += address.length;
        return address;
      }
      return null;
    },
    capped: () => capped,
    close: async () => decoder?.close(),
  };
}

const ENTRIES_IN_SECTION = 1000;
/** A longer list of skips is folded in the same way. */
const SKIPS_IN_VIEW = 100;

/** A page needs nothing else: no script, no font, no request. `sources` are what it may show besides its style. */
export function pageStart(title: string, subtitle: string, sources = ''): Markup {
  return markup`<!doctype html>
<html lang="${currentLanguage()}"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; ${sources}style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${{ source: STYLE }}</style></head><body><main>
<p class="brand"><i></i>Twinsift <span>${subtitle}</span></p>`;
}

export function scanPageStart(scan: Scan, title: 'page.scan-title' | 'pairs.title', headline: Part): Markup {
  const [time, incomplete] = [localTime(scan.started), incompleteNote(scan)];
  return markup`${pageStart(message(title, { time }), message('page.scan', { id: scan.id, time }), 'img-src data:; ')}
${incomplete !== null && markup`<p class="warning" role="alert">${incomplete}</p>`}
<h1>${headline}</h1>
<ul class="roots">${scan.options.roots.map((root) => markup`<li class="path">${root}</li>`)}</ul>`;
}

export const pageEnd = (...footer: string[]): string =>
  `<footer>${footer.map(sourceOf).join('\n')}</footer>\n</main></body></html>\n`;

/** Gathers lines into folded sections. `add` and `flush` return whatever is ready to be written. */
export function sections(
  listed: 'groups' | 'pairs' | 'skips',
  first: number,
): { add(lines: string): string; flush(): string } {
  let held: string[] = [];
  const flush = (): string => {
    if (held.length === 0) return '';
    const title = message(`page.section.${listed}`, { first, last: first + held.length - 1 });
    const section = `<details class="section"><summary>${title}</summary><pre>${held.join('')}</pre></details>\n`;
    first += held.length;
    held = [];
    return section;
  };
  return { add: (lines) => (held.push(lines) < ENTRIES_IN_SECTION ? '' : flush()), flush };
}

export function* skipList(result: Pick<ScanResult, 'scan' | 'skips'>): Generator<string> {
  const further = sections('skips', SKIPS_IN_VIEW + 1);
  const count = message('page.skip-count', { count: result.scan.summary.skipped });
  let number = 0;
  for (const { path, reason } of result.skips()) {
    if (++number === 1) yield markup`<h2>${message('common.skipped')} <span>${count}</span></h2>\n`.source;
    const ready =
      number <= SKIPS_IN_VIEW
        ? markup`<p class="skip"><span class="path">${path}</span> <span>${word(reason)}</span></p>`.source
        : further.add(`${markup`${path}  (${word(reason)})`.source}\n`);
    if (ready) yield ready;
  }
  yield further.flush();
}

/** Rows after these are plain lines in folded sections, which cost a browser nothing until opened. */
const ROWS_IN_VIEW = 500;
const ROWS_IN_SECTION = 1000;

export function* pathList<Row extends { path: string }>(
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
