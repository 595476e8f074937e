/** Ids for files that are in no scan, so that the page can ask for their pictures without naming a path. */
import { randomInt } from 'node:crypto';
import { lstat } from 'node:fs/promises';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { toNative } from '../../base/paths.ts';
import { archiveAbove } from '../../files/sources/archive-names.ts';

/** The ids of scans' files stay below this. */
const FLOOR = 2 ** 40;
/** Far more than the page holds at a time. The least recently used go first. */
const MOST_IDS = 20_000;

export interface PreviewSource {
  /** Where else the same picture may lie. The first that is there counts, and only when the id is used. */
  orElse?: string[];
  /** Another edition gets another id, for a path that may hold another file by now: the page keeps pictures by id. */
  edition?: number;
}

export interface PreviewIds {
  idOf: (path: string, source?: PreviewSource) => number;
  /** Rejects if the id was never given or is forgotten, or if no regular file or archive is there. */
  pathOf: (id: number) => Promise<string>;
}

export const isPreviewId = (id: number): boolean => id > FLOOR;

export function openPreviewIds(most = MOST_IDS): PreviewIds {
  const ids = new Map<string, number>();
  const places = new Map<number, string[]>();
  // The page outlives an engine that dies, and its old ids must not lead to other files.
  let last = FLOOR + randomInt(2 ** 47);

  return {
    idOf(path, { orElse = [], edition = 0 } = {}) {
      const key = [edition, path, ...orElse].join('\0');
      const id = ids.get(key) ?? ++last;
      ids.delete(key);
      ids.set(key, id);
      places.set(id, [path, ...orElse]);
      if (ids.size > most) {
        const [oldestKey, oldestId] = ids.entries().next().value!;
        ids.delete(oldestKey);
        places.delete(oldestId);
      }
      return id;
    },
    async pathOf(id) {
      for (const path of places.get(id) ?? []) {
        const stats = await lstat(toNative(path)).catch(() => undefined);
        if (stats?.isFile() || archiveAbove(path)) return path;
      }
      throw new UserError(reason('listed-file-gone'));
    },
  };
}
