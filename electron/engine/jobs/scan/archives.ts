/** The members of archives in a scan: which are compared, their hashes and headers, and what each archive adds. */
import { basename, dirname } from 'node:path';
import { kindByName } from '../../../../shared/media.ts';
import { kindsOf, type ArchiveTally, type Match, type ScanOptions } from '../../../../shared/scan.ts';
import { memoize } from '../../base/collections.ts';
import { Cancelled, reasonOf } from '../../base/errors.ts';
import { lineage } from '../../base/paths.ts';
import { compileExclusions } from '../../files/exclusions.ts';
import {
  allFiles,
  isMember,
  joinTables,
  nameOf,
  pathOf,
  sizeOf,
  type FileTable,
} from '../../files/file-table.ts';
import { setHexDigest, splitByDigest } from '../../files/hash-table.ts';
import { fileReason, folderReason } from '../../files/passed-over.ts';
import { openArchives, type OpenArchives } from '../../match/archives.ts';
import type { ScanContext } from '../../match/context.ts';
import type { Headers } from '../../match/exact/groups.ts';
import { batchAt, gatherFacts, type MatchContext } from '../../match/matcher.ts';
import { embeddedFacts } from '../../match/metadata.ts';
import type { NewGroup } from '../../rules/grouping.ts';
import { openFactsCache } from '../../store/cache/facts.ts';
import type { Library } from '../../store/library.ts';
import type { ScanWriter } from '../../store/scans/writer.ts';
import { createDigester } from '../../system/digest.ts';
import type { Job } from '../../system/job.ts';

export interface ScannedArchives {
  /** The loose files, then the members that are compared. */
  table: FileTable;
  /** The scan's writer, which also notes where each member has a copy. */
  writer: ScanWriter;
  /** Gives the members in these lists their hashes. Returns the lists less any that failed, and the headers that no loose copy may give. */
  hash(scan: ScanContext, lists: number[][]): Promise<{ lists: number[][]; headers: Map<number, Headers> }>;
  /** Once all groups are known. */
  tallies(): ArchiveTally[];
  close(): Promise<void>;
}

async function headersOf(context: MatchContext, files: number[]): Promise<Map<number, Headers>> {
  const { known } = await gatherFacts<Headers>(context, files, {
    kind: 'member headers 1',
    width: 2 * context.pool.threads,
    async learn(file, path) {
      const [found] = await context.pool.run('describe', {
        ...batchAt(context.table, file, path),
        withMetadata: true,
      });
      return { info: { info: found!.info, says: found!.says } };
    },
  });
  return new Map(known.map(({ file, info }) => [file, info]));
}

async function prepare(context: MatchContext, all: number[]): Promise<void> {
  const files = all.filter((file) => kindByName(nameOf(context.table, file)) !== 'other');
  await headersOf(context, files);
  await gatherFacts(context, files, embeddedFacts(context.pool));
}

/** By the rules of the walk, which it counts as the walk does. */
async function comparedMembers(job: Job, open: OpenArchives, options: ScanOptions): Promise<number[]> {
  const { table } = open;
  const { summary } = job;
  const isExcluded = await compileExclusions(options.exclude);
  const kinds = kindsOf(options);
  const archives = new Set(allFiles(table).map(open.archiveOf));
  const enters: (folder: string) => boolean = memoize((folder) => {
    if (archives.has(folder)) return true;
    if (!enters(dirname(folder)) || basename(folder) === '__MACOSX') return false;
    const why = folderReason(folder);
    if (isExcluded?.(folder, basename(folder))) summary.excluded++;
    else if (why) job.skip(folder, why);
    else return true;
    return false;
  });
  return allFiles(table).filter((file) => {
    const [path, name, size] = [pathOf(table, file), nameOf(table, file), sizeOf(table, file)];
    if (!open.hashes[file] || !enters(dirname(path))) return false;
    const [why, kind] = [fileReason(name), kindByName(name)];
    if (isExcluded?.(path, name)) summary.excluded++;
    else if (why) job.skip(path, why);
    else if (!kinds.includes(kind)) summary[kind === 'other' ? 'notMedia' : 'excluded']++;
    else if (size < options.minSize || size > (options.maxSize ?? Infinity)) summary.excluded++;
    else return true;
    return false;
  });
}

