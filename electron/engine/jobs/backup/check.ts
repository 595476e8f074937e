/** Which files of the source have no copy in the backup. */
import { dirname } from 'node:path';
import type { BackupOptions, BackupResult, Catalog } from '../../../../shared/backup.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { ArchiveTally } from '../../../../shared/scan.ts';
import { UserError } from '../../base/errors.ts';
import { byPath, within } from '../../base/paths.ts';
import { isMember, joinTables, nameOf, pathOf, sizeOf } from '../../files/file-table.ts';
import { digestOf } from '../../files/hash-table.ts';
import { findOwnFiles } from '../../files/identity/aliases.ts';
import { ownEntryFinder } from '../../files/identity/recorded.ts';
import { openIdentity, type Identity } from '../../files/identity/same-file.ts';
import { unsafeLocationReason } from '../../files/passed-over.ts';
import { isArchiveName } from '../../files/sources/archive-names.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import {
  entriesOf,
  getCatalog,
  readCatalogs,
  shownCatalog,
  withCatalogs,
  type CatalogEntry,
  type StoredCatalog,
} from '../../store/catalogs/catalogs.ts';
import type { Store } from '../../store/database.ts';
import type { Library } from '../../store/library.ts';
import type { Watch } from '../../system/job.ts';
import { SMALL_FILE } from '../../system/read.ts';
import type { CheckedArchives } from './archives.ts';
import {
  everyFile,
  flushFiles,
  fullHashOf,
  learnHashes,
  openHashing,
  realRoots,
  whileReading,
  type Contents,
  type Reading,
} from './reading.ts';

/** A catalog's entries, less those that describe the source itself. */
interface CatalogIndex {
  catalog: Catalog;
  sizes: Set<number>;
  hashes: Set<string>;
  /** Entries left out because they are the source's own files, and because they may be. */
  own: number;
  doubtful: number;
}

