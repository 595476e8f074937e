/** Records a folder under a name, or refreshes the catalog that has it. */
import { readdirSync } from 'node:fs';
import { hostname } from 'node:os';
import { relative, sep } from 'node:path';
import type { Catalog } from '../../../../shared/backup.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Skip } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { childPath, toNative } from '../../base/paths.ts';
import { pathOf } from '../../files/file-table.ts';
import { setDigest } from '../../files/hash-table.ts';
import { recordedMark, recordOf } from '../../files/identity/recorded.ts';
import { openIdentity } from '../../files/identity/same-file.ts';
import { unsafeLocationReason } from '../../files/passed-over.ts';
import { isFolder } from '../../files/roots.ts';
import {
  catalogName,
  entriesOf,
  findCatalog,
  openDraft,
  withCatalogs,
} from '../../store/catalogs/catalogs.ts';
import type { Library } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { volumeOf, type Volume } from '../../system/volumes.ts';
import {
  everyFile,
  flushFiles,
  fullHashOf,
  learnHashes,
  openHashing,
  realRoots,
  whileReading,
  type Reading,
} from './reading.ts';

const ENTRIES_PER_YIELD = 5000;

export interface Recording {
  catalog: Catalog;
  /** What it held before a refresh. */
  filesBefore?: number;
  skips: Skip[];
  bytesRead: number;
}

const slashed = (path: string): string => path.replaceAll(sep, '/');

/** Throws unless the name will do and the root is a folder that can be read. */
export function resolveCatalog(given: { name: string; root: string }): { name: string; root: string } {
  const [root = ''] = realRoots([given.root]);
  const why = isFolder(root) ? unsafeLocationReason(root) : reason('catalog-root-not-folder');
  if (why) throw new UserError(reason('catalog-root-refused', { root: given.root, reason: why }));
  return { name: catalogName(given.name), root };
}

function isStillThere(root: string, volume: Volume): boolean {
  try {
    return volumeOf(root)?.device === volume.device && readdirSync(toNative(root)).length > 0;
  } catch {
    return false;
  }
}

async function record(reading: Reading, name: string, root: string, useCache: boolean): Promise<Recording> {
  const { control } = reading.job;
  const [recorded, volume] = [Date.now(), volumeOf(root)];
  const { table, files, skips } = await everyFile(reading.job, [root]);
  const hashing = openHashing(
    reading,
    table,
    useCache,
    (path, why) => void skips.push({ path, reason: why }),
  );
  const identity = openIdentity();
  const start = childPath(root, '').length;
  const placeOf = (file: number): string => slashed(pathOf(table, file).slice(start));

  // The hash cache goes by absolute path, so at a new mount point only the catalog knows what is unchanged.
  const before = await withCatalogs(reading.library, (store) => {
    const earlier = findCatalog(store, name);
    if (!earlier) return earlier;
    let isKnown = earlier.root === root || files.length === 0;
    const byPlace = new Map(files.map((file) => [placeOf(file), file]));
    for (const entry of entriesOf(store, earlier)) {
      const file = byPlace.get(entry.path);
      if (file === undefined) continue;
      const now = recordOf(identity, table, file);
      isKnown = true;
      if (
        useCache &&
        (['inode', 'size', 'mtime', 'ctime'] as const).every((part) => now[part] === entry[part])
      )
        setDigest(hashing.hashes.full, file, Buffer.from(entry.hash, 'hex'), 0);
    }
    if (isKnown) return earlier;
    throw new UserError(reason('catalog-of-other-root', { name, earlier: earlier.root, root }));
  });
  await hashing.cache?.load([files], control);
  await learnHashes(hashing, files, 'full');
  const unflushed = await flushFiles(identity, table, files, control);
  for (const [file, why] of unflushed) skips.push({ path: pathOf(table, file), reason: why });

  return withCatalogs(reading.library, async (store) => {
    const draft = openDraft(store);
    const totals = { files: 0, bytes: 0, skipped: skips.length };
    for (let from = 0; from < files.length; from += ENTRIES_PER_YIELD) {
      const entries = files.slice(from, from + ENTRIES_PER_YIELD).flatMap((file) => {
        const hash = !unflushed.has(file) && fullHashOf(hashing, file);
        return hash ? [{ ...recordOf(identity, table, file), path: placeOf(file), hash }] : [];
      });
      draft.add(entries);
      totals.files += entries.length;
      for (const { size } of entries) totals.bytes += size;
      await control.yieldOrCancel();
    }
    const outcome = before ? reason('catalog-left-as-it-was', { name }) : reason('catalog-not-made');
    if (totals.files === 0) throw new UserError(reason('catalog-root-empty', { root, reason: outcome }));
    if (!volume || !isStillThere(root, volume))
      throw new UserError(reason('catalog-root-gone', { root, reason: outcome }));
    const place = slashed(relative(volume.point, root));
    const mark = recordedMark(identity, volume.mark, table, files);
    const head = { name, root, machine: hostname(), recorded, ...totals, volume: mark, place };
    return {
      catalog: draft.commit(head, true),
      filesBefore: before?.files,
      skips,
      bytesRead: control.bytesRead(),
    };
  });
}

export async function recordCatalog(
  library: Library,
  given: { name: string; root: string },
  watch: Watch,
  useCache = true,
): Promise<Recording> {
  const { name, root } = resolveCatalog(given);
  return whileReading(library, watch, (reading) => record(reading, name, root, useCache));
}
