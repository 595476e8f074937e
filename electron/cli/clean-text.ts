/** Plans, clean-ups and their history, for people. */
import { actionCaveat, actionPhrase, spaceNote, warningHeadline } from '../../shared/clean-wording.ts';
import type { Cleanup, Entry, Outcome, PlannedFile, PlanSummary } from '../../shared/clean.ts';
import { countOf, formatBytes, formatCount } from '../../shared/format.ts';
import { codeOf, word } from '../../shared/reason.ts';
import type { Skip } from '../../shared/scan.ts';
import { isoTime, localTime, tableOf, visible, type Column } from '../engine/base/text.ts';

type Line = string | false | null;

function paragraphs(...blocks: Line[][]): string {
  return blocks
    .map((lines) => lines.flatMap((line) => (line ? [`${visible(line)}\n`] : [])).join(''))
    .filter(Boolean)
    .join('\n');
}

function refusalList(refused: Skip[]): Line[] {
  return [
    refused.length > 0 && 'Left alone:',
    ...refused.map(({ path, reason }) => `  ${path}  (${word(reason)})`),
  ];
}

function refusalTotals(refused: Skip[]): Line[] {
  const counts = new Map<string, number>();
  for (const why of refused.map((skip) => word(skip.reason))) counts.set(why, (counts.get(why) ?? 0) + 1);
  return [
    ...[...counts]
      .sort((a, b) => b[1] - a[1])
      .map(([why, count]) => `${countOf(count, 'file')} left alone (${why}).`),
    refused.some((skip) => codeOf(skip.reason) === 'no-trash') &&
      'For the files on a drive without a trash, run this again with --action quarantine.',
  ];
}

function plannedLine({ path, keeper, size, companionOf, keeperMovesTo }: PlannedFile): string {
  const move = keeperMovesTo ? `, which moves to ${keeperMovesTo}` : '';
  return `  ${path}  (${formatBytes(size)}, ${companionOf ? `goes with ${companionOf}` : `keeping ${keeper}${move}`})`;
}

function warningList({ warnings }: PlanSummary, files: PlannedFile[]): Line[] {
  return warnings.flatMap((warning) => [
    `Warning: ${warningHeadline(warning)}:`,
    ...files.flatMap(({ path, warnings: own = [] }) =>
      own.filter(({ code }) => code === warning.code).map(({ text }) => `  ${path}  (${word(text)})`),
    ),
  ]);
}

export const warningsText = (summary: PlanSummary, files: PlannedFile[]): string =>
  paragraphs(warningList(summary, files));

/** The warnings come first, and again in short with the totals, which stand next to the question. */
export function planText(summary: PlanSummary, files: PlannedFile[], refused: Skip[]): string {
  const { action, companions } = summary;
  if (files.length === 0) {
    const why =
      refused.length === 0 ? 'the report marks no file for removal' : 'no marked file can be removed';
    return paragraphs(refusalList(refused), [...refusalTotals(refused), `Nothing to do: ${why}.`]);
  }
  return paragraphs(warningList(summary, files), ['Plan:', ...files.map(plannedLine)], refusalList(refused), [
    `${actionPhrase(action, summary.files)} (${formatBytes(summary.bytes)}). ${spaceNote(action, summary)}`,
    actionCaveat(action),
    companions > 0 && `That includes ${countOf(companions, 'companion file')}, such as sidecars.`,
    summary.moves > 0 &&
      `${countOf(summary.moves, 'kept file')} will take the name and folder of a removed copy.`,
    summary.removeEmptyFolders && 'Folders that this leaves empty are removed too.',
    ...refusalTotals(refused),
    ...summary.warnings.map((warning) => `Warning: ${warningHeadline(warning)}; see above.`),
  ]);
}

const ENDINGS: Record<Cleanup['state'], Line> = {
  done: null,
  running: 'It is still running.',
  cancelled: 'It was stopped before the end. The other files are untouched.',
  interrupted: 'It was cut off before the end. The other files are untouched.',
  failed: 'It failed before the end.',
};

function cleanupTotals(cleanup: Cleanup): Line[] {
  const { id, action, files, bytes, undone, removedFolders, error, quarantined } = cleanup;
  const isAsLeft = files > 0 && undone === 0 && (action !== 'quarantine' || quarantined.files === files);
  const space = isAsLeft ? ` ${spaceNote(action, cleanup, 'done')}` : '';
  return [
    `Clean-up ${id}: ${actionPhrase(action, files, 'done')} (${formatBytes(bytes)}).${space}`,
    cleanup.movedKeepers !== undefined &&
      `${countOf(cleanup.movedKeepers, 'kept file')} took the name and folder of a removed copy.`,
    removedFolders > 0 && `Removed ${countOf(removedFolders, 'empty folder')}.`,
    undone > 0 && `${countOf(undone, 'file')} brought back since.`,
    ENDINGS[cleanup.state],
    error && `The cause: ${word(error)}.`,
  ];
}

function nextSteps({ id, undoable, quarantined }: Cleanup): Line[] {
  return [
    undoable > 0 && `To undo it: twinsift undo ${id}`,
    quarantined.files > 0 && `To empty its quarantine: twinsift quarantine empty ${id}`,
  ];
}

export function cleanupText(cleanup: Cleanup, refused: Skip[]): string {
  return paragraphs(refusalList(refused), [
    ...cleanupTotals(cleanup),
    ...refusalTotals(refused),
    ...nextSteps(cleanup),
  ]);
}

export function outcomeText(headline: string, { refused, cancelled }: Outcome): string {
  return paragraphs(refusalList(refused), [
    headline,
    cancelled && ENDINGS.cancelled,
    ...refusalTotals(refused),
  ]);
}

const HISTORY: Column<Cleanup>[] = [
  { title: 'Clean-up', isNumber: true, cell: ({ id }) => String(id) },
  { title: 'Started', cell: ({ started }) => localTime(started) },
  { title: 'Action', cell: ({ action }) => action },
  { title: 'State', cell: ({ state }) => state },
  { title: 'Files', isNumber: true, cell: ({ files }) => formatCount(files) },
  { title: 'Size', isNumber: true, cell: ({ bytes }) => formatBytes(bytes) },
  { title: 'Left alone', isNumber: true, cell: ({ refused }) => formatCount(refused) },
  { title: 'Undone', isNumber: true, cell: ({ undone }) => formatCount(undone) },
  { title: 'In quarantine', isNumber: true, cell: ({ quarantined }) => formatCount(quarantined.files) },
];

export function historyText(cleanups: Cleanup[]): string {
  return cleanups.length === 0 ? 'No clean-ups yet.\n' : tableOf(HISTORY, cleanups);
}

function entryLine({ state, path, keeper, stored, reason, keeperMovedTo }: Entry): string {
  const facts = [
    reason && word(reason),
    keeper && state !== 'refused' && `kept ${keeper}${keeperMovedTo ? ` as ${keeperMovedTo}` : ''}`,
    stored && `now at ${stored}`,
  ];
  return `  ${state.padEnd(8)} ${path}  (${facts.filter(Boolean).join(', ')})`;
}

export function entriesText(cleanup: Cleanup, entries: Entry[]): string {
  return paragraphs(entries.map(entryLine), [...cleanupTotals(cleanup), ...nextSteps(cleanup)]);
}

export const cleanupFields = (cleanup: Cleanup): object => ({
  ...cleanup,
  started: isoTime(cleanup.started),
});
