/** What a catalog can vouch for: its entries, less those that describe the source itself. */
import { dirname } from 'node:path';
import type { BackupOptions, BackupResult, Catalog } from '../../../../shared/backup.ts';
import { countOf } from '../../../../shared/format.ts';
import { UserError } from '../../base/errors.ts';
import { within } from '../../base/paths.ts';
import { everyFile, realRoots, type Contents } from '../../files/every-file.ts';
import { joinTables, pathOf, sizeOf } from '../../files/file-table.ts';
import { digestOf } from '../../files/hash-table.ts';
import { findOwnFiles } from '../../files/identity/aliases.ts';
import { ownEntryFinder } from '../../files/identity/recorded.ts';
import { HOW_TO_SETTLE, openIdentity, type Identity } from '../../files/identity/same-file.ts';
import { unsafeLocationReason } from '../../files/passed-over.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import {
  entriesOf,
  getCatalog,
  shownCatalog,
  withCatalogs,
  type CatalogEntry,
  type StoredCatalog,
} from '../../store/catalogs/catalogs.ts';
import type { Store } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { SMALL_FILE } from '../../system/read.ts';
import { flushFiles, fullHashOf, learnHashes, openHashing, whileReading, type Reading } from './reading.ts';

export interface CatalogIndex {
  catalog: Catalog;
  sizes: Set<number>;
  hashes: Set<string>;
  /** Entries left out because they are the source's own files, and because they may be. */
  own: number;
  doubtful: number;
}

/** Newest first. */
export function readCatalogIndexes(
  store: Store,
  names: string[],
  identity: Identity,
  source: Contents & { roots: string[] },
): CatalogIndex[] {
  const sizes = new Set(source.files.map((file) => sizeOf(source.table, file)));
  const findOwn = ownEntryFinder(identity, source);

  function toVoucher(catalog: StoredCatalog): CatalogIndex {
    const entries: CatalogEntry[] = [];
    for (const entry of entriesOf(store, catalog)) if (sizes.has(entry.size)) entries.push(entry);
    const answers = findOwn(catalog, entries);
    const copies = entries.filter((_, index) => answers[index] === 'different');
    return {
      catalog: shownCatalog(catalog),
      sizes: new Set(copies.map(({ size }) => size)),
      hashes: new Set(copies.map(({ hash }) => hash)),
      own: answers.filter((answer) => answer === 'same').length,
      doubtful: answers.filter((answer) => answer === 'unknown').length,
    };
  }

  // In one transaction, so that a refresh in another process is seen whole or not at all.
  return store.db.transaction(() =>
    names
      .map((name) => getCatalog(store, name))
      .sort((a, b) => b.recorded - a.recorded)
      .map(toVoucher),
  )();
}

// Which files of the source have no copy in the backup.

const byPath = (a: { path: string }, b: { path: string }): number => (a.path < b.path ? -1 : 1);
const total = (files: { size: number }[]): number => files.reduce((sum, { size }) => sum + size, 0);

/** The options with real paths. Throws if a folder or a catalog is not there. */
export async function resolveBackup(library: Library, options: BackupOptions): Promise<BackupOptions> {
  if (options.backups.length + options.catalogs.length === 0)
    throw new UserError('choose a backup folder or a catalog to look in');
  const names =
    options.catalogs.length === 0
      ? []
      : await withCatalogs(library, (store) => options.catalogs.map((name) => getCatalog(store, name).name));
  const [sources, backups] = [realRoots(options.sources), realRoots(options.backups)];
  return { sources, backups, catalogs: [...new Set(names)], versions: options.versions };
}

/** Of each side, the files whose key the other side has too. */
function meeting<Key>(sides: [number[], number[]], keyOf: (file: number) => Key): [number[], number[]] {
  const [ours, theirs] = [new Set(sides[0].map(keyOf)), new Set(sides[1].map(keyOf))];
  return [
    sides[0].filter((file) => theirs.has(keyOf(file))),
    sides[1].filter((file) => ours.has(keyOf(file))),
  ];
}

