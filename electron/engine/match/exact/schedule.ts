import { availableParallelism } from 'node:os';
import type { DriveKind, ScanOptions } from '../../../../shared/scan.ts';
import { drain } from '../../base/control.ts';
import { folderOf, stampOf, type FileTable } from '../../files/file-table.ts';
import type { HashTable } from '../../files/hash-table.ts';
import type { HashCache } from '../../store/cache/hashes.ts';
import { identifyDevice } from '../../system/devices.ts';
import type { Job } from '../../system/job.ts';
import { openFileLimit } from '../../system/processes.ts';
import { INODE } from '../../system/stat.ts';

/** The files of a job, their hashes so far, and where those are saved. */
export interface Hashing {
  job: Job;
  table: FileTable;
  hashes: HashTable;
  cache: HashCache | undefined;
  options?: Pick<ScanOptions, 'drive'>;
}

// Tells from the pace of a drive's reads whether its readers mostly wait for it.

interface Usage {
  /** Milliseconds on the clock, and of processor time. */
  now: number;
  busy: number;
  /** Goes up when a read reaches a drive. On Windows it does for every read. */
  fetched: number;
}

export interface Gauge {
  cores: number;
  usage(): Usage;
  /** Only the `now` of that, which costs no call to the system. */
  now(): number;
}

/** `seeking`: waiting, and for as long a file as a moving head takes. */
type Verdict = 'waiting' | 'seeking' | undefined;

const WINDOW_MS = 40;
/** One idle window may be a pause, or threads that were still starting. */
const IDLE_WINDOWS = 2;
/** Readers wait when they use less than this share of the cores that they could. */
const IDLE_SHARE = 0.7;
/** A thread takes 75 ms of processor time to start, and its code is slow at first. With 0.3 s left, two more cost 0.06 s. */
const WORTH_MS = 1000;
/** A slow disk transfers 60 MB a second, and no disk seeks in under 4 ms. */
const BYTES_PER_MS = 60_000;
const SEEK_MS = 4;

export const processGauge = (): Gauge => ({
  cores: availableParallelism(),
  now: () => performance.now(),
  usage() {
    const { userCPUTime, systemCPUTime, fsRead } = process.resourceUsage();
    return { now: performance.now(), busy: (userCPUTime + systemCPUTime) / 1000, fetched: fsRead };
  },
});

export interface Pace {
  /** Call it after each batch, with its files and bytes, and how many files are `left`. */
  judge(files: number, bytes: number, readers: number, left: number): Verdict;
  /** Whether the latest reads all came from memory. */
  isWarm(): boolean;
}

export function openPace(gauge: Gauge): Pace {
  let last = gauge.usage();
  let window = { files: 0, bytes: 0 };
  /** For each idle window in a row, the milliseconds a file: in all, and beyond its transfer. */
  let idle: { each: number; delay: number }[] = [];
  let isWarm = false;

  function judge(files: number, bytes: number, readers: number, left: number): Verdict {
    window.files += files;
    window.bytes += bytes;
    if (gauge.now() - last.now < WINDOW_MS) return undefined;
    const usage = gauge.usage();
    const elapsed = usage.now - last.now;
    isWarm = usage.fetched === last.fetched;
    // Without `fetched`, a machine that is busy with other programs would look like a slow drive.
    const isIdle = !isWarm && usage.busy - last.busy < IDLE_SHARE * elapsed * Math.min(readers, gauge.cores);
    const delay = (elapsed - window.bytes / BYTES_PER_MS) / window.files;
    idle = isIdle ? [...idle, { each: elapsed / window.files, delay }] : [];
    [last, window] = [usage, { files: 0, bytes: 0 }];
    if (idle.length < IDLE_WINDOWS) return undefined;
    const seen = idle.splice(0);
    if (seen.some(({ each }) => each * left < WORTH_MS)) return undefined;
    return seen.every((one) => one.delay >= SEEK_MS) ? 'seeking' : 'waiting';
  }

  return { judge, isWarm: () => isWarm };
}

// Decides which files are read when, and by which threads. It touches neither a disk nor a clock itself.

/** A message costs about as much as reading one small file, so each carries many. */
const BATCH = { files: 500, bytes: 16 * 1024 * 1024 };
/** On a share the round trips cost far more, and small batches spread them over all readers. */
const SHARE_BATCH = { files: 16, bytes: 4 * 1024 * 1024 };

