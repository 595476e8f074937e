/** Reads every file, and holds it against what is remembered of it. Only the damaged ones stay in memory. */
import type { CheckSummary, Finding } from '../../../../shared/check.ts';
import { kindByName } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { Cancelled, reasonOf } from '../../base/errors.ts';
import { pathOf, sizeOf, type FileTable } from '../../files/file-table.ts';
import { pathStateOf } from '../../files/identity/aliases.ts';
import type { Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { decodeThrough } from '../../formats/integrity/decode.ts';
import type { Examined, Unread } from '../../formats/integrity/examine.ts';
import { readByDrive } from '../../match/exact/schedule.ts';
import { DECODED, HASHED, PARSED, recall, remember, type Remembered } from '../../store/checks.ts';
import type { Store } from '../../store/database.ts';
import type { Job } from '../../system/job.ts';
import { stateOf, type FileState } from '../../system/stat.ts';

export interface Casualty {
  file: number;
  path: string;
  finding: Finding;
  state: FileState;
  /** Its bytes as they are now, and what their structure says. Null if the drive cannot read them. */
  now: Remembered | null;
  /** The last time that it was whole. */
  good: Remembered | undefined;
}

type Stamp = Pick<Remembered, 'size' | 'mtime'>;
export const isUnedited = (before: Stamp, now: Stamp): boolean =>
  before.size === now.size && before.mtime === now.mtime;

function silentChange(good: Remembered, now: Remembered): Finding {
  const why = reason(good.ctime === now.ctime ? 'damage.rotted' : 'damage.rewritten');
  return {
    damage: 'changed-silently',
    reason: now.finding ? reason('damage.both', { reasons: [why, now.finding.reason] }) : why,
  };
}

interface Pass {
  job: Job;
  store: Store;
  table: FileTable;
  /** Given if films and songs are to be decoded. */
  ffmpeg: Ffmpeg | undefined;
  /** Files that were found whole since then, and not touched, are not read again. */
  resumeFrom: number | undefined;
}

type Counts = Pick<CheckSummary, 'files' | 'bytes' | 'compared' | 'resumed' | 'hashedOnly'>;

export async function readAll(
  { job, store, table, ffmpeg, resumeFrom }: Pass,
  files: number[],
): Promise<{ counts: Counts; casualties: Casualty[] }> {
  const counts: Counts = { files: 0, bytes: 0, compared: 0, resumed: 0, hashedOnly: 0 };
  const casualties: Casualty[] = [];
  const needsDecoding = (path: string, { depth, finding }: Remembered): boolean =>
    ffmpeg !== undefined && !finding && depth < DECODED && kindByName(path) !== 'image';
  let decoding: Promise<unknown> = Promise.resolve();

  function isDone(file: number): boolean {
    const state = pathStateOf(table, file);
    const known = recall(store, state.path);
    if (!known || known.finding || known.checked < resumeFrom! || needsDecoding(state.path, known))
      return false;
    if (!isUnedited(known, state) || known.ctime !== state.ctime) return false;
    counts.files++;
    counts.resumed++;
    counts.bytes += state.size;
    return true;
  }

  /** One at a time, since ffmpeg uses every core. */
  async function decode(path: string, now: Remembered): Promise<void> {
    const turn = decoding.then(() => decodeThrough(ffmpeg!, path, now.size, job.control));
    decoding = turn.catch(() => {});
    try {
      Object.assign(now, { finding: await turn, depth: DECODED });
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      if (now.depth > HASHED) job.skip(path, reason('check.not-decoded', { reason: reasonOf(error) }));
    }
  }

  function noteUnread(
    file: number,
    path: string,
    known: Remembered | undefined,
    { failure, isUnreadable }: Unread,
  ): void {
    let state: FileState | undefined;
    try {
      state = isUnreadable ? stateOf(path) : undefined;
    } catch {
      // Then the drive has gone, and not the file.
    }
    if (!state) return job.skip(path, failure);
    counts.files++;
    const finding: Finding = { damage: 'corrupt', reason: reason('damage.unreadable') };
    casualties.push({ file, path, state, finding, now: null, good: known?.finding ? undefined : known });
  }

  /** Returns what to remember. Damaged bytes never take the place of those that were whole. */
  async function weigh(
    file: number,
    path: string,
    known: Remembered | undefined,
    { state, hash, verdict }: Examined,
  ): Promise<Remembered | undefined> {
    const { size, mtime, ctime } = state;
    const depth = verdict ? (verdict.isUnderstood ? PARSED : HASHED) : known!.depth;
    const now = {
      size,
      mtime,
      ctime,
      hash,
      depth,
      checked: Date.now(),
      finding: (verdict ?? known)?.finding,
    };
    if (needsDecoding(path, now)) await decode(path, now);
    // Bytes that only a closer look shows to be damaged were never whole.
    const good = known && !known.finding && known.hash !== hash ? known : undefined;
    // A file of a known format does not lose it by an edit.
    if (good && good.depth > HASHED && now.depth === HASHED)
      now.finding ??=
        size === 0
          ? { damage: 'empty', reason: reason('damage.empty') }
          : { damage: 'corrupt', reason: reason('damage.headers') };
    const finding = good && isUnedited(good, now) ? silentChange(good, now) : now.finding;
    counts.files++;
    counts.bytes += size;
    if (known && isUnedited(known, now)) counts.compared++;
    else if (now.depth === HASHED && !finding) counts.hashedOnly++;
    if (finding) casualties.push({ file, path, state, finding, now, good });
    return finding && good ? undefined : now;
  }

  async function read(batch: number[], readers: number[]): Promise<void> {
    const paths = batch.map((file) => pathOf(table, file));
    const known = paths.map((path) => recall(store, path));
    // A verdict of damage is reached anew, unless it took decoding.
    const hashOf = (one?: Remembered): string | undefined =>
      one?.finding && one.depth < DECODED ? undefined : one?.hash;
    const results = await job.pool.run(
      'examine',
      paths.map((path, at) => ({ path, known: hashOf(known[at]) })),
      readers,
    );
    const learnt: [string, Remembered][] = [];
    try {
      for (const [at, result] of results.entries()) {
        const [file, path] = [batch[at]!, paths[at]!];
        const now =
          'failure' in result
            ? noteUnread(file, path, known[at], result)
            : await weigh(file, path, known[at], result);
        if (now) learnt.push([path, now]);
        job.meter.advance(1);
      }
    } finally {
      remember(store, learnt);
    }
    if (results.length < batch.length) throw new Cancelled();
  }

  const waiting = resumeFrom === undefined ? files : files.filter((file) => !isDone(file));
  const cost = (file: number): number => sizeOf(table, file);
  job.meter.begin('verify', {
    files: waiting.length,
    bytes: waiting.reduce((sum, file) => sum + cost(file), 0),
  });
  await readByDrive({ job, table }, [waiting], { cost, read });
  return { counts, casualties };
}
