/** Finding a picture in the window. The places stay listed and loaded from one question to the next. */
import { Readable } from 'node:stream';
import type { AskedFile, FindAnswer } from '../../../../shared/find.ts';
import type { Handlers } from '../../../../shared/ipc.ts';
import type { Library } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import type { Reading } from '../backup/reading.ts';
import type { Search } from '../find/search.ts';
import type { JobSlot } from './job-slot.ts';
import type { Session } from './session.ts';

export type FindHandlers = Handlers<'find-file' | 'find-pasted'>;

/** A picture that is edited in place, or put into an empty folder, leaves no other trace. This also frees the memory. */
const KEPT_MS = 3 * 60_000;
const MOST_SKIPS = 100;

interface Kept {
  search: Search;
  library: Library;
  places: string;
  hasChanged: () => boolean;
  expiry: NodeJS.Timeout;
}

export function finding(
  session: Session,
  slot: JobSlot,
): { handlers: FindHandlers; close: () => Promise<void> } {
  let kept: Kept | undefined;
  let edition = 0;

  async function drop(): Promise<void> {
    const old = kept;
    kept = undefined;
    clearTimeout(old?.expiry);
    await old?.search.close();
  }

  async function searchOf(reading: Reading, places: string[]): Promise<{ search: Search; isNew: boolean }> {
    const { library } = reading;
    if (kept?.library === library && kept.places === places.join('\0') && !kept.hasChanged())
      return { search: kept.search, isNew: false };
    await drop();
    const [{ openSearch }, { watchFolders }] = await Promise.all([
      import('../find/search.ts'),
      import('../find/places.ts'),
    ]);
    const listedAt = Date.now();
    const search = await openSearch(reading, { places, exclude: [], archives: false, useCache: true });
    const isStale = watchFolders(search.places, search.roots, listedAt);
    const expiry = setTimeout(() => {
      if (slot.isBusy()) expiry.refresh();
      else void drop();
    }, KEPT_MS).unref();
    const hasChanged = (): boolean => Date.now() - listedAt > KEPT_MS || isStale();
    kept = { search, library, places: places.join('\0'), hasChanged, expiry };
    return { search, isNew: true };
  }

  function shown(answer: AskedFile, search: Search): FindAnswer {
    edition++;
    const idOf = (path: string): number => session.previewIdOf(path, { edition });
    const skipped = search.skipped();
    return {
      ...answer,
      places: search.roots,
      previewId: idOf(answer.path),
      matches: answer.matches.map((copy) => ({ ...copy, previewId: idOf(copy.path) })),
      skipped: skipped.slice(0, MOST_SKIPS),
      skips: skipped.length,
    };
  }

  async function ask(reading: Reading, path: string, places: string[]): Promise<FindAnswer> {
    try {
      const { search, isNew } = await searchOf(reading, places);
      const { answer, isOutdated } = await search.ask(reading, path);
      if (isOutdated || search.places.archives) await drop();
      return isOutdated && !isNew ? await ask(reading, path, places) : shown(answer, search);
    } catch (error) {
      await drop();
      throw error;
    }
  }

  async function find(watch: Watch, path: string, places: string[]): Promise<FindAnswer> {
    const { whileReading } = await import('../backup/reading.ts');
    return session.use((library) => whileReading(library, watch, (reading) => ask(reading, path, places)));
  }

  return {
    handlers: {
      'find-file': ({ path, places }) => slot.run((watch) => find(watch, path, places)),
      'find-pasted': ({ name, bytes, places }) =>
        slot.run(async (watch) => {
          const spool = (await import('../../files/sources/spool.ts')).openSpool(session.dataDir);
          try {
            const path = await spool.write(name, Readable.from(Buffer.from(bytes)));
            return { ...(await find(watch, path, places)), path: name, previewId: null };
          } finally {
            spool.close();
          }
        }),
    },
    close: drop,
  };
}
