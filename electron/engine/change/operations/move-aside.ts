/** Trash and quarantine: the file is renamed to another place on its volume, and stays there. */
import { readdirSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { memoize } from '../../base/collections.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { lineage, toNative } from '../../base/paths.ts';
import { QUARANTINE_FOLDER } from '../../files/passed-over.ts';
import type { JournalEntry } from '../../store/journal/journal.ts';
import { checkWritable } from '../../system/drive-limits.ts';
import { isDirectory, isUnwritten, stateOf, type FileState } from '../../system/stat.ts';
import { roomInTrash, trashOf } from '../../system/trash.ts';
import { discard, removeIfEmpty, writeNote } from '../disk.ts';
import { baseFinder, type Places } from '../places.ts';
import type { Destination, RemovalOperation } from './operation.ts';
import { equalsAside, recoverRemoval, restore, setAside, takeBack, verifyRemoval } from './removal.ts';

const moveAside: Omit<RemovalOperation, 'checker' | 'destinations'> = {
  keepsFile: true,
  keepsPath: false,
  verify: (removal) => verifyRemoval(removal, { isFinal: false }),
  apply(removal) {
    const { note, label } = removal.destination;
    if (note && !removal.notes.has(note.path)) writeNote(note.path, note.content);
    if (note) removal.notes.add(note.path);
    if (label) writeNote(label.path, label.content);
    setAside(removal);
  },
  takeBack: (entry, why) => takeBack(entry, why, dropCopy),
  recover: (entry, journal) => recoverRemoval(moveAside, entry, journal),
  undo(entry, context) {
    restore(entry, context);
    if (entry.label) discard(entry.label);
  },
};

/** A drive may copy when asked to move. Then the file never left. */
function dropCopy(entry: JournalEntry, there: FileState, ours: FileState): void {
  if (isUnwritten(entry, there) && equalsAside(entry, there, ours)) discard(entry.aside);
}

export const trash: RemovalOperation = {
  ...moveAside,
  checker(roots, places) {
    const baseOf = baseFinder(roots, places);
    const obstacleIn = memoize(obstacleToQuarantine);
    const trashOn = memoize((volume) => trashOf(volume, places.volume) && { room: roomInTrash(volume) });
    return ({ path, size }) => {
      const bin = trashOn(places.volume(dirname(path)));
      if (bin && size <= bin.room) return void (bin.room -= size);
      const obstacle = obstacleIn(baseOf(dirname(path)));
      if (obstacle)
        throw new UserError(reason(bin ? 'bin-unusable' : 'no-trash-or-quarantine', { reason: obstacle }));
      throw new UserError(reason(!bin ? 'no-trash' : bin.room < 0 ? 'bin-switched-off' : 'bin-full'));
    };
  },
  destinations(_, places) {
    const trashOn = memoize((volume) => trashOf(volume, places.volume));
    return (step, token) => {
      const slotFor = trashOn(places.volume(dirname(step.path)));
      if (!slotFor) throw new UserError(reason('no-trash'));
      return slotFor(step, token);
    };
  },
};

const NOTE_NAME = 'README.txt';
const NOTE = `Twinsift moved duplicate or damaged files here. Each dated folder is one clean-up or repair.

Inside it, a file has the path that it had below the folder that holds ${QUARANTINE_FOLDER}.
To get one back, use Undo in Twinsift's History, or move it there yourself.
The space comes back when you empty the quarantine in Twinsift, or delete these folders.
`;

export const quarantine: RemovalOperation = {
  ...moveAside,
  checker(roots, places) {
    const baseOf = baseFinder(roots, places);
    const obstacleIn = memoize(obstacleToQuarantine);
    return ({ path }) => {
      const obstacle = obstacleIn(baseOf(dirname(path)));
      if (obstacle) throw new UserError(obstacle);
    };
  },
  destinations: quarantineSlots,
  tidy: tidyQuarantine,
};

/** Returns what names a file's place in the quarantine. `run` is unique to the clean-up. */
export function quarantineSlots(
  roots: string[],
  places: Places,
  run: string,
): (file: { path: string }) => Destination & Required<Pick<Destination, 'note'>> {
  const now = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
  const dated = `${now.toISOString().slice(0, 19).replace('T', ' ').replaceAll(':', '.')} ${run}`;
  const baseOf = baseFinder(roots, places);
  return ({ path }) => {
    const base = baseOf(dirname(path));
    const note = { path: join(base, QUARANTINE_FOLDER, NOTE_NAME), content: NOTE };
    return { note, stored: join(base, QUARANTINE_FOLDER, dated, relative(base, path)) };
  };
}

export function obstacleToQuarantine(base: string): Reason | undefined {
  const folder = join(base, QUARANTINE_FOLDER);
  try {
    const there = stateOf(folder);
    if (there && !isDirectory(there)) throw new UserError(reason('quarantine-name-taken'));
    return void checkWritable(there ? folder : base);
  } catch (error) {
    return reason('no-quarantine', { folder: base, reason: reasonOf(error) });
  }
}

/** Removes the quarantine's folders that these entries have left empty, and the quarantine itself once it is. */
function tidyQuarantine(entries: JournalEntry[]): void {
  const left = entries.filter(({ state }) => state !== 'done');
  const tops = new Set<string>();
  const folders = new Set<string>();
  for (const folder of new Set(left.map(({ aside }) => dirname(aside)))) {
    if (!folder.includes(sep + QUARANTINE_FOLDER + sep)) continue;
    for (const above of lineage(folder)) {
      if (folders.has(above)) break;
      const isTop = basename(above) === QUARANTINE_FOLDER;
      (isTop ? tops : folders).add(above);
      if (isTop) break;
    }
  }
  [...folders].sort((a, b) => b.length - a.length).forEach(removeIfEmpty);
  for (const top of tops) {
    try {
      if (readdirSync(toNative(top)).some((name) => name !== NOTE_NAME)) continue;
      discard(join(top, NOTE_NAME));
      removeIfEmpty(top);
    } catch {
      // An empty folder that stays does no harm.
    }
  }
}
