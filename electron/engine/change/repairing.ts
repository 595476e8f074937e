/** Checks and carries out repairs, one file at a time, as one entry of History. `operations/repair.ts` has the idea. */
import { randomBytes } from 'node:crypto';
import { dirname } from 'node:path';
import type { GoodCopy } from '../../../shared/check.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Control } from '../base/control.ts';
import { Cancelled, reasonOf, UserError } from '../base/errors.ts';
import { childPath } from '../base/paths.ts';
import { NO_FILE, record, type Journal, type JournalEntry } from '../store/journal/journal.ts';
import { recordIntents } from '../store/journal/origins.ts';
import { readAttributes } from '../system/attributes.ts';
import { checkWritable } from '../system/drive-limits.ts';
import { isRegular, isUntouched, isUnwritten, stateOf, type FileState } from '../system/stat.ts';
import { flushEnded, flushEntries } from './batches.ts';
import { replaceWith, setAccess, writeNote } from './disk.ts';
import { driveRecorder } from './drives.ts';
import { tidy } from './operations/actions.ts';
import { obstacleToQuarantine, quarantineSlots } from './operations/move-aside.ts';
import { endRepair, keepDamaged } from './operations/repair.ts';
import { baseFinder, openPlaces, type Places } from './places.ts';
import { checkApart } from './step.ts';
import { holdsBytes } from './verify.ts';
import { createReadBuffer, writeChecked } from './write-checked.ts';

export interface Repair {
  path: string;
  /** The damaged file as it was checked. It has no hash if the drive could not read it. */
  state: FileState;
  hash: string | null;
  goodCopy: GoodCopy;
  /** The modification time that the repaired file gets. */
  mtime: bigint;
}

/** The folders that were checked, in which the quarantine is made, and those to leave alone. */
export interface Grounds {
  roots: string[];
  protect: string[];
}

function checkRepair({ path, state, goodCopy }: Repair, roots: string[], places: Places): FileState {
  const [now, folder] = [stateOf(path), dirname(path)];
  if (!isUnwritten(state, now) || !isRegular(now)) throw new UserError(reason('repair.changed-since'));
  const isProtected = places.isProtected(path, now);
  if (isProtected)
    throw new UserError(isProtected === 'unknown' ? reason('maybe-protected') : reason('repair.protected'));
  if (places.isIndirect(folder)) throw new UserError(reason('copy-behind-link'));
  checkWritable(folder);
  const obstacle = obstacleToQuarantine(baseFinder(roots, places)(folder));
  if (obstacle) throw new UserError(obstacle);
  const source = goodCopy.archive ?? goodCopy.path;
  const good = stateOf(source);
  if (!good) throw new UserError(reason('repair.copy-gone', { path: source }));
  checkApart(places.identity, { ...now, path }, { ...good, path: source });
  return now;
}

/** Returns what says why a repair cannot be made. It only reads. */
export function repairChecker({ roots, protect }: Grounds): (repair: Repair) => Reason | undefined {
  const places = openPlaces(protect);
  return (repair) => {
    try {
      return void checkRepair(repair, roots, places);
    } catch (error) {
      return reasonOf(error);
    }
  };
}

interface Repairing extends Grounds {
  journal: Journal;
  cleanup: number;
  control: Control;
  advance: (files: number, bytes: number) => void;
}

type Content = (buffer: Buffer) => AsyncIterable<Buffer>;

/** Returns what makes one repair, and gives the reason if it was not made. It throws for Cancel, or if the journal fails. */
export function repairer({
  journal,
  cleanup,
  control,
  advance,
  roots,
  protect,
}: Repairing): (repair: Repair, content: Content) => Promise<Reason | undefined> {
  const places = openPlaces(protect, true);
  const drives = driveRecorder(journal, places);
  const slotOf = quarantineSlots(roots, places, randomBytes(4).toString('hex'));
  const buffer = createReadBuffer();
  let family = 0;

  function intend(repair: Repair): JournalEntry {
    const { path, hash, goodCopy } = repair;
    const state = checkRepair(repair, roots, places);
    // Repairing another name of this file moves its change time too.
    if (hash && !isUntouched(repair.state, state) && !holdsBytes(path, { size: state.size, hash }, control))
      throw new UserError(reason('repair.changed-since'));
    const { size, atime, mtime, mode, uid, gid, links } = state;
    const [volume, source] = [places.volume(dirname(path)), goodCopy.archive ?? goodCopy.path];
    const good = stateOf(source)!;
    const entry: JournalEntry = {
      ...{ ...NO_FILE, cleanup, action: 'repair', state: 'intended', family: ++family },
      ...{
        path,
        size,
        atime,
        mtime,
        mode,
        uid,
        gid,
        links,
        volume,
        attributes: readAttributes(path) ?? null,
      },
      ...{ keeper: goodCopy.path, keeperSize: goodCopy.size, keeperMtime: good.mtime, hash: goodCopy.hash },
      aside: slotOf({ path }).stored,
      temporary: childPath(dirname(path), `.twinsift-${randomBytes(6).toString('hex')}.tmp`),
      drive: drives.changing(volume, baseFinder(roots, places)(dirname(path))),
      keeperDrive: drives.reading(places.volume(dirname(source))),
    };
    const origins = [{ path: source, size: good.size, mtime: good.mtime, hasSameBytes: !goodCopy.archive }];
    recordIntents(journal, [{ entry, origins, madeFolders: 0 }]);
    return entry;
  }

  async function swap(entry: JournalEntry, { mtime }: Repair, content: Content): Promise<void> {
    const { path, temporary, aside } = entry;
    const before = stateOf(path);
    const setting = { buffer, control, advance: (bytes: number) => advance(0, bytes) };
    const hash = await writeChecked(
      temporary,
      content(buffer),
      { mode: 0o600, atime: entry.atime, mtime },
      setting,
    );
    if (hash !== entry.hash) throw new UserError(reason('repair.copy-changed'));
    setAccess(temporary, entry);
    record(journal, [{ ...entry, state: 'held' }]);
    entry.state = 'held';
    const { note } = slotOf(entry);
    writeNote(note.path, note.content);
    if (!before || !isUntouched(before, stateOf(path))) throw new UserError(reason('repair.changed-since'));
    keepDamaged(entry, control);
    const unconfirmed = flushEntries([entry]).get(entry);
    if (unconfirmed) throw new UserError(unconfirmed);
    if (!isUnwritten(entry, stateOf(path))) throw new UserError(reason('repair.changed-since'));
    replaceWith(temporary, path, aside);
    entry.state = 'done';
  }

  return async (repair, content) => {
    await control.yieldOrCancel();
    let entry: JournalEntry;
    try {
      entry = intend(repair);
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      const [{ path, goodCopy, state }, why] = [repair, reasonOf(error)];
      const known = { path, keeper: goodCopy.path, size: state.size, reason: why };
      record(journal, [
        { ...NO_FILE, ...known, cleanup, action: 'repair', state: 'refused', family: ++family },
      ]);
      advance(1, 0);
      return why;
    }
    try {
      await swap(entry, repair, content);
    } catch (error) {
      entry.reason = error instanceof Cancelled ? reason('repair.interrupted') : reasonOf(error);
      try {
        if (places.isPluggedIn(entry)) endRepair(entry, entry.reason);
      } catch {
        // It stays unfinished, and the next start looks again.
      }
    }
    flushEnded([entry], () => 'held');
    tidy([entry]);
    record(journal, [entry]);
    advance(1, 0);
    return entry.state === 'done' ? undefined : (entry.reason ?? reason('repair.interrupted'));
  };
}