/** Follows each member from keeper to keeper. With a main library, only a file there counts. */
function openTally(options: ScanOptions): {
  note(group: NewGroup): void;
  standingOf(path: string): 'alreadyThere' | 'alike' | undefined;
} {
  const keepers = new Map<string, { path: string; match: Match; counts: boolean }>();
  return {
    note({ match, files }) {
      if (match === 'related') return;
      const counts = files.some(
        ({ ties }) => !ties?.archive && (!options.library?.length || ties?.inLibrary),
      );
      for (const { path } of files.slice(1)) keepers.set(path, { path: files[0]!.path, match, counts });
    },
    standingOf(path) {
      for (let keeper = keepers.get(path); keeper; keeper = keepers.get(keeper.path))
        if (keeper.counts) return keeper.match === 'similar' ? 'alike' : 'alreadyThere';
      return undefined;
    },
  };
}

export async function scanArchives(
  { job, library, writer, options }: { job: Job; library: Library; writer: ScanWriter; options: ScanOptions },
  loose: FileTable,
): Promise<ScannedArchives> {
  const paths = (loose.archives ?? []).toSorted();
  const writes = { later: writer.later, flush: () => writer.save('running') };
  const { match, useCache } = options;
  const open = await openArchives({ library, job, writes }, paths, {
    match,
    useCache,
    ...(match !== 'identical' && { prepare, prepareAs: 'scan' }),
  });
  for (const problem of open.problems) job.skip(problem.path, problem.reason);
  const compared = await comparedMembers(job, open, options);
  // Members are never removed, so their companions decide nothing.
  const members = { ...open.tableOf(compared), hinted: new Map<string, null>() };
  const table = joinTables([loose, members]);
  job.summary.files += members.count;
  job.summary.bytes += members.sizes.reduce((sum, size) => sum + size, 0);
  if (!kindsOf(options).includes('other')) job.summary.notMedia -= paths.length;
  const tally = openTally(options);

  async function hash({ hashes }: ScanContext, all: number[][]): ReturnType<ScannedArchives['hash']> {
    const files = new Map(
      all.flat().flatMap((file) => (isMember(table, file) ? [[compared[file - loose.count]!, file]] : [])),
    );
    if (hashes.algorithm === 'blake3')
      for (const [member, file] of files) setHexDigest(hashes.full, file, open.hashes[member]!);
    else
      for await (const { file: member, chunks } of open.read([...files.keys()])) {
        const digester = createDigester(hashes.algorithm);
        try {
          for await (const chunk of chunks) digester.update(chunk);
          setHexDigest(hashes.full, files.get(member)!, digester.hex());
        } catch (error) {
          if (error instanceof Cancelled) throw error;
          job.skip(pathOf(open.table, member), reasonOf(error));
        }
      }
    const lists = all.map((list) => list.filter((file) => !isMember(table, file) || hashes.full.known[file]));
    const firsts = lists
      .flatMap((list) =>
        splitByDigest(
          hashes.full,
          list.filter((file) => isMember(table, file)),
        ),
      )
      .map((set) => set[0]!);
    const context = { ...job, table, facts: openFactsCache(library, table, writes, useCache) };
    return { lists, headers: await headersOf(context, firsts) };
  }

  function tallies(): ArchiveTally[] {
    const all = new Map<string, ArchiveTally>(
      paths.map((path) => [path, { path, files: 0, alreadyThere: 0, alike: 0, skipped: 0 }]),
    );
    for (const file of compared.filter((one) => sizeOf(open.table, one) > 0)) {
      const [own, standing] = [all.get(open.archiveOf(file))!, tally.standingOf(pathOf(open.table, file))];
      own.files++;
      if (standing) own[standing]++;
    }
    const isCompared = new Set(compared);
    for (const file of allFiles(open.table).filter((one) => open.hashes[one] && !isCompared.has(one))) {
      const own = all.get(open.archiveOf(file))!;
      own.notCompared = (own.notCompared ?? 0) + 1;
    }
    for (const { path } of open.problems)
      all.get([...lineage(path)].find((above) => all.has(above))!)!.skipped++;
    const isAlone =
      !options.library?.length && options.roots.concat(options.protect).every((root) => all.has(root));
    return [...all.values()].map((own) => (isAlone ? { ...own, alone: true } : own));
  }

  return {
    table,
    writer: { ...writer, addGroup: (group) => (tally.note(group), writer.addGroup(group)) },
    hash,
    tallies,
    close: open.close,
  };
}
