/** Reads and writes each group's choice: its keeper, and which of its files are marked. */
import { basename, dirname } from 'node:path';
import type { MediaInfo } from '../../../../shared/media.ts';
import { pathText } from '../../../../shared/path-text.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Match } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { childPath, fromNative, toStored } from '../../base/paths.ts';
import type { KnownCompanion, Ties } from '../../rules/losses.ts';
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
  toColumns,
  UNMARKED,
  type Choice,
  type Member,
} from '../../rules/marks.ts';
import type { Library } from '../library.ts';

export const MARK_COLUMNS = 'marks, marked, marked_bytes, reclaimable, place, by_hand, reviewed';
export const CHOICE_COLUMNS = `${MARK_COLUMNS}, keeper, why, live, all_marks, all_marked, all_bytes, all_reclaimable, held_protected, held_accompanied, held_losing`;
const CHOICE_VALUES = CHOICE_COLUMNS.replace(/\w+/g, '?');
/** Takes a JSON array. */
export const IN_LIST = 'IN (SELECT value FROM json_each(?))';
export const AMONG = `id ${IN_LIST}`;
/** The groups that are in totals, reports and plans. */
export const SHOWN = 'live > 1 AND NOT dismissed';

interface StoredMember extends Member {
  modified: number;
  changed: number;
}

export interface StoredChoice extends Choice<StoredMember> {
  id: number;
  scanId: number;
  dismissed: boolean;
}

type ChoiceRow = [
  scanId: number,
  match: Match,
  dismissed: number,
  marks: string,
  keeper: number,
  why: Reason,
  place: number | null,
  byHand: number,
  reviewed: number,
];
type MemberRow = [
  path: string | Buffer,
  size: number,
  links: number,
  guarded: number,
  companions: string | null,
  modified: number,
  changed: number,
  spare: number,
  ties: string | null,
  reason: Reason | null,
];

export const parseCompanions = (stored: string | null): KnownCompanion[] =>
  stored === null ? [] : (JSON.parse(stored) as KnownCompanion[]);

export const parseTies = (stored: string | null): Ties | undefined =>
  stored === null ? undefined : (JSON.parse(stored) as Ties);

/** The plus hides a value from SQLite's planner, which would compile the statement again for every group. */
export function readChoice(library: Library, id: number): StoredChoice | undefined {
  const row = library
    .sql<ChoiceRow>(
      'SELECT scan, match, dismissed, marks, keeper, why, place, by_hand, reviewed FROM choices WHERE id = +?',
    )
    .raw()
    .get(id);
  if (!row) return undefined;
  const [scanId, match, dismissed, marks, keeper, why, place, byHand, reviewed] = row;
  const files = library
    .sql<MemberRow>(
      `SELECT path, size, links, protected, companions, mtime / 1000000, ctime / 1000000, spare, ties,
         iif(details IS NULL, NULL, reason)
       FROM files WHERE group_id = +? ORDER BY position`,
    )
    .raw()
    .all(id)
    .map(([path, size, links, guarded, companions, modified, changed, spare, ties, said]) => ({
      path: fromNative(path),
      size,
      links,
      protected: guarded === 1,
      companions: parseCompanions(companions),
      modified,
      changed,
      spare: spare === 1,
      ties: parseTies(ties),
      reason: said ?? undefined,
    }));
  return {
    id,
    scanId,
    match,
    dismissed: dismissed === 1,
    marks: marks.split(''),
    keeper,
    why,
    files,
    place: place ?? undefined,
    byHand: byHand === 1,
    reviewed: reviewed === 1,
  };
}

const WRITE = `UPDATE choices SET (${CHOICE_COLUMNS}) = (${CHOICE_VALUES}) WHERE id = ?`;

export function writeChoice(library: Library, choice: StoredChoice): void {
  library.sql(WRITE).run(toColumns(choice), choice.id);
}

export function writeTies(library: Library, { id, files }: StoredChoice): void {
  const write = library.sql('UPDATE files SET ties = ? WHERE group_id = ? AND position = ?');
  files.forEach(({ ties }, position) => ties && write.run(JSON.stringify(ties), id, position));
}

