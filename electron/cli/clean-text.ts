/** Plans, clean-ups and their history, for people. */
import {
  actionCaveat,
  actionPhrase,
  spaceNote,
  suitsQuarantine,
  warningHeadline,
} from '../../shared/clean-wording.ts';
import {
  isAction,
  type Cleanup,
  type Entry,
  type Outcome,
  type PlannedFile,
  type PlanSummary,
} from '../../shared/clean.ts';
import { formatBytes, formatCount } from '../../shared/format.ts';
import { message } from '../../shared/messages/message.ts';
import { word } from '../../shared/messages/word.ts';
import { metadataLine } from '../../shared/metadata-wording.ts';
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
    refused.length > 0 && message('terminal.left-alone'),
    ...refused.map(({ path, reason }) => `  ${path}  (${word(reason)})`),
  ];
}

function refusalTotals(refused: Skip[]): Line[] {
  const counts = new Map<string, number>();
  for (const why of refused.map((skip) => word(skip.reason))) counts.set(why, (counts.get(why) ?? 0) + 1);
  return [
    ...[...counts]
      .sort((a, b) => b[1] - a[1])
      .map(([why, count]) => message('terminal.left-alone-count', { count, cause: why })),
    refused.some((skip) => suitsQuarantine(skip.reason)) && message('terminal.try-quarantine'),
  ];
}

function plannedLine({
  path,
  keeper,
  size,
  companionOf,
  keeperMovesTo,
  isKeeperCopied,
}: PlannedFile): string {
  const keeping = keeperMovesTo
    ? message(isKeeperCopied ? 'terminal.keeping-copied' : 'terminal.keeping-moves', {
        keeper,
        path: keeperMovesTo,
      })
    : message('terminal.keeping', { keeper });
  return `  ${path}  (${formatBytes(size)}, ${companionOf ? message('terminal.goes-with', { path: companionOf }) : keeping})`;
}

const companionLines = ({ handsOver, copiedAlong }: PlannedFile): Line[] => [
  handsOver !== undefined && `    ${message('plan.hands-over', { names: handsOver.join(', ') })}`,
  copiedAlong !== undefined && `    ${message('plan.copied-along', { names: copiedAlong.join(', ') })}`,
];

const carriedLine = ({ carries }: PlannedFile): Line =>
  carries !== undefined &&
  `    ${message('terminal.carries', { path: carries.sidecar, facts: metadataLine(carries.facts) })}`;