/** Size, then the ends of large files, then all of what still collides. */
async function hashWhatCollides(
  hashing: Hashing,
  sides: [number[], number[]],
  vouchers: CatalogIndex[],
  hasFailed: (file: number) => boolean,
): Promise<void> {
  const { table, hashes, job } = hashing;
  const size = (file: number): number => sizeOf(table, file);
  const sameSize = meeting(sides, size);
  const catalogued = sides[0].filter((file) => vouchers.some(({ sizes }) => sizes.has(size(file))));
  await hashing.cache?.load([...sameSize, catalogued], job.control);
  const isLarge = (file: number): boolean => size(file) > SMALL_FILE;
  await learnHashes(hashing, sameSize.flat().filter(isLarge), 'partial');
  const [ours, theirs] = meeting(sameSize, (file) =>
    isLarge(file) ? `${size(file)} ${digestOf(hashes.partial, file)}` : size(file),
  );
  const unread = [...new Set([...ours, ...catalogued, ...theirs])].filter((file) => !hasFailed(file));
  await learnHashes(
    hashing,
    unread.sort((a, b) => a - b),
    'full',
  );
}

function notesOn(
  { backups }: BackupOptions,
  { own, doubtful, unread }: Record<'own' | 'doubtful' | 'unread', number>,
  vouchers: CatalogIndex[],
): string[] {
  const ownNote = (count: number, where: string): string | false =>
    count > 0 &&
    `Not counted as copies: ${countOf(count, 'file')} that ${where} shares with the source itself, since no file is its own backup.`;
  return [
    ownNote(own, 'the backup'),
    ...vouchers.map((voucher) => ownNote(voucher.own, `the catalog "${voucher.catalog.name}"`)),
    doubtful > 0 &&
      `Not counted as copies: ${countOf(doubtful, 'file')} in the backup that may be the source's own, seen through a mount; ${HOW_TO_SETTLE}.`,
    ...vouchers.map(
      ({ catalog, doubtful: count }) =>
        count > 0 &&
        `Not counted as copies: ${countOf(count, 'file')} in the catalog "${catalog.name}" that may be the source's own; to settle it, plug that drive in and name it as the backup.`,
    ),
    ...backups.map(
      (path) =>
        !!unsafeLocationReason(path) && `Not counted as a backup: ${path} (${unsafeLocationReason(path)}).`,
    ),
    unread > 0 &&
      `Not looked at in the backup: ${countOf(unread, 'file or folder', 'files or folders')} (trash, links, or not readable).`,
  ].filter((note) => note !== false);
}

