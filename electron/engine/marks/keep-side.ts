/** Keeps one folder of a pair, and marks the other's copies of its files. */
import type { Side } from '../../../shared/folders.ts';
import type { Marking } from '../../../shared/review.ts';
import { OTHER_ITEMS, OWN_ITEMS, readSides } from '../folders/pair-store.ts';
import { UNKNOWN } from '../folders/tree.ts';
import { fromNative } from '../platform/native-path.ts';
import { isWithin } from '../platform/paths.ts';
import { losesCompanion } from '../rules/losses.ts';
import { SHOWN, type StoredChoice } from '../store/choices.ts';
import { hasFileUnder } from '../store/group-query.ts';
import type { Library } from '../store/library.ts';
import { isLive, mark, MARKED, setKeeper, unmark } from './choice.ts';
import { editGroups } from './marking.ts';

const UNGROUPED = `SELECT iif(size = 0, 'empty, so it frees nothing', 'another path to a file, so it frees nothing') AS reason,
    count(*) AS count
  FROM ${OTHER_ITEMS} AND (size = 0 OR second_path) AND content != ${UNKNOWN}
    AND content IN (SELECT content FROM ${OWN_ITEMS}) GROUP BY reason`;

/** A group has one path for each file, which need not be the one on the kept side. */
const KEPT_BY_SECOND_PATH = `SELECT path FROM ${OTHER_ITEMS} AND content != ${UNKNOWN}
  AND content IN (SELECT content FROM ${OWN_ITEMS} AND second_path)`;

const SIDECARS = `SELECT path FROM choices CROSS JOIN files ON group_id = choices.id WHERE scan = ? AND companions = '[]'`;

const liveUnder = ({ files, marks }: StoredChoice, folder: string): number[] =>
  [...files.keys()].filter((index) => isLive(marks[index]) && isWithin(files[index]!.path, folder));

export function keepSide(library: Library, pairId: number, side: Side): Marking {
  const sides = readSides(library, pairId, side);
  const { scanId, own, other } = sides;
  const paths = (source: string, parameter: unknown): Set<string> =>
    new Set(library.sql<string | Buffer>(source).pluck().all(parameter).map(fromNative));
  const [linked, sidecars] = [paths(KEPT_BY_SECOND_PATH, sides), paths(SIDECARS, scanId)];

  function edit(choice: StoredChoice): string[] | void {
    const { files } = choice;
    const [kept, copies] = [liveUnder(choice, own), liveUnder(choice, other)];
    // A sidecar goes only with its owner, which may be a file that the kept side lacks.
    const owners = copies.filter((index) => !sidecars.has(files[index]!.path));
    unmark(choice, kept);
    if (choice.match !== 'identical' || copies[0] === undefined) return;
    if (kept[0] === undefined) {
      const spare = owners.filter((index) => files[index]!.links <= 1 && linked.has(files[index]!.path));
      return mark(choice, spare, true);
    }
    if (!kept.includes(choice.keeper) && !files[choice.keeper]!.protected) {
      const copy = files[copies[0]]!;
      const heir = kept.find((index) => !losesCompanion(copy, files[index]!)) ?? kept[0];
      setKeeper(choice, heir, 'you chose to keep its folder');
    }
    return mark(choice, owners);
  }

  /** Following an owner can move a companion's mark to the kept side. */
  function last(choice: StoredChoice): string[] {
    const kept = liveUnder(choice, own);
    unmark(choice, kept);
    if (kept.length === 0) return [];
    return liveUnder(choice, other)
      .filter((index) => choice.marks[index] !== MARKED && sidecars.has(choice.files[index]!.path))
      .map(() => 'belongs with a file that stays');
  }

  function groupIds(): number[] {
    const [inOwn, inOther] = [hasFileUnder(own), hasFileUnder(other)];
    return library
      .sql<number>(
        `SELECT id FROM choices WHERE scan = ? AND ${SHOWN} AND (${inOwn.where} OR ${inOther.where}) ORDER BY id`,
      )
      .pluck()
      .all(scanId, inOwn.parameters, inOther.parameters);
  }

  const { changed, left } = editGroups(library, scanId, groupIds, edit, { kind: 'groups' }, last);
  return { changed, left: [...left, ...library.sql<Marking['left'][number]>(UNGROUPED).all(sides)] };
}
