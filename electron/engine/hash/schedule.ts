/** Decides which files are read when, and by which threads. It touches neither a disk nor a clock itself. */
import type { DriveKind } from '../../../shared/scan.ts';
import { drain } from '../threads/drain.ts';
import { openPace, type Gauge } from './schedule-pace.ts';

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
