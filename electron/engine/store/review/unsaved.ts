/** Copies the user's choices from the library to `decisions.db`. A marking only notes which, so that it answers at once. */
import { fromNative } from '../../base/paths.ts';
import { isChosen } from '../../rules/first-choice.ts';
import { lossesAt, MARKED, placeOf } from '../../rules/marks.ts';
import { knownAs, type Known, type Remembered } from '../../rules/recall.ts';
import { writeTransaction } from '../database.ts';
import type { Library } from '../library.ts';
import { IN_LIST, readChoice, type StoredChoice } from './choices.ts';
import { rememberGroups } from './decisions.ts';

/** About 20 ms of work, which is what another request may have to wait. */
const SLICE = 300;

/** A group's files, in the order of its choice. */
export function knownFiles(library: Library, { id, match, files }: StoredChoice): Known[] {
  const rows = library.sql<{
    path: string | Buffer;
    inode: bigint;
    mtime: bigint;
    ctime: bigint;
    hash: string;
  }>(
    'SELECT path, inode, mtime, ctime, hash FROM files CROSS JOIN groups ON groups.id = group_id WHERE group_id = +? ORDER BY position',
  );
  return rows
    .safeIntegers()
    .all(id)
    .map(({ hash, ...row }, at) => {
      const { size, ties } = files[at]!;
      return knownAs(
        { ...row, size, path: fromNative(row.path) },
        match === 'identical' ? hash : ties?.content,
      );
    });
}

function decisionOf(library: Library, choice: StoredChoice): Remembered {
  const { match, marks, keeper, why, byHand } = choice;
  const files = knownFiles(library, choice).map((file, at) => {
    const letter = marks[at]!;
    const accepts =
      letter === MARKED ? lossesAt(choice, at).flatMap(({ code, carried }) => (carried ? [] : code)) : [];
    return { ...file, letter, ...(accepts.length > 0 && { accepts }) };
  });
  return {
    match,
    files,
    keeper,
    why: isChosen(why) ? why : undefined,
    place: placeOf(choice) ?? undefined,
    byHand,
    made: Date.now(),
  };
}

/** Saves some, and says whether there may be more. */
export function saveSomeDecisions(library: Library): boolean {
  if (!library.sql('SELECT 1 FROM unsaved').get()) return false;
  writeTransaction(library, () => {
    const ids = library.sql<number>(`SELECT id FROM unsaved ORDER BY id LIMIT ${SLICE}`).pluck().all();
    const choices = ids.flatMap((id) => readChoice(library, id) ?? []);
    rememberGroups(
      library,
      choices.map((choice) => ({
        decision: decisionOf(library, choice),
        isReviewed: choice.reviewed === true,
      })),
    );
    library.sql(`DELETE FROM unsaved WHERE id ${IN_LIST}`).run(JSON.stringify(ids));
  });
  return true;
}

export function saveDecisions(library: Library): void {
  while (saveSomeDecisions(library));
}