/** Newest first. */
function readCatalogIndexes(
  store: Store,
  names: string[],
  identity: Identity,
  source: Contents & { roots: string[] },
  memberSizes: number[],
): CatalogIndex[] {
  const sizes = new Set(source.files.map((file) => sizeOf(source.table, file)).concat(memberSizes));
  const findOwn = ownEntryFinder(identity, source);

  function toIndex(catalog: StoredCatalog): CatalogIndex {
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

  return readCatalogs(store, names, toIndex);
}

const total = (files: { size: number }[]): number => files.reduce((sum, { size }) => sum + size, 0);

/** The options with real paths. Throws if a folder or a catalog is not there. */
export async function resolveBackup(library: Library, options: BackupOptions): Promise<BackupOptions> {
  if (options.backups.length + options.catalogs.length === 0) throw new UserError(reason('no-backup-chosen'));
  const names =
    options.catalogs.length === 0
      ? []
      : await withCatalogs(library, (store) => options.catalogs.map((name) => getCatalog(store, name).name));
  const [sources, backups] = [realRoots(options.sources), realRoots(options.backups)];
  return {
    sources,
    backups,
    catalogs: [...new Set(names)],
    versions: options.versions,
    ...(options.archives && { archives: true }),
  };
}

/** Of each side, the files whose key the other side has too. */
function sharingKey<Key>(sides: [number[], number[]], keyOf: (file: number) => Key): [number[], number[]] {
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
  indexes: CatalogIndex[],
  hasFailed: (file: number) => boolean,
): Promise<void> {
  const { table, hashes, job } = hashing;
  const size = (file: number): number => sizeOf(table, file);
  const sameSize = sharingKey(sides, size);
  const catalogued = sides[0].filter((file) => indexes.some(({ sizes }) => sizes.has(size(file))));
  await hashing.cache?.load([...sameSize, catalogued], job.control);
  const isLarge = (file: number): boolean => size(file) > SMALL_FILE;
  await learnHashes(hashing, sameSize.flat().filter(isLarge), 'partial');
  const [ours, theirs] = sharingKey(sameSize, (file) =>
    isLarge(file) ? `${size(file)} ${digestOf(hashes.partial, file)}` : size(file),
  );
  const unread = [...new Set([...ours, ...catalogued, ...theirs])].filter((file) => !hasFailed(file));
  unread.sort((a, b) => a - b);
  await learnHashes(hashing, unread, 'full');
}

function notesOn(
  { backups }: BackupOptions,
  { own, doubtful, unread }: Record<'own' | 'doubtful' | 'unread', number>,
  indexes: CatalogIndex[],
): Reason[] {
  return [
    own > 0 && reason('backup-shares-files', { count: own }),
    ...indexes.map(
      ({ catalog: { name }, own: count }) => count > 0 && reason('catalog-shares-files', { name, count }),
    ),
    doubtful > 0 && reason('backup-may-share-files', { count: doubtful }),
    ...indexes.map(
      ({ catalog: { name }, doubtful: count }) =>
        count > 0 && reason('catalog-may-share-files', { name, count }),
    ),
    ...backups.map((path) => {
      const why = unsafeLocationReason(path);
      return !!why && reason('backup-in-unsafe-location', { path, reason: why });
    }),
    unread > 0 && reason('backup-partly-unread', { count: unread }),
  ].filter((note) => note !== false);
}

/** `onOpen` hears of the archives, which its caller has to close. */
async function compare(
  reading: Reading,
  options: BackupOptions,
  useCache: boolean,
  onOpen: (archives: CheckedArchives) => void,
): Promise<BackupResult> {
  const { job, library } = reading;
  const checked = Date.now();
  const isInSource = within(options.sources);
  const source = await everyFile(job, options.sources);
  const backup = await everyFile(job, options.backups);
  let table = joinTables([source.table, backup.table]);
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
  const found = [...source.files, ...outer].filter((file) => isArchiveName(nameOf(table, file)));
  const archives =
    options.archives && found.length > 0
      ? await (await import('./archives.ts')).checkArchives(reading, table, found, { ...options, useCache })
      : undefined;
  if (archives) onOpen(archives);
  table = archives?.table ?? table;
  const membersOf = (files: number[]): number[] => archives?.membersOf(files) ?? [];
  const memberSizes = membersOf(source.files).map((file) => sizeOf(table, file));
  const indexes =
    options.catalogs.length === 0
      ? []
      : await withCatalogs(library, (store) =>
          readCatalogIndexes(
            store,
            options.catalogs,
            identity,
            { ...source, roots: options.sources },
            memberSizes,
          ),
        );
  await job.control.yieldOrCancel();

  const failures = new Map<string, Reason>();
  const hashing = openHashing(reading, table, useCache, (path, why) => void failures.set(path, why));
  const hasFailed = (file: number): boolean => failures.size > 0 && failures.has(pathOf(table, file));
  await hashWhatCollides(hashing, [source.files, copies], indexes, hasFailed);
  await archives?.hash(hashing, [source.files, copies]);
  const wanted = new Set(
    source.files.concat(membersOf(source.files)).map((file) => fullHashOf(hashing, file) ?? ''),
  );
  const isWanted = (file: number): boolean => wanted.has(fullHashOf(hashing, file) ?? 'unread');
  const relied = copies.filter((file) => isWanted(file) || membersOf([file]).some(isWanted));
  for (const [file, why] of await flushFiles(identity, table, relied, job.control))
    failures.set(pathOf(table, file), why);
  const [held, heldWithin] = [outer, inner]
    .map((files) => files.filter((file) => !hasFailed(file)))
    .map((files) => new Set(files.concat(membersOf(files)).map((file) => fullHashOf(hashing, file))));

  const unknown = [...source.skips];
  const catalogs: BackupResult['catalogs'] = indexes.map(({ catalog }) => ({ catalog, files: [] }));
  const lacking: number[] = [];
  let backedUp = 0;
  const counted: number[] = [];
  const tallies: ArchiveTally[] = [];

  function copyOf(file: number): 'backup' | BackupResult['catalogs'][number] | undefined {
    const hash = fullHashOf(hashing, file);
    if (!hash || hasFailed(file)) return undefined;
    if (held?.has(hash) || (heldWithin?.has(hash) && !isNested(file))) return 'backup';
    return catalogs[indexes.findIndex(({ hashes }) => hashes.has(hash))];
  }

  function count(file: number, copy = copyOf(file)): void {
    const path = pathOf(table, file);
    const failure = failures.get(path);
    counted.push(file);
    if (failure !== undefined) unknown.push({ path, reason: failure });
    else if (copy === 'backup') backedUp++;
    else if (copy) copy.files.push({ path, size: sizeOf(table, file) });
    else lacking.push(file);
  }

  for (const file of source.files) {
    const contents = archives?.contents.get(file);
    if (!contents) {
      count(file);
      continue;
    }
    // A copy of the whole archive holds all its members, also those that cannot be read here.
    const [{ members, problems }, whole, before] = [contents, copyOf(file), lacking.length];
    if (whole && members.length === 0) count(file);
    for (const member of members) count(member, whole);
    if (!whole) for (const problem of problems) unknown.push(problem);
    const alreadyThere = members.length - (lacking.length - before);
    tallies.push({
      path: pathOf(table, file),
      files: members.length,
      alreadyThere,
      alike: 0,
      skipped: problems.length,
    });
  }

  const versions =
    options.versions && lacking.length > 0 && outer.length > 0
      ? await (
          await import('./versions.ts')
        ).findVersions(reading, hashing, lacking, outer.concat(membersOf(outer)))
      : undefined;
  await job.control.yieldOrCancel();
  const missing = lacking
    .map((file) => ({
      path: pathOf(table, file),
      size: sizeOf(table, file),
      ...(isMember(table, file) && { archive: job.members?.archiveOf(pathOf(table, file)) }),
    }))
    .sort(byPath)
    .map((file, index) => ({ id: index + 1, ...file, version: versions?.get(file.path) }));
  const onlyInCatalog = catalogs.reduce((sum, { files }) => sum + files.sort(byPath).length, 0);
  const unread =
    backup.skips.filter(({ path }) => !isInSource(path)).length +
    copies.filter((file) => hasFailed(file) || archives?.contents.get(file)?.problems.length).length;
  for (const tally of tallies)
    tally.alike = missing.filter(({ archive, version }) => version && archive === tally.path).length;
  const summary = {
    files: counted.length,
    bytes: counted.reduce((sum, file) => sum + sizeOf(table, file), 0),
    backedUp: backedUp + onlyInCatalog,
    onlyInCatalog,
    missing: missing.length,
    missingBytes: total(missing),
    withVersion: versions?.size ?? 0,
    unknown: unknown.length,
    bytesRead: job.control.bytesRead(),
    ...(archives
      ? { archives: tallies.sort(byPath) }
      : found.length > 0 && { archivesNotOpened: found.length }),
  };
  const doubtful = [...own.values()].filter(({ sameness }) => sameness === 'unknown').length;
  const notes = [
    ...nested.map((folder) => reason('backup-inside-source', { folder })),
    ...(options.versions && indexes.length > 0 && missing.length > 0 ? [reason('catalog-exact-only')] : []),
    ...notesOn(options, { own: backup.files.length - copies.length - doubtful, doubtful, unread }, indexes),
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
  let archives: CheckedArchives | undefined;
  return whileReading(library, watch, (reading) =>
    compare(reading, options, useCache, (open) => (archives = open)).finally(() => archives?.close()),
  );
}
