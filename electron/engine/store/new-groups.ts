/** Stores a group with the marks that a scan gives it. */
import type { MediaInfo } from '../../../shared/media.ts';
import type { Group, GroupFile, Match } from '../../../shared/scan.ts';
import type { Companion } from '../clean/companion-names.ts';
import {
  HELD,
  KEEPER,
  MARKED,
  NOT_DUPLICATE,
  settle,
  toColumns,
  UNDECIDED,
  type Choice,
} from '../marks/choice.ts';
import { toStored } from '../platform/native-path.ts';
import { folderPart, namePart, type Placed } from '../platform/paths.ts';
import { freedBy, type Ties } from '../rules/losses.ts';
import { insertRows } from './bulk-insert.ts';
import { CHOICE_COLUMNS, UP_TO_DATE } from './choices.ts';
import type { Recall } from './decisions.ts';
import { fold, isAscii } from './fold.ts';
import type { Library } from './library.ts';

export interface NewFile extends Omit<GroupFile, 'id' | 'changed' | 'companions'>, Placed {
  /** Empty for a sidecar, and missing for a file that belongs with no other. */
  companions?: Companion[] | undefined;
  ties?: Ties | undefined;
  inode: bigint;
  mtime: bigint;
  ctime: bigint;
}

export interface NewGroup extends Pick<Group, 'match' | 'kind' | 'hash'> {
  /** The keeper first. A file that is protected, or with which something would be lost, stays whatever `keep` says. */
  files: NewFile[];
  /** Why the keeper was chosen. */
  why: string;
}

export type FirstChoice = Choice & { dismissed: boolean };

/** The scan's own marks, less those that earlier decisions and the safety rules forbid. */
export function firstChoice({ match, files, why }: NewGroup, recall: Recall | undefined): FirstChoice {
  const marks: string[] = files.map(({ keep }) => (keep ? UNDECIDED : HELD));
  let dismissed = false;
  if (recall) {
    const decided = [...recall(files).values()];
    dismissed = decided.some((indexes) => indexes.length === files.length);
    if (!dismissed) for (const index of decided.flat()) marks[index] = NOT_DUPLICATE;
  }
  marks[0] = KEEPER;
  const members = files.map(({ path, size, links, protected: guarded, companions = [], ties, keep }) => ({
    path,
    size,
    links,
    protected: guarded,
    companions,
    ties,
    spare: !keep,
  }));
  const choice = { match, files: members, marks, keeper: 0, why, dismissed };
  settle(choice);
  return choice;
}

const GROUP_COLUMNS = 'id, scan, match, kind, hash, file_count, saving, size, modified, name, folder';
const FILE_COLUMNS =
  'group_id, position, path, folded, size, inode, mtime, ctime, links, protected, spare, reason, media, companions, details, ties';

function detailsOf({ differences, startsAt, tagDifferences }: NewFile): string {
  return JSON.stringify({ differences, startsAt, tagDifferences });
}

/** Groups as the database takes them, which is far less to keep until the next save. Each row starts with its group's number here. */
export interface GroupRows {
  groups: unknown[][];
  choices: unknown[][];
  files: unknown[][];
}

export const noRows = (): GroupRows => ({ groups: [], choices: [], files: [] });

let last: { media: MediaInfo; text: string } | undefined;

/** Exact copies share their headers, and files without any share them from group to group. */
function headersOf(media: MediaInfo): string {
  if (last?.media !== media) last = { media, text: JSON.stringify(media) };
  return last.text;
}

/** The files of a folder mostly share their ties. */
const tieTexts = new WeakMap<Ties, string>();

function textOf(ties: Ties): string {
  let text = tieTexts.get(ties);
  if (text === undefined) tieTexts.set(ties, (text = JSON.stringify(ties)));
  return text;
}

function fileRow(id: number, position: number, file: NewFile, match: Match): unknown[] {
  const isPlain = isAscii(file.path);
  return [
    id,
    position,
    isPlain ? file.path : toStored(file.path),
    isPlain ? null : fold(file.path),
    file.size,
    file.inode,
    file.mtime,
    file.ctime,
    file.links,
    file.protected ? 1 : 0,
    file.keep ? 0 : 1,
    file.reason,
    headersOf(file.media),
    file.companions ? JSON.stringify(file.companions) : null,
    match === 'identical' ? null : detailsOf(file),
    file.ties ? textOf(file.ties) : null,
  ];
}

/** Returns what the group's marks would free. */
export function addRows(rows: GroupRows, scanId: number, group: NewGroup, choice: FirstChoice): number {
  const { match, kind, hash, files } = group;
  const id = rows.groups.length;
  const { size, modified } = files[0]!;
  let saving = 0;
  let freed = 0;
  for (let position = 0; position < files.length; position++) {
    const file = files[position]!;
    const frees = freedBy(file);
    if (position > 0 && !file.protected) saving += frees;
    if (choice.marks[position] === MARKED) freed += frees;
    rows.files.push(fileRow(id, position, file, match));
  }
  const name = fold(namePart(files[0]!));
  const folder = fold(folderPart(files[0]!));
  rows.groups.push([id, scanId, match, kind, hash, files.length, saving, size, modified, name, folder]);
  const start: unknown[] = [id, scanId, match, kind, choice.dismissed ? 1 : 0];
  rows.choices.push(start.concat(toColumns(choice)));
  return freed;
}

/** Call it within a transaction. The groups get ids in a row, and the first is returned. */
export function insertGroups(
  library: Library,
  scanId: number,
  { groups, choices, files }: GroupRows,
): number {
  const firstId =
    1 + (library.sql<number>("SELECT seq FROM sqlite_sequence WHERE name = 'groups'").pluck().get() ?? 0);
  for (const rows of [groups, choices, files])
    for (let at = 0; at < rows.length; at++) (rows[at]![0] as number) += firstId;
  insertRows(library, 'groups', GROUP_COLUMNS, groups);
  insertRows(library, 'own_choices', `id, scan, match, kind, dismissed, ${CHOICE_COLUMNS}`, choices);
  if (library.sql('SELECT 1 FROM sweeps WHERE scan = ?').get(scanId))
    library.sql(`UPDATE own_choices SET ${UP_TO_DATE} WHERE id >= ?`).run(firstId);
  insertRows(library, 'files', FILE_COLUMNS, files);
  return firstId;
}
