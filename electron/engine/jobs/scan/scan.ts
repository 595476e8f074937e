import type { Reason } from '../../../../shared/reason.ts';
import type { Scan, ScanOptions, ScanProgress, ScanState } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import { Cancelled, reasonOf } from '../../base/errors.ts';
import { within } from '../../base/paths.ts';
import { countEmpty, isMember, type FileTable } from '../../files/file-table.ts';
import { createHashTable } from '../../files/hash-table.ts';
import { openIdentity } from '../../files/identity/same-file.ts';
import { protectionOf, resolveRoots } from '../../files/roots.ts';
import { walk } from '../../files/walk.ts';
import { fileMaker, type ScanContext } from '../../match/context.ts';
import { identicalGroups } from '../../match/exact/groups.ts';
import { adoptMovedHashes } from '../../match/exact/moved-files.ts';
import {
  splitByFullHash,
  splitByPartialHash,
  splitBySize,
  splitSideBySide,
} from '../../match/exact/split.ts';
import { openHashCache } from '../../store/cache/hashes.ts';
import { checkpointOnWorker } from '../../store/checkpoint.ts';
import type { Library } from '../../store/library.ts';
import { pruneIfDue } from '../../store/prune.ts';
import { saveDecisions } from '../../store/review/unsaved.ts';
import { getScan } from '../../store/scans/scans.ts';
import { openScanWriter, type ScanWriter } from '../../store/scans/writer.ts';
import { endTuning } from '../../system/heap.ts';
import { createMeter, type Job } from '../../system/job.ts';
import { openPool } from '../../system/worker-pool.ts';
import { onePathEach } from './aliases.ts';
import type { ScannedArchives } from './archives.ts';
import { compareCompanions } from './companions.ts';
import type { Evidence } from './folder-pairs.ts';
import { compareAlbums, findTies } from './ties.ts';

/** How often results are saved and progress is told. */
const TICK_MS = 150;

/** The same job, which also notes whatever it does not examine. */
function notingGaps(job: Job, { gaps }: Evidence): Job {
  return {
    ...job,
    exclude: (path, reason) => void gaps.set(path, reason),
    skip(path, reason) {
      gaps.set(path, reason);
      job.skip(path, reason);
    },
  };
}

function openContext(
  job: Job,
  library: Library,
  writer: ScanWriter,
  options: ScanOptions,
  table: FileTable,
): ScanContext {
  const hashes = createHashTable(table.count, options.hash);
  const warned = new Set<string>();
  return {
    job,
    table,
    hashes,
    cache: options.useCache ? openHashCache(library, writer, table, hashes) : undefined,
    library,
    writer,
    options,
    covered: new Uint8Array(table.count),
    identity: openIdentity({ isProtected: within(options.protect) }),
    aliases: [],
    warn: (path, why) => void (warned.size < warned.add(path).size && writer.addSkip(path, why)),
    toFile: fileMaker(table, protectionOf(table, options.protect)),
  };
}

/**
 * Lists of files that share a size, each file by one path, with its ties and its cached hashes known.
 * Those that hold members of archives come apart.
 */
async function groupBySize(
  context: ScanContext,
  plainJob: Job,
): Promise<[loose: number[][], withMembers: number[][]]> {
  const { table, options, cache, job } = context;
  const isProtected = protectionOf(table, options.protect);
  const inLibrary = protectionOf(table, options.library ?? []);
  job.summary.emptyFiles = countEmpty(table);
  await job.control.yieldOrCancel();
  const all = splitBySize(table);
  const isLoose = (file: number): boolean => !isMember(table, file);
  const mixed = job.members ? all.filter((list) => !list.every(isLoose)) : [];
  const bySize =
    mixed.length > 0 ? all.map((list) => list.filter(isLoose)).filter((list) => list.length > 1) : all;
  await job.control.yieldOrCancel();
  // A second path is listed as a skip, but is no gap: its content is known.
  const lists = await onePathEach(
    plainJob,
    context,
    bySize,
    (file) => 2 * Number(isProtected(file)) + Number(inLibrary(file)),
  );
  await job.control.yieldOrCancel();
  const withMembers = mixed.map((list) => list.filter((file) => !context.covered[file]));
  const mixedSizes = new Set(mixed.map((list) => table.sizes[list[0]!]));
  const plain = mixed.length > 0 ? lists.filter((list) => !mixedSizes.has(table.sizes[list[0]!])) : lists;
  const loose = plain.concat(
    withMembers.map((list) => list.filter(isLoose)).filter((list) => list.length > 0),
  );
  context.toFile = fileMaker(
    table,
    isProtected,
    await findTies(plainJob, context, loose, inLibrary),
    job.members,
  );
  await cache?.load(loose, job.control);
  await adoptMovedHashes(context);
  return [plain, withMembers];
}

