/** The files of the sources, of their archives and of the library, in one table. */
import { basename, dirname, posix, sep } from 'node:path';
import type { GatherOptions } from '../../../../shared/gather.ts';
import { extensionOf, kindByName } from '../../../../shared/media.ts';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../../shared/scan.ts';
import { memoize } from '../../base/collections.ts';
import { byPath, lineage, within } from '../../base/paths.ts';
import { compileExclusions } from '../../files/exclusions.ts';
import {
  allFiles,
  folderOf,
  joinTables,
  nameOf,
  pathOf,
  sizeOf,
  type FileTable,
} from '../../files/file-table.ts';
import { findOwnFiles } from '../../files/identity/aliases.ts';
import { openIdentity } from '../../files/identity/same-file.ts';
import { TAKEOUT_FOLDER } from '../../files/names.ts';
import { fileReason, folderReason, isLitterFile } from '../../files/passed-over.ts';
import { isArchiveName } from '../../files/sources/archive-names.ts';
import { walk } from '../../files/walk.ts';
import { openArchives, type OpenArchives } from '../../match/archives.ts';
import { stateOf } from '../../system/stat.ts';
import type { Reading } from '../backup/reading.ts';
import { filesOf, type Fate, type Item } from './item.ts';
import { fateBy, listSources, LITTER, type Unread } from './list-sources.ts';
import { learnAhead } from './read-facts.ts';

export interface Inventory {
  table: FileTable;
  /** Each by path. An archive that was opened is not among them, but its members are. */
  sources: Item[];
  library: Item[];
  unread: Unread[];
  /** The sources' loose files, archives too, are the first so many of the table. */
  looseFiles: number;
  /** Files of the library that are, or may be, a source's own under another path. */
  doubtful: Set<Item>;
  sourceOf: (path: string) => string;
  close(): Promise<void>;
}

/** An export's name without its part: `takeout-2024-002.zip`, `iCloud Photos Part 2 of 3`. */
export const exportName = (name: string): string =>
  name
    .replace(/\.(zip|tgz|tar(\.gz)?)$/i, '')
    .replace(/[-_ ]*(part[-_ ]*\d+( of \d+)?|(?<=[-_ ])\d{1,3})$/i, '');

const slashed = (path: string): string => path.split(sep).join('/');

/** The parts of a Takeout lie over each other, whether they are unpacked or not. */
const looseTree = (folder: string): string => {
  const inner = TAKEOUT_FOLDER.exec(folder)?.[3];
  return inner ? `Takeout${slashed(inner).replace(/^\/takeout(?=\/)/i, '')}` : folder;
};

function memberTree(archive: string, treePath: string): string {
  const folder = posix.dirname(treePath);
  const inner = /(?:^|\/)takeout(\/google[^/]+\/[^/]+)$/i.exec(folder)?.[1];
  return inner ? `Takeout${inner}` : [dirname(archive), exportName(basename(archive)), folder].join('/');
}

/** A Pixel's `.MP` is a film. */
const kindOf = (name: string): Item['kind'] => (extensionOf(name) === 'mp' ? 'video' : kindByName(name));

/** Judges members as the walk judges loose files. */
async function memberJudge(exclude: string[]): Promise<(item: Item) => Fate | undefined> {
  const isExcluded = await compileExclusions(exclude);
  const excluded = (path: string): Reason | undefined =>
    isExcluded?.(path, basename(path)) ? reason('excluded') : undefined;
  const ofFolder = memoize((folder) => excluded(folder) ?? folderReason(folder));
  return ({ path, name, archive = '' }) => {
    const folders = [...lineage(dirname(path))].filter((folder) => folder.length > archive.length).reverse();
    const why = folders.map(ofFolder).find(Boolean) ?? excluded(path) ?? fileReason(name);
    return why && fateBy(why);
  };
}

export async function takeInventory(
  reading: Reading,
  options: GatherOptions,
  useCache: boolean,
): Promise<Inventory> {
  const { job } = reading;
  const { sources: roots, into, exclude, match } = options;
  const { table: loose, unread } = await listSources(job, roots, exclude);
  const held = await walk(job, {
    ...DEFAULT_SCAN_OPTIONS,
    roots: stateOf(into) ? [into] : [],
    allFiles: true,
  });
  const isArchive = (file: number): boolean => isArchiveName(nameOf(loose, file)) && sizeOf(loose, file) > 0;
  const packed = allFiles(loose)
    .filter(isArchive)
    .map((file) => pathOf(loose, file))
    .sort();
  const archives: OpenArchives | undefined =
    packed.length > 0
      ? await openArchives(reading, packed, { match, useCache, prepare: learnAhead })
      : undefined;
  const close = async (): Promise<void> => archives?.close();
  try {
    const table = joinTables([loose, held, ...(archives ? [archives.table] : [])]);
    const named = new Set(roots);
    const sourceOf = (path: string): string => [...lineage(path)].find((above) => named.has(above))!;
    const treeOf = memoize(looseTree);
    function itemAt(file: number, more: Partial<Item>): Item {
      const name = nameOf(table, file);
      const [path, size, tree] = [pathOf(table, file), sizeOf(table, file), folderOf(table, file)];
      return {
        file,
        path,
        name,
        size,
        kind: kindOf(name),
        tree,
        partners: [],
        sidecars: [],
        listed: [],
        ...more,
      };
    }

    const sources = allFiles(loose)
      .filter((file) => !isArchive(file))
      .map((file) =>
        itemAt(file, { source: sourceOf(pathOf(loose, file)), tree: treeOf(folderOf(loose, file)) }),
      );
    const isInSource = within(roots);
    const library = allFiles(held)
      .map((file) => itemAt(loose.count + file, {}))
      .filter(({ path }) => !isInSource(path));
    const own = await findOwnFiles(openIdentity(), table, [filesOf(sources), filesOf(library)], job.control);
    const doubtful = new Set(
      library.filter(({ file }) => (own.get(file)?.sameness ?? 'linked') !== 'linked'),
    );

    if (archives) {
      const judge = await memberJudge(exclude);
      const problems = new Map(archives.problems.map((skip) => [skip.path, skip.reason]));
      for (const member of allFiles(archives.table)) {
        const archive = archives.archiveOf(member);
        const item = itemAt(loose.count + held.count + member, {
          ...{
            archive,
            source: sourceOf(archive),
            hash: archives.hashes[member],
            modified: archives.modifiedOf(member),
          },
          tree: memberTree(archive, archives.treePathOf(member)),
        });
        item.fate = item.hash
          ? judge(item)
          : { outcome: 'failed', reason: problems.get(item.path) ?? reason('file-damaged') };
        if (!item.hash) problems.delete(item.path);
        sources.push(item);
      }
      for (const [path, why] of problems) unread.push({ path, size: 0, outcome: 'failed', reason: why });
    }
    for (const item of sources) {
      if (isLitterFile(item.name) && item.fate?.outcome !== 'trashed') item.fate = LITTER;
      else if (item.size === 0) item.fate ??= { outcome: 'litter', reason: reason('gather.empty') };
    }
    return {
      table,
      sources: sources.sort(byPath),
      library: library.sort(byPath),
      unread,
      looseFiles: loose.count,
      doubtful,
      sourceOf,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
