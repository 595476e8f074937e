import { countOf, formatBytes, formatCount } from '../../../../shared/format.ts';
import {
  MATCHES,
  type Group,
  type GroupFile,
  type Match,
  type Scan,
  type ScanResult,
} from '../../../../shared/scan.ts';
import { localTime } from '../../base/text.ts';
import {
  markup,
  openThumbnails,
  POLICY,
  sections,
  skipList,
  STYLE,
  type Markup,
  type Thumbnails,
} from '../html.ts';
import {
  fileFacts,
  findingsOf,
  groupFacts,
  groupTitle,
  hasDuplicates,
  incompleteNote,
  lookAlikeNote,
  notComparedNote,
  savingOf,
  savingText,
  tagChanges,
  verdictOf,
  withoutFfmpegNote,
  type Findings,
} from '../wording.ts';

/** A card's further files are folded away. */
const FILES_IN_VIEW = 8;
const PICTURES_IN_VIEW = 24;

const VERDICTS = { keep: 'Keep', remove: 'Extra', protected: 'Protected' };

function nameStart(path: string): number {
  return Math.max(path.lastIndexOf('/'), process.platform === 'win32' ? path.lastIndexOf('\\') : -1) + 1;
}

function picture(address: string | null, file: GroupFile): Markup {
  const name = file.path.slice(nameStart(file.path));
  return address
    ? markup`<figure><img src="${address}" alt="Preview of ${name}"></figure>`
    : markup`<figure><b>${file.media.format ?? 'file'}</b>No preview</figure>`;
}

function fileRow(group: Group, file: GroupFile, preview: Markup | null = null): Markup {
  const verdict = verdictOf(file);
  const cut = nameStart(file.path);
  return markup`<li><span class="tag ${verdict}">${VERDICTS[verdict]}</span>${preview}<div>
<p class="path">${file.path.slice(0, cut)}<b>${file.path.slice(cut)}</b></p>
<p class="facts">${fileFacts(group, file).join(' · ')}</p>${tagChanges(file).map((change) => markup`<p class="facts">${change}</p>`)}</div></li>`;
}

/** Plain lines, which a browser lays out far faster than an element for each file. */
function fileLines(group: Group, files: GroupFile[]): string {
  return files
    .map((file) => {
      const facts =
        group.match === 'identical'
          ? ''
          : `  (${[...fileFacts(group, file), ...tagChanges(file)].join(', ')})`;
      return `${markup`${VERDICTS[verdictOf(file)].padEnd(10)}${file.path}${facts}`.source}\n`;
    })
    .join('');
}

function caption(group: Group): string {
  return [groupTitle(group), ...groupFacts(group)].join(' · ');
}

export async function groupCard(group: Group, number: number, thumbnails: Thumbnails): Promise<string> {
  const [keeper] = group.files;
  if (!keeper) return '';
  const rows: Markup[] = [];
  const looksDifferent = group.match === 'similar' || group.match === 'related';
  const inView = looksDifferent ? PICTURES_IN_VIEW : FILES_IN_VIEW;
  for (const file of group.files.slice(0, inView)) {
    rows.push(fileRow(group, file, looksDifferent ? picture(await thumbnails.of([file]), file) : null));
  }
  const rest = group.files.slice(inView);
  const folded =
    rest.length > 0 &&
    markup`<details><summary>${countOf(rest.length, 'more file')}</summary><pre>${{ source: fileLines(group, rest) }}</pre></details>`;
  const shared = !looksDifferent && picture(await thumbnails.of(group.files), keeper);
  const [amount, words] = savingOf(group);
  return markup`<article id="group-${number}"${looksDifferent && markup` class="differing"`}>${shared}<div>
<header><div><h3><span>${formatCount(number)}</span> ${keeper.path.slice(nameStart(keeper.path))}</h3>
<p class="facts">${caption(group)}</p></div>
<p class="saving"><b>${amount}</b> ${words}</p></header>
<ul>${rows}</ul>${folded}</div></article>
`.source;
}

/** A group as lines for a `pre` element. */
export function groupLines(group: Group, number: number): string {
  const title = `${formatCount(number)}. ${caption(group)} · ${savingText(group)}`;
  return `${markup`${title}`.source}\n${fileLines(group, group.files)}\n`;
}

/** Groups after these are plain lines in folded sections, which cost a browser nothing until opened. */
const CARDS = 500;

