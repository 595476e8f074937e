import type { Notify } from '../../base/errors.ts';
import { message } from '../../../../shared/messages/message.ts';
import { reason } from '../../../../shared/reason.ts';
import type { ScanResult } from '../../../../shared/scan.ts';
import { localTime, visible } from '../../base/text.ts';
import { fdupesSet } from '../render.ts';
import {
  archiveNotes,
  detailLines,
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
  verdictOf,
  withoutFfmpegNote,
} from '../wording.ts';

/** What a scan counted and found, in a few lines. */
export function summaryText(result: ScanResult): string {
  const { summary } = result.scan;
  const lines = [
    message('report.looked-at', { files: summary.files, bytes: summary.bytes }),
    notComparedNote(summary),
    withoutFfmpegNote(summary),
    ...archiveNotes(summary).map(visible),
    ...(summary.groups === 0
      ? [message('report.no-duplicates')]
      : findingsText(result.scan, findingsOf(result))),
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

/** The totals come last, where a terminal leaves them in view. */
export function* renderText(result: ScanResult): Generator<string> {
  const { scan } = result;
  yield `${message('report.heading', { id: scan.id, time: localTime(scan.started), folders: visible(scannedFolders(scan)) })}\n\n`;

  let number = 0;
  let anyMarked = false;
  let anyLookAlike = false;
  for (const group of result.groups()) {
    const facts = [groupTitle(group), ...groupFacts(group), savingText(group)];
    yield `${message('report.group-line', { number: ++number, facts: visible(facts.join(', ')) })}\n`;
    anyLookAlike ||= group.match === 'similar';
    for (const file of group.files) {
      anyMarked ||= !file.keep;
      yield `  ${verdictOf(file).padEnd(9)} ${visible(`${file.path}  (${fileFacts(group, file).join(', ')})`)}\n`;
      for (const line of detailLines(group, file)) yield `${' '.repeat(14)}${visible(line)}\n`;
    }
    yield '\n';
  }

  yield* skipLines(result.skips());

  yield summaryText(result);
  if (anyMarked) {
    yield `${message('report.how-to-clean')}\n`;
    yield `  twinsift report ${scan.id} --output scan-${scan.id}.csv\n  twinsift clean scan-${scan.id}.csv\n`;
  }
  if (anyMarked && scan.options.roots.length > 1 && !scan.options.library)
    yield `${message('report.how-to-name-library')}\n`;
  if (anyLookAlike) {
    yield `${message('report.how-to-see', { id: scan.id })}\n`;
    yield `${message('report.how-to-remove')}\n`;
  }
  const incomplete = incompleteNote(scan);
  if (incomplete) yield `${visible(incomplete)}\n`;
}

export function* renderFdupes(result: ScanResult, warn: Notify): Generator<string> {
  let others = 0;
  for (const group of result.paths()) {
    if (group.match === 'identical') yield fdupesSet(group.paths, warn);
    else others++;
  }
  if (others > 0) warn(reason('fdupes-exact-only', { count: others }));
}
