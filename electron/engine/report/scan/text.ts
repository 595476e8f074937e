import { countOf, formatBytes } from '../../../../shared/format.ts';
import { reason } from '../../../../shared/reason.ts';
import type { ScanResult } from '../../../../shared/scan.ts';
import { localTime, visible } from '../../base/text.ts';
import {
  fileFacts,
  findingsOf,
  findingsText,
  groupFacts,
  groupTitle,
  incompleteNote,
  notComparedNote,
  savingText,
  scannedFolders,
  skipLines,
  tagChanges,
  verdictOf,
  withoutFfmpegNote,
} from '../wording.ts';

/** What a scan counted and found, in a few lines. */
export function summaryText(result: ScanResult): string {
  const { summary } = result.scan;
  const lines = [
    `Looked at ${countOf(summary.files, 'file')} (${formatBytes(summary.bytes)}).`,
    notComparedNote(summary),
    withoutFfmpegNote(summary),
    ...(summary.groups === 0 ? ['No duplicates found.'] : findingsText(result.scan, findingsOf(result))),
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

/** The totals come last, where a terminal leaves them in view. */
export function* renderText(result: ScanResult): Generator<string> {
  const { scan } = result;
  yield `Scan ${scan.id}, ${localTime(scan.started)}, of ${visible(scannedFolders(scan))}\n\n`;

  let number = 0;
  let anyMarked = false;
  let anyLookAlike = false;
  for (const group of result.groups()) {
    const facts = [groupTitle(group), ...groupFacts(group), savingText(group)];
    yield `Group ${++number}: ${visible(facts.join(', '))}\n`;
    anyLookAlike ||= group.match === 'similar';
    for (const file of group.files) {
      anyMarked ||= !file.keep;
      yield `  ${verdictOf(file).padEnd(9)} ${visible(`${file.path}  (${fileFacts(group, file).join(', ')})`)}\n`;
      for (const change of tagChanges(file)) yield `${' '.repeat(14)}${visible(change)}\n`;
    }
    yield '\n';
  }

  yield* skipLines(result.skips());

  yield summaryText(result);
  if (anyMarked) {
    yield `Nothing has been removed. To move the files marked "remove" to the trash, after a question:\n`;
    yield `  twinsift report ${scan.id} --output scan-${scan.id}.csv\n  twinsift clean scan-${scan.id}.csv\n`;
  }
  if (anyLookAlike) {
    yield `To see the look-alikes: twinsift report ${scan.id} --output scan-${scan.id}.html\n`;
    yield 'To remove one, set its "keep" to false in a CSV or JSON report, and give that to `twinsift clean`.\n';
  }
  const incomplete = incompleteNote(scan);
  if (incomplete) yield `${visible(incomplete)}\n`;
}

const hasLineBreak = (path: string): boolean => path.includes('\n') || path.includes('\r');

/**
 * One path a line and an empty line after each group. jdupes prints a line break in a name as it is,
 * so that "x\n/home/me/thesis.pdf" reads as two paths, and a script removes a file that has no copy.
 * The format has no way to quote, so such a name is left out, with a warning.
 */
export function* renderFdupes(result: ScanResult, warn: (warning: string) => void): Generator<string> {
  let others = 0;
  for (const group of result.paths()) {
    if (group.match !== 'identical') {
      others++;
      continue;
    }
    let lines = group.paths;
    if (lines.some(hasLineBreak)) {
      for (const path of lines.filter(hasLineBreak)) warn(reason('fdupes-line-break', { path }));
      lines = lines.filter((path) => !hasLineBreak(path));
    }
    if (lines.length > 1) yield `${lines.join('\n')}\n\n`;
  }
  if (others > 0) warn(reason('fdupes-exact-only', { count: others }));
}
