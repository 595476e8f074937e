/** Where each file of a clean-up goes. It only works out names. */
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { memoize } from '../base/collections.ts';
import { UserError } from '../base/errors.ts';
import { childPath, lineage, toNative } from '../base/paths.ts';
import { QUARANTINE_FOLDER } from '../files/passed-over.ts';
import type { JournalEntry } from '../store/journal/journal.ts';
import { trashOf, type TrashSlot } from '../system/trash.ts';
import { NO_TRASH } from './action-support.ts';
import { discard, removeIfEmpty } from './disk.ts';
import { baseFinder, type Places } from './places.ts';
import type { Plan } from './plan.ts';
import type { Step } from './step.ts';

export const QUARANTINE_NOTE = 'README.txt';

const NOTE = `Twinsift moved duplicate files here. Each dated folder is one clean-up.

Inside it, a file has the path that it had below the folder that holds ${QUARANTINE_FOLDER}.
To get one back, use Undo in Twinsift's History, or move it there yourself.
The space comes back when you empty the quarantine in Twinsift, or delete these folders.
`;

export interface Destination extends TrashSlot {
  temporary: string;
  /** Written if it is missing, and never taken back. */
  note?: { path: string; content: string };
}

export function destinations({ summary, roots }: Plan, places: Places): (step: Step) => Destination {
  const run = randomBytes(4).toString('hex');
  const now = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
  const dated = `${now.toISOString().slice(0, 19).replace('T', ' ').replaceAll(':', '.')} ${run}`;
  const baseOf = baseFinder(roots, places);
  const trashOn = memoize((volume) => trashOf(volume, places.volume));
  let count = 0;

  return (step) => {
    const folder = dirname(step.path);
    const token = run + (count++).toString(36);
    const temporary = childPath(folder, `.twinsift-${token}.new`);
    if (summary.action === 'trash') {
      const trash = trashOn(places.volume(folder));
      if (!trash) throw new UserError(NO_TRASH);
      return { temporary, ...trash(step, token) };
    }
    if (summary.action !== 'quarantine')
      return { temporary, stored: childPath(folder, `.twinsift-${token}.old`) };
    const quarantine = join(baseOf(folder), QUARANTINE_FOLDER);
    const note = { path: join(quarantine, QUARANTINE_NOTE), content: NOTE };
    return { temporary, note, stored: join(quarantine, dated, relative(baseOf(folder), step.path)) };
  };
}

/** Removes the quarantine's folders that these entries have left empty, and the quarantine itself once it is. */
export function tidyQuarantine(entries: JournalEntry[]): void {
  const left = entries.filter(({ action, state }) => action === 'quarantine' && state !== 'done');
  const quarantines = new Set<string>();
  const folders = new Set<string>();
  for (const folder of new Set(left.map(({ aside }) => dirname(aside)))) {
    if (!folder.includes(sep + QUARANTINE_FOLDER + sep)) continue;
    for (const above of lineage(folder)) {
      if (folders.has(above)) break;
      const isTop = basename(above) === QUARANTINE_FOLDER;
      (isTop ? quarantines : folders).add(above);
      if (isTop) break;
    }
  }
  [...folders].sort((a, b) => b.length - a.length).forEach(removeIfEmpty);
  for (const quarantine of quarantines) {
    try {
      if (readdirSync(toNative(quarantine)).some((name) => name !== QUARANTINE_NOTE)) continue;
      discard(join(quarantine, QUARANTINE_NOTE));
      removeIfEmpty(quarantine);
    } catch {
      // An empty folder that stays does no harm.
    }
  }
}
