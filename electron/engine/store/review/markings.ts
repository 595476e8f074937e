/** The stack behind "undo a marking": each step holds its groups' choices as they were before it. */
import type { Library } from '../library.ts';
import { CHOICE_COLUMNS, MARK_COLUMNS } from './choices.ts';

const MOST_STEPS = 50;

/** What a step changed besides choices. A `query` step holds only `MARK_COLUMNS`, which is much quicker. */
export type Step =
  | { kind: 'groups' }
  | { kind: 'query' }
  | { kind: 'rules'; options: string }
  | { kind: 'dismissal'; groupId: number; decision: number | null };

export function beginStep(library: Library, scanId: number, step: Step): number {
  const insert = library.sql('INSERT INTO markings (scan, changed, step) VALUES (?, 0, ?)');
  return Number(insert.run(scanId, JSON.stringify(step)).lastInsertRowid);
}

/** What a step remembers first of a group is what it had before. */
const insertEarlier = (columns: string, where: string): string =>
  `INSERT OR IGNORE INTO earlier_choices (marking, id, ${columns}) SELECT ?, id, ${columns} FROM choices WHERE ${where}`;
const REMEMBER_CHOICE = insertEarlier(CHOICE_COLUMNS, 'id = ?');

/** For a `query` step. */
export function rememberMarks(library: Library, stepId: number, where: string, parameters: unknown[]): void {
  library.sql(insertEarlier(MARK_COLUMNS, where)).run(stepId, parameters);
}

export function rememberChoice(library: Library, stepId: number, groupId: number): void {
  library.sql(REMEMBER_CHOICE).run(stepId, groupId);
}

function noteUnsaved(library: Library, stepId: number): void {
  library.sql('INSERT OR IGNORE INTO unsaved SELECT id FROM earlier_choices WHERE marking = ?').run(stepId);
}

function dropStep(library: Library, stepId: number): void {
  library.sql('DELETE FROM earlier_choices WHERE marking = ?').run(stepId);
  library.sql('DELETE FROM markings WHERE id = ?').run(stepId);
}

/** Drops all but the scan's newest `kept` steps. */
export function trimSteps(library: Library, scanId: number, kept: number): void {
  const old = library.sql<number>(
    'SELECT id FROM markings WHERE scan = ? ORDER BY id DESC LIMIT -1 OFFSET ?',
  );
  for (const id of old.pluck().all(scanId, kept)) dropStep(library, id);
}

/** A step that changed no group and no rule is not worth an Undo, and is dropped. Says whether it stays. */
export function endStep(library: Library, scanId: number, stepId: number, changed: number): boolean {
  const { changes } = library
    .sql(
      `UPDATE markings SET changed = ? WHERE id = ?
       AND (step ->> 'kind' = 'rules' OR EXISTS (SELECT 1 FROM earlier_choices WHERE marking = markings.id))`,
    )
    .run(changed, stepId);
  if (changes > 0) noteUnsaved(library, stepId);
  if (changes > 0) trimSteps(library, scanId, MOST_STEPS);
  else dropStep(library, stepId);
  return changes > 0;
}

/** Puts the choices of the latest step back, and takes it off the stack. */
export function popStep(library: Library, scanId: number): { step: Step; changed: number } | undefined {
  const row = library
    .sql<{ id: number; changed: number; step: string }>(
      'SELECT id, changed, step FROM markings WHERE scan = ? ORDER BY id DESC LIMIT 1',
    )
    .get(scanId);
  if (!row) return undefined;
  const step = JSON.parse(row.step) as Step;
  const columns = step.kind === 'query' ? MARK_COLUMNS : CHOICE_COLUMNS;
  library
    .sql(
      `UPDATE choices SET ${columns.replace(/\w+/g, '$& = earlier.$&')} FROM earlier_choices AS earlier
       WHERE marking = ? AND earlier.id = choices.id`,
    )
    .run(row.id);
  noteUnsaved(library, row.id);
  dropStep(library, row.id);
  return { step, changed: row.changed };
}

export function hasSteps(library: Library, scanId: number): boolean {
  return library.sql('SELECT 1 FROM markings WHERE scan = ?').get(scanId) !== undefined;
}