/**
 * Batches that a reader holds, so that it does not wait for the engine's thread. Light ones pass sooner than a
 * save does, most of all from memory. From a drive, a long queue would leave nothing for readers that join.
 */
const QUEUED = { heavy: 2, light: 8, warm: 24 };

const SHARE_READERS = 16;
const FLASH_READERS = 8;
/** For all drives together. Past this they share threads. */
const MOST_THREADS = 32;
/** Of the limit on open files: a thread's event loop and what it reads, and what Node and the database hold. */
const FILES_A_THREAD = 8;
const OTHER_FILES = 40;

export interface Drive {
  kind: DriveKind;
  /** The threads that read it, by number. Kept from stage to stage. */
  readers: number[];
}

/** Whether it matters little in what order its files are read. */
export const isFast = ({ kind }: Drive): boolean => kind !== 'spinning' && kind !== 'share';

/** A drive's files. A round starts once the one before it has been read. */
export interface Queue {
  drive: Drive;
  rounds: number[][];
}

export interface Reading {
  /** The bytes that will be read of a file. */
  cost(file: number): number;
  /** How many files are read along with it, itself included. By default it is alone. */
  company?(file: number): number;
  byInode(a: number, b: number): number;
  /** Reads the files on the idlest of the drive's readers. It gives the bytes read, if `cost` was only their limit. */
  read(batch: number[], drive: Drive): Promise<number | void>;
}

/** `threads` are running already. Any reader with a higher number has to be started, up to `flashReaders` for a flash drive. */
export function createScheduler(
  threads: number,
  gauge: Gauge,
  flashReaders = FLASH_READERS,
  openFiles = Infinity,
): (queues: Queue[], reading: Reading) => Promise<void> {
  let taken = 0;
  const room = Math.floor((openFiles - OTHER_FILES) / FILES_A_THREAD);
  const most = Math.min(MOST_THREADS, Math.max(threads, room));
  const take = (count: number): number[] => Array.from({ length: count }, () => taken++ % most);

  /** Drives that may be fast share the running threads. A slow one gets its own, so that it holds up no other. */
  function assign(drives: Drive[]): void {
    for (const drive of drives) {
      if (!isFast(drive)) continue;
      drive.readers = Array.from({ length: threads }, (_, thread) => thread);
      taken = Math.max(taken, threads);
    }
    for (const drive of drives)
      if (drive.readers.length === 0) drive.readers = take(drive.kind === 'share' ? SHARE_READERS : 1);
  }

  function openLane({ drive, rounds }: Queue, reading: Reading): () => Promise<void> | undefined {
    const later = rounds.filter((round) => round.length > 0);
    const pace = openPace(gauge);
    let files: number[] = [];
    let next = 0;
    let inFlight = 0;
    let bytesInFlight = 0;

    function orderRest(): void {
      if (drive.kind !== 'spinning') return;
      files = files.slice(next).sort((a, b) => reading.byInode(a, b));
      next = 0;
    }

    function adapt(batch: number[], count: number, bytes: number): void {
      if (!isFast(drive)) return;
      const { length } = drive.readers;
      const left = later.reduce((sum, round) => sum + round.length, files.length - next);
      const verdict = pace.judge(count, bytes, length, (left * count) / batch.length);
      if (verdict === 'seeking' && drive.kind === 'auto') {
        taken = Math.max(taken, threads);
        Object.assign(drive, { kind: 'spinning', readers: take(1) });
        orderRest();
      } else if (verdict && length < flashReaders) {
        drive.readers = drive.readers.concat(take(Math.min(length, flashReaders - length)));
      }
    }

    function hasRoom(): boolean {
      const { kind, readers } = drive;
      const isLight = kind === 'flash' && 2 * bytesInFlight < inFlight * BATCH.bytes;
      return inFlight < (isLight ? QUEUED[pace.isWarm() ? 'warm' : 'light'] : QUEUED.heavy) * readers.length;
    }

    return () => {
      if (next === files.length && inFlight === 0) {
        [files, next] = [later.shift() ?? [], 0];
        orderRest();
      }
      if (next === files.length || !hasRoom()) return undefined;
      const most = drive.kind === 'share' ? SHARE_BATCH : BATCH;
      const batch: number[] = [];
      let count = 0;
      let bytes = 0;
      for (; next < files.length && count < most.files && bytes < most.bytes; next++) {
        batch.push(files[next]!);
        count += reading.company?.(files[next]!) ?? 1;
        bytes += reading.cost(files[next]!);
      }
      inFlight++;
      bytesInFlight += bytes;
      return reading.read(batch, drive).then((bytesRead) => {
        inFlight--;
        bytesInFlight -= bytes;
        adapt(batch, count, bytesRead ?? bytes);
      });
    };
  }

  return (queues, reading) => {
    assign(queues.map(({ drive }) => drive).filter(({ readers }) => readers.length === 0));
    const lanes = queues.map((queue) => openLane(queue, reading));
    let turn = 0;
    return drain(Infinity, () => {
      for (let tried = 0; tried < lanes.length; tried++) {
        const task = lanes[turn++ % lanes.length]?.();
        if (task) return task;
      }
      return undefined;
    });
  };
}

