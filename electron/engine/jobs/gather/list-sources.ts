/** Lists every file of the sources. What a scan would pass over is listed too, with what becomes of it. */
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { codeOf } from '../../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS, type Skip } from '../../../../shared/scan.ts';
import { reasonOf } from '../../base/errors.ts';
import { childPath, fromNative, isWithin, namesOrNone, toNative } from '../../base/paths.ts';
import { joinTables, type FileTable } from '../../files/file-table.ts';
import { isLitterFile } from '../../files/passed-over.ts';
import { walk } from '../../files/walk.ts';
import type { Job } from '../../system/job.ts';
import { isDirectory, stateOf } from '../../system/stat.ts';
import type { Fate } from './item.ts';

export interface Unread extends Fate {
  path: string;
  size: number;
}

const PASSED_OVER: Record<string, Fate['outcome'] | undefined> = {
  'trash-folder': 'trashed',
  'phone-trash': 'trashed',
  'thumbnail-folder': 'litter',
  'system-folder': 'litter',
  'macos-metadata': 'litter',
  ...Object.fromEntries(
    'snapshot-folder cache-folder quarantine-folder library-or-package own-data excluded symbolic-link is-a-pipe is-a-socket is-a-device'
      .split(' ')
      .map((code) => [code, 'not-media']),
  ),
};

/** For what is passed over for this reason. Any other reason is a failure. */
export const fateBy = (why: Reason): Fate => ({ outcome: PASSED_OVER[codeOf(why)] ?? 'failed', reason: why });

export const LITTER: Fate = { outcome: 'litter', reason: reason('gather.litter') };

function* filesAt(path: string, fate: Fate): Generator<Unread> {
  try {
    const state = fate.outcome === 'failed' ? undefined : stateOf(path);
    if (state && isDirectory(state))
      for (const name of readdirSync(toNative(path), 'buffer'))
        yield* filesAt(childPath(path, fromNative(name)), fate);
    else {
      const isLitter = fate.outcome === 'not-media' && isLitterFile(basename(path));
      yield { path, size: state?.size ?? 0, ...(isLitter ? LITTER : fate) };
    }
  } catch (error) {
    // Windows and macOS let no one into their own folders.
    if (fate.outcome !== 'litter') yield { path, size: 0, outcome: 'failed', reason: reasonOf(error) };
  }
}

/** A camcorder's card keeps its films in a disc's structure. */
const filmsIn = (disc: string): string[] =>
  /^bdmv$/i.test(basename(disc))
    ? namesOrNone(disc).flatMap((name) => (/^stream$/i.test(name) ? childPath(disc, name) : []))
    : [];

export async function listSources(
  job: Job,
  sources: string[],
  exclude: string[],
): Promise<{ table: FileTable; unread: Unread[] }> {
  const skips: Skip[] = [];
  const skip = (path: string, why: Reason): void => void skips.push({ path, reason: why });
  const list = (roots: string[]): Promise<FileTable> =>
    walk({ ...job, skip, exclude: skip }, { ...DEFAULT_SCAN_OPTIONS, roots, exclude, allFiles: true });
  const tables = [await list(sources)];
  const films = skips.flatMap(({ path, reason: why }) =>
    codeOf(why) === 'library-or-package' ? filmsIn(path) : [],
  );
  const outer = skips.splice(0);
  if (films.length > 0) tables.push(await list(films));
  const walked = [...films, ...sources];
  const unread = new Map<string, Unread>();
  for (const skipped of [outer, skips])
    for (const { path, reason: why } of skipped) {
      await job.control.yieldOrCancel();
      // A folder that was named, or that holds films, has been listed by itself.
      const inner = skipped === outer ? walked.filter((root) => root.startsWith(childPath(path, ''))) : [];
      for (const file of filesAt(path, fateBy(why)))
        if (!inner.some((root) => isWithin(file.path, root))) unread.set(file.path, file);
    }
  return { table: joinTables(tables), unread: [...unread.values()] };
}
