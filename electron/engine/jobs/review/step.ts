/** One change of a scan's marks: one transaction, and one step for Undo. */
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Marking } from '../../../../shared/review.ts';
import { UserError } from '../../base/errors.ts';
import { writeTransaction } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import { openDraft, scanOfGroup, type Draft, type StoredChoice } from '../../store/review/choices.ts';
import { beginStep, endStep, rememberChoice, type Step } from '../../store/review/markings.ts';
import { retally } from '../../store/scans/tallies.ts';
import { applyCleanups } from './apply-cleanups.ts';

export const GONE = reason('group-forgotten');
export const DISMISSED = reason('group-dismissed');

export function scanOf(library: Library, groupId: number): number {
  const scanId = scanOfGroup(library, groupId);
  if (scanId === undefined) throw new UserError(GONE);
  return scanId;
}

/** Gives the companions of these groups' files the marks of their owners. */
export function leadCompanions(draft: Draft, choices: StoredChoice[]): void {
  for (const choice of choices)
    if (choice.files.some(({ companions }) => companions.length > 0)) draft.lead(choice);
}

/** `edit` returns a reason for each file that it had to leave. */
export function inStep(
  library: Library,
  scanId: number,
  step: Step,
  edit: (draft: Draft) => Reason[],
): Marking {
  applyCleanups(library, scanId);
  return writeTransaction(library, () => {
    const draft = openDraft(library, step.kind !== 'rules');
    const stepId = beginStep(library, scanId, step);
    const left = new Map<Reason, number>();
    for (const why of edit(draft)) left.set(why, (left.get(why) ?? 0) + 1);
    const changed = retally(library, scanId, draft.ids(), () =>
      draft.save((id) => rememberChoice(library, stepId, id)),
    );
    endStep(library, scanId, stepId, changed);
    return { changed, left: Array.from(left, ([reason, count]) => ({ reason, count })) };
  });
}