const COUNTED: Record<Match, string> = {
  identical: 'Groups of exact copies',
  'same-content': 'Groups with the same content',
  similar: 'Groups of look-alikes',
  related: 'Groups of related files',
};

function headline({ summary }: Scan, findings: Findings): Markup {
  if (summary.reclaimableBytes > 0 || findings.groups.identical > 0)
    return markup`<em>${formatBytes(summary.reclaimableBytes)}</em> can be freed`;
  return markup`<em>${countOf(summary.groups, 'group')}</em> to look through`;
}

function opening(scan: Scan, findings: Findings): string {
  const { summary, options } = scan;
  const incomplete = incompleteNote(scan);
  const notCompared = [notComparedNote(summary), withoutFfmpegNote(summary)].filter(Boolean).join(' ');
  const found = summary.groups > 0;
  const share = summary.bytes > 0 ? Math.min(100, (100 * summary.reclaimableBytes) / summary.bytes) : 0;
  const shown = MATCHES.filter((match) => match === 'identical' || findings.groups[match] > 0);
  const anyAlike = findings.groups.similar + findings.groups.related > 0;
  const heading = !anyAlike
    ? 'Duplicates'
    : hasDuplicates(findings)
      ? 'Duplicates and files that are alike'
      : 'Files that are alike';
  const nothing = incomplete ? 'No duplicates found so far' : 'No duplicates found';
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${{ source: POLICY }}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Duplicates report, ${localTime(scan.started)} · Twinsift</title>
<style>${{ source: STYLE }}</style></head><body><main>
<p class="brand"><i></i>Twinsift <span>Scan ${scan.id} · ${localTime(scan.started)}</span></p>
${incomplete !== null && markup`<p class="warning" role="alert">${incomplete}</p>`}
<h1>${found ? headline(scan, findings) : nothing}</h1>
<ul class="roots">${options.roots.map((root) => markup`<li class="path">${root}</li>`)}</ul>
<section class="totals"><dl>
${shown.map((match) => markup`<div><dt>${COUNTED[match]}</dt><dd>${formatCount(findings.groups[match])}</dd></div>`)}
<div><dt>Files looked at</dt><dd>${formatCount(summary.files)}</dd></div>
<div><dt>Their size</dt><dd>${formatBytes(summary.bytes)}</dd></div>
<div><dt>Taken by extra copies</dt><dd>${share > 0 && share < 1 ? '<1' : Math.round(share)}%</dd></div>
</dl><div class="bar"><i style="width:${share.toFixed(1)}%"></i></div></section>
${lookAlikeNote(options.strictness, findings).map((note) => markup`<p class="note">${note}</p>`)}
${notCompared !== null && markup`<p class="note">${notCompared}</p>`}
${found && markup`<h2>${heading} <span>largest saving first</span></h2>`}
${
  summary.groups > CARDS &&
  markup`<p class="note">To keep this page small, only the first ${CARDS} groups have thumbnails.
<a href="#more">The rest</a> are listed after them.</p>`
}`.source;
}

async function* groupList(result: ScanResult): AsyncGenerator<string> {
  const thumbnails = openThumbnails();
  const further = sections('Groups', CARDS + 1);
  let number = 0;
  try {
    for (const group of result.groups()) {
      if (++number <= CARDS) {
        const wasCapped = thumbnails.capped();
        const card = await groupCard(group, number, thumbnails);
        if (thumbnails.capped() && !wasCapped) {
          yield '<p class="note">To keep this page small, there are no thumbnails from here on.</p>\n';
        }
        yield card;
        continue;
      }
      if (number === CARDS + 1) yield '<h2 id="more">More groups</h2>\n';
      const section = further.add(groupLines(group, number));
      if (section) yield section;
    }
    yield further.flush();
  } finally {
    await thumbnails.close();
  }
}

/** One page that needs nothing else: no script, no font, no request. */
export async function* renderHtml(result: ScanResult): AsyncGenerator<string> {
  yield opening(result.scan, findingsOf(result));
  yield* groupList(result);
  yield* skipList(result);
  yield `<footer>Exact copies have the same bytes, compared by their ${result.scan.options.hash.toUpperCase()} hash.
“Extra” marks a copy that could be removed. Making this report changed none of these files.</footer>
</main></body></html>
`;
}
