/** Decides which threads read which files: fixed readers for each kind of drive, and separate drives at once. */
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

type Files = Pick<Hashing, 'job' | 'table' | 'options'>;

/** A message costs about as much as reading one small file, so each carries many. */
const BATCH = { files: 500, bytes: 16 * 1024 * 1024 };
/** On a share the round trips cost far more, and small batches spread them over all readers. */
const SHARE_BATCH = { files: 16, bytes: 4 * 1024 * 1024 };
/** Batches that a reader holds, so that it does not wait for the engine's thread. */
const QUEUED = 4;

const SHARE_READERS = 16;
/** A drive of unknown kind may spin. */
const UNKNOWN_READERS = 4;
/** Small files mostly wait for the drive, so many of them repay starting more readers than there are cores. */
const MANY_FILES = { from: 20_000, readers: 4 };
/** So many blocks of 512 bytes from a drive show that the files are not in the page cache. */
const COLD_BLOCKS = 4096;
/** For all drives together. Past this they share threads. */
const MOST_THREADS = 32;
/** Of the limit on open files: a thread's event loop and what it reads, and what Node and the database hold. */
const FILES_A_THREAD = 8;
const OTHER_FILES = 40;

interface Drive {
  kind: DriveKind;
  /** The threads that read it, by number. */
  readers: number[];
}

/** Whether it matters little in what order its files are read. */
export const isFast = ({ kind }: Drive): boolean => kind !== 'spinning' && kind !== 'share';

/** Returns a function that gives a file's drive. A `drive` option other than `auto` is the kind of them all. */
export function driveFinder({ job, table, options }: Files): (file: number) => Drive {
  const { threads } = job.pool;
  const room = Math.floor((openFileLimit() - OTHER_FILES) / FILES_A_THREAD);
  const most = Math.min(MOST_THREADS, Math.max(threads, room));
  const flash = Math.max(threads, table.count >= MANY_FILES.from ? MANY_FILES.readers : 0);
  const counts = { flash, auto: Math.min(flash, UNKNOWN_READERS), spinning: 1, share: SHARE_READERS };
  const byName = new Map<string, Drive>();
  const byDevice = new Map<bigint, Drive>();
  let taken = 0;

  function open(kind: DriveKind): Drive {
    return { kind, readers: Array.from({ length: counts[kind] }, () => taken++ % most) };
  }

  return (file) => {
    const number = table.devices[file]!;
    let drive = byDevice.get(number);
    if (drive) return drive;
    const device = identifyDevice(BigInt.asUintN(64, number), folderOf(table, file));
    const kind = options?.drive && options.drive !== 'auto' ? options.drive : device.kind;
    // Flash drives share their readers. Any other has its own, so that it holds up no other.
    const name = kind === 'flash' ? '' : device.name;
    drive = byName.get(name) ?? open(kind);
    byName.set(name, drive);
    byDevice.set(number, drive);
    return drive;
  };
}

interface Reading {
  /** The bytes that will be read of a file. */
  cost(file: number): number;
  /** Reads the files on the idlest of these threads. */
  read(batch: number[], readers: number[]): Promise<void>;
}

function inInodeOrder(table: FileTable, files: number[]): number[] {
  const inodes = Float64Array.from(files, (file) => Number(BigInt.asUintN(64, stampOf(table, file, INODE))));
  return [...files.keys()].sort((a, b) => inodes[a]! - inodes[b]!).map((at) => files[at]!);
}

/** Returns a function that starts the drive's next batch, if it has one and room for it. */
function openQueue(
  { table, job }: Files,
  { kind, readers }: Drive,
  rounds: number[][],
  reading: Reading,
): () => Promise<void> | undefined {
  const waiting = rounds.filter((round) => round.length > 0);
  const most = kind === 'share' ? SHARE_BATCH : BATCH;
  let files: number[] = [];
  let next = 0;
  let running = 0;
  const { threads } = job.pool;
  const blocksRead = (): number => process.resourceUsage().fsRead;
  const before = blocksRead();
  // While all comes from the page cache nothing waits, and readers beyond the cores only cost time.
  let isCached = kind === 'flash' && process.platform === 'linux';
  let batches = 0;
  return () => {
    if (next === files.length && running === 0) {
      [files, next] = [waiting.shift() ?? [], 0];
      // Flash does not seek, so it keeps the order that shows the biggest savings first.
      if (kind !== 'flash') files = inInodeOrder(table, files);
    }
    if (next === files.length || running === QUEUED * readers.length) return undefined;
    const from = next;
    for (let bytes = 0; next < files.length && next - from < most.files && bytes < most.bytes; next++)
      bytes += reading.cost(files[next]!);
    running++;
    // Asking waits for the other threads, so it is not done for every batch.
    if (isCached && ++batches % 16 === 0) isCached = blocksRead() - before < COLD_BLOCKS;
    const among = isCached ? readers.slice(0, threads) : readers;
    return reading.read(files.slice(from, next), among).then(() => void running--);
  };
}

/** On each drive, a round starts once the one before it has been read. A failure on one drive stops them all. */
export function readByDrive(hashing: Files, rounds: number[][], reading: Reading): Promise<void> {
  const driveOf = driveFinder(hashing);
  const byDrive = new Map<Drive, number[][]>();
  let folder = -1;
  let own: number[][] = [];
  rounds.forEach((files, round) =>
    files.forEach((file) => {
      // A folder's files are read as if they were all on the drive of the first.
      if (folder !== hashing.table.folderOf[file]) {
        folder = hashing.table.folderOf[file]!;
        const drive = driveOf(file);
        byDrive.set(drive, (own = byDrive.get(drive) ?? rounds.map(() => [])));
      }
      own[round]!.push(file);
    }),
  );
  const queues = Array.from(byDrive, ([drive, own]) => openQueue(hashing, drive, own, reading));
  return drain(Infinity, () => {
    for (const startNext of queues) {
      const task = startNext();
      if (task) return task;
    }
    return undefined;
  });
}
