import { readdirSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { toNative } from '../platform/native-path.ts';
import { lineage } from '../platform/paths.ts';
import type { JournalEntry } from '../store/journal.ts';
import { QUARANTINE_FOLDER } from '../walk/passed-over.ts';
import { discard, removeIfEmpty } from './change-files.ts';
import { QUARANTINE_NOTE } from './destinations.ts';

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
