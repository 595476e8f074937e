import { formatBytes, formatCount } from '../../../../shared/format.ts';
import { message } from '../../../../shared/messages/message.ts';
import { MATCHES, type Group, type GroupFile, type Scan, type ScanResult } from '../../../../shared/scan.ts';
import {
  markup,
  openThumbnails,
  pageEnd,
  scanPageStart,
  sections,
  skipList,
  withMarkup,
  type Markup,
  type Thumbnails,
} from '../html.ts';
import {
  archiveNotes,
  detailLines,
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
  verdictOf,
  withoutFfmpegNote,
  type Findings,
} from '../wording.ts';

/** A card's further files are folded away. */
const FILES_IN_VIEW = 8;
const PICTURES_IN_VIEW = 24;

function nameStart(path: string): number {
  return Math.max(path.lastIndexOf('/'), process.platform === 'win32' ? path.lastIndexOf('\\') : -1) + 1;
}

function picture(address: string | null, file: GroupFile): Markup {
  const name = file.path.slice(nameStart(file.path));
  return address
    ? markup`<figure><img src="${address}" alt="${message('page.preview-of', { name })}"></figure>`
    : markup`<figure><b>${file.media.format ?? 'file'}</b>${message('page.no-preview')}</figure>`;
}

function fileRow(group: Group, file: GroupFile, preview: Markup | null = null): Markup {
  const verdict = verdictOf(file);
  const cut = nameStart(file.path);
  return markup`<li><span class="tag ${verdict}">${message(`page.verdict.${verdict}`)}</span>${preview}<div>
<p class="path">${file.path.slice(0, cut)}<b>${file.path.slice(cut)}</b></p>
<p class="facts">${fileFacts(group, file).join(' · ')}</p>${detailLines(group, file).map((line) => markup`<p class="facts">${line}</p>`)}</div></li>`;
}

/** Plain lines, which a browser lays out far faster than an element for each file. */
function fileLines(group: Group, files: GroupFile[]): string {
  return files
    .map((file) => {
      const facts =
        group.match === 'identical'
          ? ''
          : `  (${[...fileFacts(group, file), ...detailLines(group, file)].join(', ')})`;
      return `${markup`${message(`page.verdict.${verdictOf(file)}`).padEnd(10)}${file.path}${facts}`.source}\n`;
    })
    .join('');
}

function caption(group: Group): string {
  return [groupTitle(group), ...groupFacts(group)].join(' · ');
}

async function groupCard(group: Group, number: number, thumbnails: Thumbnails): Promise<string> {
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
    markup`<details><summary>${message('page.more-files', { count: rest.length })}</summary><pre>${{ source: fileLines(group, rest) }}</pre></details>`;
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
function groupLines(group: Group, number: number): string {
  const title = `${formatCount(number)}. ${caption(group)} · ${savingText(group)}`;
  return `${markup`${title}`.source}\n${fileLines(group, group.files)}\n`;
}

/** Groups after these are plain lines in folded sections, which cost a browser nothing until opened. */
const CARDS = 500;

function headline({ summary }: Scan, findings: Findings): Markup {
  if (summary.reclaimableBytes > 0 || findings.groups.identical > 0)
    return withMarkup('page.can-be-freed', markup`<em>${formatBytes(summary.reclaimableBytes)}</em>`);
  return withMarkup(
    'page.to-look-through',
    markup`<em>${message('common.group-count', { count: summary.groups })}</em>`,
  );
}

function opening(scan: Scan, findings: Findings): string {
  const { summary, options } = scan;
  const notCompared = [notComparedNote(summary), withoutFfmpegNote(summary)].filter(Boolean).join(' ');
  const found = summary.groups > 0;
  const share = summary.bytes > 0 ? Math.min(100, (100 * summary.reclaimableBytes) / summary.bytes) : 0;
  const shown = MATCHES.filter((match) => match === 'identical' || findings.groups[match] > 0);
  const anyAlike = findings.groups.similar + findings.groups.related > 0;
  const heading = !anyAlike
    ? message('page.duplicates')
    : hasDuplicates(findings)
      ? message('page.duplicates-and-alike')
      : message('page.alike');
  const nothing = incompleteNote(scan) ? message('page.none-so-far') : message('page.none');
  return markup`${scanPageStart(scan, 'page.scan-title', found ? headline(scan, findings) : nothing)}
<section class="totals"><dl>
${shown.map((match) => markup`<div><dt>${message(`page.groups.${match}`)}</dt><dd>${formatCount(findings.groups[match])}</dd></div>`)}
<div><dt>${message('page.files')}</dt><dd>${formatCount(summary.files)}</dd></div>
<div><dt>${message('page.size')}</dt><dd>${formatBytes(summary.bytes)}</dd></div>
<div><dt>${message('page.share')}</dt><dd>${share > 0 && share < 1 ? '<1' : Math.round(share)}%</dd></div>
</dl><div class="bar"><i style="width:${share.toFixed(1)}%"></i></div></section>
${lookAlikeNote(options.strictness, findings).map((note) => markup`<p class="note">${note}</p>`)}
${notCompared !== null && markup`<p class="note">${notCompared}</p>`}
${archiveNotes(summary).map((note) => markup`<p class="note">${note}</p>`)}${found && markup`<h2>${heading} <span>${message('page.order')}</span></h2>`}
${
  summary.groups > CARDS &&
  markup`<p class="note">${message('page.first-thumbnails', { count: CARDS })}
${withMarkup('page.rest-listed', markup`<a href="#more">${message('page.rest')}</a>`)}</p>`
}`.source;
}

function membersInView(result: ScanResult): GroupFile[] {
  const shown: GroupFile[][] = [];
  for (const { match, files } of result.groups())
    if (
      shown.push(files.slice(0, match === 'similar' || match === 'related' ? PICTURES_IN_VIEW : 1)) === CARDS
    )
      break;
  return shown.flat().filter(({ archive, media }) => archive && media.kind === 'image');
}

async function* groupList(result: ScanResult): AsyncGenerator<string> {
  const thumbnails = openThumbnails();
  const further = sections('groups', CARDS + 1);
  let number = 0;
  try {
    if (result.scan.options.archives && result.dataDir)
      await thumbnails.unpack(result.dataDir, membersInView(result));
    for (const group of result.groups()) {
      if (++number <= CARDS) {
        const wasCapped = thumbnails.capped();
        const card = await groupCard(group, number, thumbnails);
        if (thumbnails.capped() && !wasCapped) {
          yield markup`<p class="note">${message('page.no-more-thumbnails')}</p>\n`.source;
        }
        yield card;
        continue;
      }
      if (number === CARDS + 1) yield markup`<h2 id="more">${message('page.more-groups')}</h2>\n`.source;
      const section = further.add(groupLines(group, number));
      if (section) yield section;
    }
    yield further.flush();
  } finally {
    await thumbnails.close();
  }
}

export async function* renderHtml(result: ScanResult): AsyncGenerator<string> {
  yield opening(result.scan, findingsOf(result));
  yield* groupList(result);
  yield* skipList(result);
  const hash = result.scan.options.hash.toUpperCase();
  yield pageEnd(message('page.compared-by', { hash }), message('page.extra-means'));
}
