/** Changes to the choices of several groups, saved together. */
import { basename, dirname } from 'node:path';
import { pathText } from '../../../../shared/path-text.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { childPath, toStored } from '../../base/paths.ts';
import {
  ALONG,
  HELD,
  isLive,
  KEEPER,
  markByHand,
  MARKED,
  markInBulk,
  NOT_DUPLICATE,
  placeOf,
  setKeeper,
} from '../../rules/marks.ts';
import type { Library } from '../library.ts';
import { readChoice, writeChoice, type StoredChoice } from './choices.ts';

export interface Draft {
  /** Undefined for a group that is dismissed or gone. */
  open(groupId: number): StoredChoice | undefined;
  /** Gives the companions of this group's files, where they are in groups too, the marks of their owners. */
  lead(choice: StoredChoice): void;
  /** The groups that have been opened since the last save. */
  ids(): number[];
  /** Writes the groups that differ, calling `before` for each, and returns how many files changed their part. */
  save(before?: (groupId: number) => void): number;
}

export function openDraft(library: Library): Draft {
  const opened = new Map<
    number,
    { choice: StoredChoice; marks: string[]; why: Reason; place: number | null }
  >();
  /** Groups whose keeper has been decided, by leading or by following. */
  const fixed = new Set<number>();
  const find = library
    .sql<[groupId: number, position: number]>(
      `SELECT group_id, position FROM files CROSS JOIN choices ON choices.id = group_id
       WHERE path = ? AND companions IS NOT NULL AND scan = ? AND match = ?`,
    )
    .raw();

  function open(groupId: number): StoredChoice | undefined {
    if (!opened.has(groupId)) {
      const choice = readChoice(library, groupId);
      if (!choice || choice.dismissed) return undefined;
      opened.set(groupId, { choice, marks: [...choice.marks], why: choice.why, place: placeOf(choice) });
    }
    return opened.get(groupId)?.choice;
  }

  function follow(
    follower: StoredChoice,
    index: number,
    letter: string,
    owner: string,
    byHand = false,
  ): void {
    const now = follower.marks[index];
    if (!isLive(now) || now === NOT_DUPLICATE) return;
    if (
      letter === KEEPER &&
      !fixed.has(follower.id) &&
      now !== KEEPER &&
      !follower.files[follower.keeper]?.protected
    ) {
      setKeeper(follower, index, reason('belongs-with', { name: pathText(basename(owner)) }));
    } else if (now === KEEPER) {
      // A keeper is never marked for another file's sake.
    } else if (letter === MARKED) (byHand ? markByHand : markInBulk)(follower, [index]);
    else if (now === MARKED) follower.marks[index] = letter === KEEPER || letter === HELD ? ALONG : letter;
    if (letter === KEEPER) fixed.add(follower.id);
  }

  return {
    open,
    ids: () => [...opened.keys()],
    lead(choice) {
      fixed.add(choice.id);
      for (const index of new Set([choice.keeper, ...choice.files.keys()])) {
        const [{ path, companions }, letter] = [choice.files[index]!, choice.marks[index]!];
        for (const { name, shared } of isLive(letter) ? companions : []) {
          const found =
            !shared && find.get(toStored(childPath(dirname(path), name)), choice.scanId, choice.match);
          const follower = found && found[0] !== choice.id && open(found[0]);
          if (follower) follow(follower, found[1], letter, path, choice.byHand);
        }
      }
    },
    save(before) {
      let changed = 0;
      const part = (letter: string | undefined): string | undefined =>
        letter === KEEPER || letter === MARKED ? letter : '';
      for (const { choice, marks, why, place } of opened.values()) {
        const isPlaceSame = place === placeOf(choice);
        const areMarksSame = marks.every((letter, index) => letter === choice.marks[index]);
        if (isPlaceSame && areMarksSame && why === choice.why) continue;
        before?.(choice.id);
        writeChoice(library, choice);
        changed +=
          marks.filter((letter, index) => part(letter) !== part(choice.marks[index])).length ||
          Number(!isPlaceSame);
      }
      opened.clear();
      return changed;
    },
  };
}