function warningList({ warnings }: PlanSummary, files: PlannedFile[]): Line[] {
  return warnings.flatMap((warning) => [
    message('terminal.warning', { headline: warningHeadline(warning) }),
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
    const why = refused.length === 0 ? message('terminal.none-marked') : message('terminal.none-removable');
    return paragraphs(refusalList(refused), [...refusalTotals(refused), why]);
  }
  return paragraphs(
    warningList(summary, files),
    [
      message('terminal.plan'),
      ...files.flatMap((file) => [plannedLine(file), ...companionLines(file), carriedLine(file)]),
    ],
    refusalList(refused),
    [
      `${actionPhrase(action, summary.files)} (${formatBytes(summary.bytes)}). ${spaceNote(action, summary)}`,
      actionCaveat(action),
      companions > 0 && message('terminal.companions', { count: companions }),
      summary.sidecars !== undefined && message('clean.will-carry', { count: summary.sidecars }),
      summary.moves > 0 && message('terminal.will-move', { count: summary.moves }),
      summary.copiedIn !== undefined && message('plan.copied-in', summary.copiedIn),
      summary.removeEmptyFolders && message('terminal.folders-too'),
      ...refusalTotals(refused),
      ...summary.warnings.map((warning) =>
        message('terminal.warning-above', { headline: warningHeadline(warning) }),
      ),
    ],
  );
}

function cleanupTotals(cleanup: Cleanup): Line[] {
  const { id, action, files, bytes, undone, removedFolders, error, quarantined } = cleanup;
  const isAsLeft = files > 0 && undone === 0 && (action !== 'quarantine' || quarantined.files === files);
  const space = isAsLeft && isAction(action) ? ` ${spaceNote(action, cleanup, 'done')}` : '';
  return [
    message('terminal.cleanup', { id, action: actionPhrase(action, files, 'done'), bytes, space }),
    cleanup.copiedIn !== undefined && message('clean.copied-in', cleanup.copiedIn),
    cleanup.movedKeepers !== undefined && message('terminal.moved', { count: cleanup.movedKeepers }),
    cleanup.sidecars !== undefined && message('clean.carried', { count: cleanup.sidecars }),
    removedFolders > 0 && message('terminal.folders-removed', { count: removedFolders }),
    undone > 0 && message('terminal.undone', { count: undone }),
    cleanup.state !== 'done' && message(`terminal.cleanup-${cleanup.state}`),
    error && message('terminal.cause', { cause: word(error) }),
  ];
}

function nextSteps({ id, undoable, quarantined }: Cleanup): Line[] {
  return [
    undoable > 0 && message('terminal.how-to-undo', { id }),
    quarantined.files > 0 && message('terminal.how-to-empty', { id }),
  ];
}

export function cleanupText(cleanup: Cleanup, refused: Skip[]): string {
  return paragraphs(refusalList(refused), [
    ...cleanupTotals(cleanup),
    ...refusalTotals(refused),
    ...nextSteps(cleanup),
  ]);
}

export function outcomeText(headline: string, { refused, cancelled, editedSidecars = [] }: Outcome): string {
  return paragraphs(refusalList(refused), [
    headline,
    ...editedSidecars.map(({ path }) => message('clean.sidecar-edited', { path })),
    cancelled && message('terminal.cleanup-cancelled'),
    ...refusalTotals(refused),
  ]);
}

const HISTORY: Column<Cleanup>[] = [
  { title: 'column.clean-up', isNumber: true, cell: ({ id }) => String(id) },
  { title: 'column.started', cell: ({ started }) => localTime(started) },
  { title: 'column.action', cell: ({ action }) => action },
  { title: 'column.state', cell: ({ state }) => state },
  { title: 'column.files', isNumber: true, cell: ({ files }) => formatCount(files) },
  { title: 'column.size', isNumber: true, cell: ({ bytes }) => formatBytes(bytes) },
  { title: 'column.left-alone', isNumber: true, cell: ({ refused }) => formatCount(refused) },
  { title: 'column.undone', isNumber: true, cell: ({ undone }) => formatCount(undone) },
  {
    title: 'column.in-quarantine',
    isNumber: true,
    cell: ({ quarantined }) => formatCount(quarantined.files),
  },
];

export function historyText(cleanups: Cleanup[]): string {
  return cleanups.length === 0 ? `${message('terminal.no-cleanups')}\n` : tableOf(HISTORY, cleanups);
}

function entryLine(
  { state, path, keeper, stored, reason, keeperMovedTo }: Entry,
  { action }: Cleanup,
): string {
  const facts = [
    reason && word(reason),
    keeper &&
      state !== 'refused' &&
      (action === 'repair'
        ? message('repair.from', { path: keeper })
        : keeperMovedTo
          ? message('terminal.kept-as', { keeper, path: keeperMovedTo })
          : message('terminal.kept', { keeper })),
    stored && message(action === 'repair' ? 'repair.damaged-at' : 'terminal.now-at', { path: stored }),
  ];
  return `  ${state.padEnd(8)} ${path}  (${facts.filter(Boolean).join(', ')})`;
}

export function entriesText(cleanup: Cleanup, entries: Entry[]): string {
  return paragraphs(
    entries.map((entry) => entryLine(entry, cleanup)),
    [...cleanupTotals(cleanup), ...nextSteps(cleanup)],
  );
}

export const cleanupFields = (cleanup: Cleanup): object => ({
  ...cleanup,
  started: isoTime(cleanup.started),
});