function saveAlbums({ library, writer, options }: ScanContext): void {
  if (!writer.hasAlbums?.()) return;
  // The last groups may still be waiting, and are written first.
  writer.later(() => {
    compareAlbums(library, writer.scanId, 'same-content');
    if (options.match === 'similar') compareAlbums(library, writer.scanId, 'similar');
  });
  writer.save('running');
}

async function findIdentical(
  context: ScanContext,
  plainJob: Job,
  evidence?: Evidence,
  archives?: ScannedArchives,
): Promise<void> {
  const [sameSize, withMembers] = await groupBySize(context, plainJob);
  const members = await archives?.hash(context, withMembers);
  const saveIdentical = identicalGroups(context, evidence?.identical, members?.headers);
  const unread = await splitSideBySide(context, sameSize, saveIdentical);
  const sameEnds = await splitByPartialHash(context, unread);
  await splitByFullHash(context, sameEnds.concat(members?.lists ?? []), saveIdentical);
  await compareCompanions(context, context.library, context.writer);
}

/** The steps of a scan. Each hands its groups to the writer as it confirms them. */
async function findGroups(
  plainJob: Job,
  library: Library,
  writer: ScanWriter,
  options: ScanOptions,
): Promise<void> {
  const evidence: Evidence | undefined = options.folders ? { gaps: new Map(), identical: [] } : undefined;
  const job = evidence ? notingGaps(plainJob, evidence) : plainJob;

  const table = await walk(job, options);
  const found = table.archives?.length;
  if (found && !options.archives) writer.summary.archivesNotOpened = found;
  const archives =
    found && options.archives
      ? await (await import('./archives.ts')).scanArchives({ job, library, writer, options }, table)
      : undefined;
  try {
    const context = openContext(job, library, archives?.writer ?? writer, options, archives?.table ?? table);
    await findIdentical(context, plainJob, evidence, archives);
    if (evidence) {
      // An archive counts in its folder as one file.
      const identical = archives
        ? evidence.identical
            .map((set) => set.filter((file) => file < table.count))
            .filter((set) => set.length > 1)
        : evidence.identical;
      await (
        await import('./folder-pairs.ts')
      ).findFolderPairs({ ...context, table }, { ...evidence, identical });
    }
    if (options.match !== 'identical') await (await import('./further-matchers.ts')).findAlike(context);
    saveAlbums(context);
    if (archives) writer.summary.archives = archives.tallies();
  } finally {
    await archives?.close();
  }
}

/**
 * Starts a scan, or throws if a root is missing. Groups reach the library as they are confirmed.
 * `finished` gives the scan once it is done or cancelled, and rejects if it fails.
 */
export function startScan(
  library: Library,
  given: ScanOptions,
  control: Control,
  onProgress: (progress: ScanProgress) => void,
): { scan: Scan; finished: Promise<Scan> } {
  const options = resolveRoots(given);
  saveDecisions(library);
  const writer = openScanWriter(library, options);
  const { scanId, summary } = writer;
  const meter = createMeter(control);
  const job: Job = {
    control,
    pool: openPool(control),
    meter,
    summary,
    dataDir: library.dataDir,
    skip: writer.addSkip,
  };
  let failure: { error: unknown } | undefined;

  function save(state: ScanState, error?: Reason): void {
    summary.bytesRead = control.bytesRead();
    writer.save(state, error);
  }

  function tick(): void {
    try {
      save('running');
      onProgress({ scanId, summary: { ...summary }, ...meter.read() });
    } catch (error) {
      failure ??= { error };
      control.cancel();
    }
  }

  /** Finds the groups and saves the last of them. */
  async function findAndSave(): Promise<void> {
    const timer = setInterval(tick, TICK_MS);
    let state: ScanState = 'done';
    try {
      await findGroups(job, library, writer, options);
    } catch (error) {
      if (error instanceof Cancelled) state = 'cancelled';
      else failure ??= { error };
    } finally {
      clearInterval(timer);
    }
    if (failure) {
      try {
        save('failed', reasonOf(failure.error));
      } catch {
        // The database is what failed. The first error says more.
      }
      throw failure.error;
    }
    save(state);
  }

  async function run(): Promise<Scan> {
    await findAndSave().catch((error: unknown) => {
      job.pool.close();
      throw error;
    });
    endTuning();
    // After Cancel, a worker may be stuck on a drive.
    if (control.isCancelled()) job.pool.close();
    else library.checkpoint = checkpointOnWorker(library, job.pool).then(job.pool.close);
    await pruneIfDue(library, scanId, options, control);
    return getScan(library, scanId);
  }

  return { scan: getScan(library, scanId), finished: run() };
}