async function compare(reading: Reading, options: BackupOptions, useCache: boolean): Promise<BackupResult> {
  const { job, library } = reading;
  const checked = Date.now();
  const isInSource = within(options.sources);
  const source = await everyFile(job, options.sources);
  const backup = await everyFile(job, options.backups);
  const table = joinTables([source.table, backup.table]);
  const inBackup = backup.files.map((file) => file + source.table.count);
  // A backup folder that lies inside the source backs up the rest of it, and nothing within itself.
  const nested = options.backups.filter(
    (folder) => dirname(folder) !== folder && isInSource(dirname(folder)),
  );
  const isInNested = within(nested);
  const isNested = (file: number): boolean => nested.length > 0 && isInNested(pathOf(table, file));
  const identity = openIdentity();
  const sources = [...source.files.filter((file) => !isNested(file)), ...source.files.filter(isNested)];
  const own = await findOwnFiles(identity, table, [sources, inBackup], job.control);
  const outer = inBackup.filter((file) => !isInSource(pathOf(table, file)) && !own.has(file));
  const inner = inBackup.filter((file) => isNested(file) && isNested(own.get(file)?.first ?? file));
  const copies = [...outer, ...inner];
  const vouchers =
    options.catalogs.length === 0
      ? []
      : await withCatalogs(library, (store) =>
          readCatalogIndexes(store, options.catalogs, identity, { ...source, roots: options.sources }),
        );
  await job.control.yieldOrCancel();

  const failures = new Map<string, string>();
  const hashing = openHashing(reading, table, useCache, (path, reason) => void failures.set(path, reason));
  const hasFailed = (file: number): boolean => failures.size > 0 && failures.has(pathOf(table, file));
  await hashWhatCollides(hashing, [source.files, copies], vouchers, hasFailed);
  const wanted = new Set(source.files.map((file) => fullHashOf(hashing, file) ?? ''));
  const vouching = copies.filter((file) => wanted.has(fullHashOf(hashing, file) ?? 'unread'));
  for (const [file, reason] of await flushFiles(identity, table, vouching, job.control))
    failures.set(pathOf(table, file), reason);
  const [held, heldWithin] = [outer, inner].map(
    (files) => new Set(files.filter((file) => !hasFailed(file)).map((file) => fullHashOf(hashing, file))),
  );

  const unknown = [...source.skips];
  const catalogs: BackupResult['catalogs'] = vouchers.map(({ catalog }) => ({ catalog, files: [] }));
  const lacking: number[] = [];
  let backedUp = 0;
  for (const file of source.files) {
    const [path, hash] = [pathOf(table, file), fullHashOf(hashing, file)];
    const reason = failures.get(path);
    const voucher = hash ? catalogs[vouchers.findIndex(({ hashes }) => hashes.has(hash))] : undefined;
    if (reason !== undefined) unknown.push({ path, reason });
    else if (hash && (held?.has(hash) || (heldWithin?.has(hash) && !isNested(file)))) backedUp++;
    else if (voucher) voucher.files.push({ path, size: sizeOf(table, file) });
    else lacking.push(file);
  }

  const versions =
    options.versions && lacking.length > 0 && outer.length > 0
      ? await (await import('./versions.ts')).findVersions(reading, hashing, lacking, outer)
      : undefined;
  await job.control.yieldOrCancel();
  const missing = lacking
    .map((file) => ({ path: pathOf(table, file), size: sizeOf(table, file) }))
    .sort(byPath)
    .map((file, index) => ({ id: index + 1, ...file, version: versions?.get(file.path) }));
  const onlyInCatalog = catalogs.reduce((sum, { files }) => sum + files.sort(byPath).length, 0);
  const unread =
    backup.skips.filter(({ path }) => !isInSource(path)).length + copies.filter(hasFailed).length;
  const summary = {
    files: source.files.length,
    bytes: source.files.reduce((sum, file) => sum + sizeOf(table, file), 0),
    backedUp: backedUp + onlyInCatalog,
    onlyInCatalog,
    missing: missing.length,
    missingBytes: total(missing),
    withVersion: versions?.size ?? 0,
    unknown: unknown.length,
    bytesRead: job.control.bytesRead(),
  };
  const doubtful = [...own.values()].filter(({ sameness }) => sameness === 'unknown').length;
  const notes = [
    ...nested.map(
      (folder) =>
        `${folder} lies inside the source. Removing the source removes this backup too, and its own files need a copy elsewhere.`,
    ),
    ...(options.versions && vouchers.length > 0 && missing.length > 0
      ? [
          'A catalog knows exact copies only. Retagged or smaller versions are found with its drive plugged in.',
        ]
      : []),
    ...notesOn(options, { own: backup.files.length - copies.length - doubtful, doubtful, unread }, vouchers),
  ];
  return { options, checked, summary, missing, unknown: unknown.sort(byPath), catalogs, notes };
}

/** Rejects with `Cancelled` rather than give half an answer. */
export async function checkBackup(
  library: Library,
  given: BackupOptions,
  watch: Watch,
  useCache = true,
): Promise<BackupResult> {
  const options = await resolveBackup(library, given);
  return whileReading(library, watch, (reading) => compare(reading, options, useCache));
}
