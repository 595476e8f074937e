/** The database of what can be worked out again: cached hashes, scans and their groups. */
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Notify } from '../base/errors.ts';
import { realPath } from '../base/paths.ts';
import { removeStaleSpools } from '../files/sources/spool.ts';
import { isDamage, isLocked, openOrReplace, setAside, type Store } from './database.ts';
import { LIBRARY_MIGRATIONS } from './library-migrations.ts';

export const LIBRARY_FILE = 'library.db';

export interface Library extends Store {
  dataDir: string;
  notify: Notify;
  /** Node can abort if the process exits while a worker is in SQLite, so whoever closes the library waits for this. */
  checkpoint?: Promise<void>;
}

const damageNotice = (path: string): Reason => reason('library-damaged', { path });

function setLibraryAside(dataDir: string, notify: Notify): void {
  notify(damageNotice(setAside(join(dataDir, LIBRARY_FILE))));
}

/** Closes a damaged library and sets it aside. Returns false if that has been done already. */
export function discardLibrary(library: Library): boolean {
  if (!library.db.open) return false;
  library.close();
  setLibraryAside(library.dataDir, library.notify);
  return true;
}

export function openLibrary(dataDir: string, notify: Notify, patienceMs?: number): Library {
  const store = openOrReplace(
    join(dataDir, LIBRARY_FILE),
    LIBRARY_MIGRATIONS,
    (aside) => notify(damageNotice(aside)),
    patienceMs,
  );
  // A commit then survives a killed process. A power cut may cost the last few, never the file.
  store.db.pragma('synchronous = NORMAL');
  // 32 MB of log, which holds the hashes and groups of 100,000 files. Each checkpoint waits for the disk twice.
  store.db.pragma('wal_autocheckpoint = 8000');
  removeStaleSpools(dataDir);
  return { ...store, dataDir: realPath(dataDir), notify };
}

/** Opens the library once no other program has it locked, however long that takes. */
export async function awaitLibrary(dataDir: string, notify: Notify): Promise<Library> {
  for (let tries = 1; ; tries++) {
    try {
      return openLibrary(dataDir, notify, 100);
    } catch (error) {
      if (!isLocked(error)) throw error;
      if (tries === 10) notify(reason('waiting-for-database'));
      await setTimeout(20);
    }
  }
}

/** Runs `work` on the library. If that turns out to be damaged, it runs once more on a new one. */
export async function withLibrary<Result>(
  dataDir: string,
  notify: Notify,
  work: (library: Library) => Promise<Result>,
): Promise<Result> {
  async function attempt(): Promise<Result> {
    const library = await awaitLibrary(dataDir, notify);
    try {
      return await work(library);
    } finally {
      await library.checkpoint;
      library.close();
    }
  }
  try {
    return await attempt();
  } catch (error) {
    if (!isDamage(error)) throw error;
    setLibraryAside(dataDir, notify);
    return attempt();
  }
}
