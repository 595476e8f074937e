/** What the user can decide on one entry, on the entries of one album, or on those with a better version outside the library. */
import { dirname } from 'node:path';
import type { Argument } from '../../../../shared/ipc.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { GroupQuery, Marking } from '../../../../shared/review.ts';
import { UserError } from '../../base/errors.ts';
import {
  deciding,
  deepest,
  keepFile,
  markCopies,
  markFile,
  unmarkCopies,
  unmarkFile,
  type At,
  type Node,
} from '../../rules/entries.ts';
import { IN_ARCHIVE } from '../../rules/keeper.ts';
import { leavesLibrary } from '../../rules/losses.ts';
import { bringIn, enforceSafety, isLive, liveIndexes, markByHand, MARKED } from '../../rules/marks.ts';
import type { Library } from '../../store/library.ts';
import { locateFile, type Draft, type StoredChoice } from '../../store/review/choices.ts';
import { albumOf } from '../../store/scans/albums.ts';
import { entryOf, nestingsOf } from '../../store/scans/entries.ts';
import { listGroups, searchGroups } from '../../store/scans/queries.ts';
import { DISMISSED, inStep, leadCompanions, scanOf } from './step.ts';

type Entry = Node<StoredChoice>[];

/** Parents first. Empty if it was called not duplicates. */
function openEntry(library: Library, draft: Draft, groupId: number): Entry {
  const root = draft.open(entryOf(library, groupId));
  const nodes: Entry = root ? [{ choice: root, position: 0 }] : [];
  for (const { id, parent, position } of root ? nestingsOf(library, [root.id]) : [])
    nodes.push({
      choice: draft.open(id)!,
      parent: nodes.find(({ choice }) => choice.id === parent)!,
      position,
    });
  return nodes;
}

function editEntries(
  library: Library,
  scanId: number,
  groupIds: () => number[],
  edit: (entry: Entry) => Reason[] | void,
): Marking {
  return inStep(library, scanId, { kind: 'groups' }, (draft) => {
    const entries = groupIds().map((id) => openEntry(library, draft, id));
    const left = entries.map((entry) => (entry.length > 0 ? (edit(entry) ?? []) : [DISMISSED]));
    // A request that was refused decides nothing. What it did change counts when it is saved.
    const decided = entries.filter((_, at) => left[at]!.length === 0);
    for (const { choice } of decided.flat()) choice.reviewed = true;
    leadCompanions(
      draft,
      entries.flat().map(({ choice }) => choice),
    );
    return left.flat();
  });
}

const editEntry = (library: Library, groupId: number, edit: (entry: Entry) => Reason[] | void): Marking =>
  editEntries(library, scanOf(library, groupId), () => [groupId], edit);

function editFile(
  library: Library,
  fileId: number,
  edit: (file: At<StoredChoice>) => Reason[] | void,
): Marking {
  const { groupId, index } = locateFile(library, fileId);
  return editEntry(library, groupId, (entry) =>
    edit(deepest(entry, [entry.find(({ choice }) => choice.id === groupId)!, index])),
  );
}

const isThere = ([{ choice }, index]: At): boolean => isLive(choice.marks[index]);

export const markOneFile = (library: Library, fileId: number, marked: boolean): Marking =>
  editFile(library, fileId, (file) => (!isThere(file) ? [] : marked ? markFile(file) : unmarkFile(file)));

export const markEntry = (library: Library, groupId: number, marked: boolean): Marking =>
  editEntry(library, groupId, (entry) => (marked ? markCopies(entry, 'by hand') : unmarkCopies(entry)));

export const confirmEntry = (library: Library, groupId: number): Marking =>
  editEntry(library, groupId, () => {});

export function chooseKeeper(library: Library, fileId: number): Marking {
  return editFile(library, fileId, (file) => {
    if (!isThere(file)) throw new UserError(reason('file-cleaned-up'));
    const [{ choice }, index] = deciding(file);
    if (choice.files[index]!.ties?.archive) return [IN_ARCHIVE];
    keepFile(file, reason('chosen-by-user'));
  });
}

/** Marks the file, and has the keeper take its folder and name. Without `wanted`, the file stays marked. */
export function takePlace(library: Library, { fileId, wanted }: Argument<'take-place'>): Marking {
  return editFile(library, fileId, (file) => {
    const [{ choice }, index] = deciding(file);
    if (!wanted) {
      if (choice.place === index) choice.place = undefined;
      return enforceSafety(choice);
    }
    const keeper = choice.files[choice.keeper]!;
    if (!isThere(file)) throw new UserError(reason('file-cleaned-up'));
    if (index === choice.keeper) throw new UserError(reason('file-is-keeper'));
    // One that is brought into the library can be copied instead.
    if (!leavesLibrary(choice.files[index]!, keeper)) {
      if (keeper.protected) return [reason('protected-keeper-stays')];
      if (keeper.companions.length > 0) return [reason('accompanied-keeper-stays')];
      if (keeper.ties?.usedBy) return [reason('needed-keeper-stays')];
    }
    const before = choice.place;
    choice.place = index;
    const left = markByHand(choice, [index]);
    if (choice.marks[index] !== MARKED) choice.place = before;
    enforceSafety(choice);
    return left;
  });
}

/** For each of these entries whose better version lies outside the main library. */
export function bringAllIn(library: Library, query: GroupQuery): Marking {
  const outside = { ...query, state: 'outside', dismissed: false } as const;
  return editEntries(
    library,
    query.scanId,
    () => listGroups(library, outside).filter(searchGroups(library, outside)),
    ([root]) => bringIn(root!.choice),
  );
}

export function keepAlbum(library: Library, { groupId, folder }: Argument<'keep-album'>): Marking {
  const scanId = scanOf(library, groupId);
  return editEntries(
    library,
    scanId,
    () => albumOf(library, scanId, groupId),
    (entry) => {
      const files = entry.flatMap((node) =>
        liveIndexes(node.choice).map((index): At<StoredChoice> => [node, index]),
      );
      const kept = files.find(([{ choice }, index]) => dirname(choice.files[index]!.path) === folder);
      if (!kept) return unmarkCopies(entry);
      keepFile(deepest(entry, kept), reason('folder-chosen-by-user'));
      return markCopies(entry, 'in bulk');
    },
  );
}