// Sorts a table's files by the drive that holds them.

export interface Drives {
  /** The drive that holds all of these files, if one device does. */
  holding(files: number[]): Drive | undefined;
  queuesOf(rounds: number[][]): Queue[];
}

/** A `kind` other than `auto` goes for every drive. */
export function openDrives(table: FileTable, kind: DriveKind): Drives {
  const byName = new Map<string, Drive>();
  const byDevice = new Map<bigint, Drive>();
  const onOneDevice = (a: number, b: number): boolean => table.devices[a] === table.devices[b];

  function driveOf(file: number): Drive {
    const number = table.devices[file]!;
    const known = byDevice.get(number);
    if (known) return known;
    const device = identifyDevice(BigInt.asUintN(64, number), folderOf(table, file));
    const drive = byName.get(device.name) ?? { kind: kind === 'auto' ? device.kind : kind, readers: [] };
    byName.set(device.name, drive);
    byDevice.set(number, drive);
    return drive;
  }

  let last: { file: number; drive: Drive } | undefined;
  function holding(files: number[]): Drive | undefined {
    const first = files[0]!;
    for (let at = 1; at < files.length; at++) if (!onOneDevice(files[at]!, first)) return undefined;
    if (!last || !onOneDevice(last.file, first)) last = { file: first, drive: driveOf(first) };
    return last.drive;
  }

  function queuesOf(rounds: number[][]): Queue[] {
    const first = rounds.find((files) => files.length > 0)?.[0];
    if (first === undefined) return [];
    if (rounds.every((files) => files.every((file) => onOneDevice(file, first))))
      return [{ drive: driveOf(first), rounds }];
    const queues = new Map<Drive, number[][]>();
    rounds.forEach((files, round) => {
      for (const file of files) {
        const drive = driveOf(file);
        const own = queues.get(drive) ?? rounds.map((): number[] => []);
        queues.set(drive, own);
        own[round]!.push(file);
      }
    });
    return Array.from(queues, ([drive, own]) => ({ drive, rounds: own }));
  }

  return { holding, queuesOf };
}

// A job's first read settles its schedule, so what one stage learns of a drive serves the next.

/** A reader costs 17 MB. Beside the table of so many files, eight would take a scan past 400 MB. */
const CROWDED_TABLE = 500_000;
const FEW_READERS = 4;

interface Schedule {
  drives: Drives;
  run(rounds: number[][], reading: Omit<Reading, 'byInode'>): Promise<void>;
}

const schedules = new WeakMap<Job, Schedule>();

export function scheduleOf({ job, table, options }: Hashing): Schedule {
  const known = schedules.get(job);
  if (known) return known;
  const drives = openDrives(table, options?.drive ?? 'auto');
  const readers = table.count > CROWDED_TABLE ? FEW_READERS : undefined;
  const run = createScheduler(job.pool.threads, processGauge(), readers, openFileLimit());
  const byInode = (a: number, b: number): number =>
    Number(stampOf(table, a, INODE) - stampOf(table, b, INODE));
  const schedule: Schedule = {
    drives,
    run: (rounds, reading) => run(drives.queuesOf(rounds), { ...reading, byInode }),
  };
  schedules.set(job, schedule);
  return schedule;
}
