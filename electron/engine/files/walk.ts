import { basename, dirname } from 'node:path';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { ScanOptions } from '../../../shared/scan.ts';
import { append } from '../base/collections.ts';
import { drain } from '../base/control.ts';
import { reasonOf } from '../base/errors.ts';
import { childPath, lineage } from '../base/paths.ts';
import { limitHeapGrowth, tuneForManyFiles } from '../system/heap.ts';
import type { Job } from '../system/job.ts';
import { readMounts } from '../system/mounts.ts';
import { isCloudMount } from '../system/placeholders.ts';
import { buildTable, openTable, type FileTable } from './file-table.ts';
import type { FolderTask, Listing, WalkRules } from './list-folders.ts';
import { unsafeLocationReason } from './passed-over.ts';
import { isFolder } from './roots.ts';

const FOLDERS_PER_JOB = 64;

/** Files from which V8 is tuned. Look-alikes spend their time elsewhere, and need far more memory for each file. */
const TUNE_FROM = { speed: 5000, memory: 200_000, memoryForLookAlikes: 20_000 };

function stopsFor(roots: Set<string>, dataDir: string): WalkRules['stopAt'] {
  const stops = new Map<string, Reason | null>([[dataDir, reason('own-data')]]);
  for (const { point, type } of readMounts().values()) {
    if (isCloudMount(type)) stops.set(point, reason('cloud-drive'));
    if (type === 'proc' || type === 'sysfs') stops.set(point, reason('system-folder'));
  }
  for (const root of roots) {
    if ([...lineage(dirname(root))].some((folder) => folder !== root && roots.has(folder)))
      stops.set(root, null);
  }
  // Looking every path up costs time, so only stops that the walk can reach are kept.
  return new Map([...stops].filter(([path]) => [...lineage(path)].some((folder) => roots.has(folder))));
}

function firstTasks(job: Job, roots: Set<string>): FolderTask[] {
  const tasks: FolderTask[] = [];
  for (const root of roots) {
    try {
      const unsafe = unsafeLocationReason(root);
      if (unsafe) job.skip(root, unsafe);
      else if (isFolder(root)) tasks.push({ folder: root });
      else tasks.push({ folder: dirname(root), names: [basename(root)], areRoots: true });
    } catch (error) {
      job.skip(root, reasonOf(error));
    }
  }
  return tasks;
}

/** Lists every wanted file under the roots and the protected folders, each path once. */
export async function walk(job: Job, options: ScanOptions): Promise<FileTable> {
  const { pool, summary, meter } = job;
  const { allFiles, kinds, minSize, maxSize, exclude } = options;
  const roots = new Set([...options.roots, ...options.protect]);
  const rules: WalkRules = {
    allFiles,
    archives: options.archives,
    kinds,
    minSize,
    maxSize,
    exclude,
    stopAt: stopsFor(roots, job.dataDir),
    roots,
    listExcluded: job.exclude !== undefined,
  };
  const waiting = firstTasks(job, roots);
  const table = openTable();

  function take(listing: Listing): void {
    for (const task of listing.rest.splice(0)) waiting.push(task);
    for (const { path, reason } of listing.skips.splice(0)) job.skip(path, reason);
    for (const { path, reason } of listing.exclusions.splice(0)) job.exclude?.(path, reason);
    summary.files += listing.links.length;
    summary.bytes += listing.bytes;
    if (summary.files > (options.match === 'similar' ? TUNE_FROM.memoryForLookAlikes : TUNE_FROM.memory))
      limitHeapGrowth();
    if (summary.files > TUNE_FROM.speed && options.match === 'identical') tuneForManyFiles();
    summary.notMedia += listing.notMedia;
    summary.excluded += listing.excluded;
    meter.advance(listing.links.length, listing.bytes);
    table.add(listing);
  }

  meter.begin('walk');
  const width = 2 * pool.threads;
  let running = 0;
  await drain(width, () => {
    if (waiting.length === 0) return undefined;
    const tasks = waiting.splice(-Math.min(FOLDERS_PER_JOB, Math.ceil(waiting.length / width)));
    const shareEarly = ++running + waiting.length < pool.threads;
    return pool.run('list', { tasks, rules, shareEarly }).then((listing) => {
      running--;
      take(listing);
    });
  });
  return table.close();
}

/** A table of just these files. */
export async function listPaths({ pool }: Pick<Job, 'pool'>, paths: Iterable<string>): Promise<FileTable> {
  const byFolder = new Map<string, string[]>();
  for (const path of paths) {
    const folder = dirname(path);
    append(byFolder, folder, path.slice(childPath(folder, '').length));
  }
  const rules = { allFiles: true, minSize: 0, maxSize: null, exclude: [], stopAt: new Map<string, null>() };
  const waiting: FolderTask[] = Array.from(byFolder, ([folder, names]) => ({ folder, names }));
  const listings: Listing[] = [];
  while (waiting.length > 0) {
    const listing = await pool.run('list', { tasks: waiting.splice(-500), rules });
    waiting.push(...listing.rest.filter(({ names }) => names));
    listings.push(listing);
  }
  return buildTable(listings);
}
