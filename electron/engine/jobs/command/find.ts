/** Finding files, for a caller that holds no session. */
import type { AskedFile, FindOptions, FindResult } from '../../../../shared/find.ts';
import type { JobProgress } from '../../../../shared/progress.ts';
import type { Caller, Watcher } from '../../base/control.ts';
import { checked } from '../../base/errors.ts';
import { withLibrary } from '../../store/library.ts';
import { realRoots, whileReading, type Reading } from '../backup/reading.ts';
import { openSearch } from '../find/search.ts';

export async function find(
  { dataDir, notify }: Caller,
  paths: string[],
  options: FindOptions,
  watched: Watcher<JobProgress>,
): Promise<FindResult> {
  const places = await checked(() => realRoots(options.places));

  async function askAll(reading: Reading): Promise<FindResult> {
    const search = await openSearch(reading, { ...options, places });
    try {
      const files: AskedFile[] = [];
      for (const path of new Set(paths)) files.push((await search.ask(reading, path)).answer);
      return { places, files, skipped: search.skipped() };
    } finally {
      await search.close();
    }
  }

  return withLibrary(dataDir, notify, (library) => watched((watch) => whileReading(library, watch, askAll)));
}