export function writeDismissed(library: Library, groupId: number, dismissed: boolean): void {
  library.sql('UPDATE choices SET dismissed = ? WHERE id = ?').run(Number(dismissed), groupId);
}

/** The headers of a group's files, in the order of its choice. */
export function readHeaders(library: Library, groupId: number): MediaInfo[] {
  const select = library.sql<string>('SELECT media FROM files WHERE group_id = ? ORDER BY position');
  return select
    .pluck()
    .all(groupId)
    .map((media) => JSON.parse(media) as MediaInfo);
}

interface FileLocation {
  scanId: number;
  groupId: number;
  index: number;
  path: string;
}

export function locateFile(library: Library, fileId: number): FileLocation {
  const row = library
    .sql<Omit<FileLocation, 'path'> & { path: string | Buffer }>(
      'SELECT scan AS scanId, group_id AS groupId, position AS "index", path FROM files JOIN choices ON choices.id = group_id WHERE files.id = ?',
    )
    .get(fileId);
  if (!row) throw new UserError(reason('file-forgotten'));
  return { ...row, path: fromNative(row.path) };
}

export function sidecarPaths(library: Library, scanId: number): Set<string> {
  const select = library.sql<string | Buffer>(
    "SELECT path FROM choices CROSS JOIN files ON group_id = choices.id WHERE scan = ? AND companions = '[]'",
  );
  return new Set(select.pluck().all(scanId).map(fromNative));
}

/** The groups that hold a track of an album. */
export function albumGroups(library: Library, scanId: number): number[] {
  return library
    .sql<number>(
      `SELECT id FROM groups WHERE scan = ?
       AND EXISTS (SELECT 1 FROM files WHERE group_id = groups.id AND ties ->> 'album' IS NOT NULL) ORDER BY id`,
    )
    .pluck()
    .all(scanId);
}

export function scanOfGroup(library: Library, groupId: number): number | undefined {
  return library.sql<number>('SELECT scan FROM choices WHERE id = ?').pluck().get(groupId);
}

export function shownGroups(library: Library, scanId: number): number[] {
  return library
    .sql<number>(`SELECT id FROM choices WHERE scan = ? AND ${SHOWN} ORDER BY id`)
    .pluck()
    .all(scanId);
}

/** Says that the scan's stored totals are out of date and, with `relisted`, that groups came or went. */
export function touchScan(library: Library, scanId: number, relisted = false): void {
  library
    .sql('UPDATE scans SET stale = 1, revision = revision + ? WHERE id = ?')
    .run(Number(relisted), scanId);
}

/** Changes to the choices of several groups, saved together. */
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

/** `reviews`: the changes are the user's decisions. Other changes never mark a file that the user spared. */
export function openDraft(library: Library, reviews = false): Draft {
  const opened = new Map<
    number,
    { choice: StoredChoice; marks: string[]; why: Reason; place: number | null; reviewed?: boolean }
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
      opened.set(groupId, {
        choice,
        marks: [...choice.marks],
        why: choice.why,
        place: placeOf(choice),
        reviewed: choice.reviewed,
      });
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
    if (!isLive(now) || now === NOT_DUPLICATE || (now === UNMARKED && letter === MARKED && !reviews)) return;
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
        // A file that gives its place leaves its companions to the keeper.
        for (const { name, shared } of isLive(letter) && index !== placeOf(choice) ? companions : []) {
          const found =
            !shared && find.get(toStored(childPath(dirname(path), name)), choice.scanId, choice.match);
          const follower = found && found[0] !== choice.id && open(found[0]);
          if (follower && found[1] !== placeOf(follower))
            follow(follower, found[1], letter, path, choice.byHand);
        }
      }
    },
    save(before) {
      let changed = 0;
      const part = (letter: string | undefined): string | undefined =>
        letter === KEEPER || letter === MARKED ? letter : '';
      for (const { choice, marks, why, place, reviewed } of opened.values()) {
        const isPlaceSame = place === placeOf(choice);
        const areMarksSame = marks.every((letter, index) => letter === choice.marks[index]);
        if (isPlaceSame && areMarksSame && why === choice.why && reviewed === choice.reviewed) continue;
        if (reviews) choice.reviewed = true;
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
