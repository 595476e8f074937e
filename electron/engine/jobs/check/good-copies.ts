/** Finds, under any name, the file that a damaged one was: by its remembered hash, or else by the bytes that survive. */
import { basename } from 'node:path';
import type { DamagedFile, GoodCopy } from '../../../../shared/check.ts';
import { reason } from '../../../../shared/reason.ts';
import { append } from '../../base/collections.ts';
import { Cancelled } from '../../base/errors.ts';
import { allFiles, pathOf, sizeOf, type FileTable } from '../../files/file-table.ts';
import { pathStateOf } from '../../files/identity/aliases.ts';
import { SECTOR } from '../../formats/integrity/zero-runs.ts';
import type { OpenArchives } from '../../match/archives.ts';
import { readByDrive } from '../../match/exact/schedule.ts';
import { headOf, type Survival } from '../../match/surviving-bytes.ts';
import { recall } from '../../store/checks.ts';
import type { Store } from '../../store/database.ts';
import type { Job } from '../../system/job.ts';
import { isUnedited, type Casualty } from './read-all.ts';

type Candidate = Omit<GoodCopy, 'proof' | 'hash'> & { file: number };

/** Loose files, or the members of archives. */
export interface Shelf {
  table: FileTable;
  files: number[];
  candidate(file: number): Candidate;
  /** Undefined if it cannot be read, or is known not to have the hash that is wanted. */
  hashOf(file: number, wanted: string): Promise<string | undefined>;
  readHeads(files: number[], take: (file: number, head: string) => void): Promise<void>;
  /** Whether these bytes are known to be damaged, though their structure is whole. */
  isSuspect(file: number, hash: string): boolean;
}

export function looseShelf(job: Job, store: Store, table: FileTable, files: number[]): Shelf {
  return {
    table,
    files,
    candidate: (file) => ({ file, path: pathOf(table, file), size: sizeOf(table, file) }),
    async hashOf(file, wanted) {
      const state = pathStateOf(table, file);
      const known = recall(store, state.path);
      if (known && isUnedited(known, state) && known.ctime === state.ctime && known.hash !== wanted)
        return undefined;
      const [result] = await job.pool.run('examine', [{ path: state.path, known: wanted }]);
      return result && 'hash' in result ? result.hash : undefined;
    },
    readHeads: (some, take) =>
      readByDrive({ job, table }, [some], {
        cost: () => SECTOR,
        async read(batch, readers) {
          const heads = await job.pool.run(
            'heads',
            batch.map((file) => pathOf(table, file)),
            readers,
          );
          heads.forEach((head, at) => take(batch[at]!, head));
        },
      }),
    isSuspect(file, hash) {
      const state = pathStateOf(table, file);
      const known = recall(store, state.path);
      return (
        known !== undefined &&
        (known.finding ? known.hash === hash : known.hash !== hash && isUnedited(known, state))
      );
    },
  };
}

export function archiveShelf(open: OpenArchives): Shelf {
  const { table, hashes } = open;
  return {
    table,
    files: allFiles(table).filter((file) => hashes[file]),
    candidate: (file) => ({
      file,
      path: pathOf(table, file),
      size: sizeOf(table, file),
      archive: open.archiveOf(file),
    }),
    hashOf: (file) => Promise.resolve(hashes[file]),
    async readHeads(some, take) {
      for await (const { file, chunks } of open.read(some)) {
        let head = '';
        try {
          for await (const chunk of chunks) if (head.length < SECTOR) head += headOf(chunk);
          take(file, head.slice(0, SECTOR));
        } catch (error) {
          if (error instanceof Cancelled) throw error;
        }
      }
    },
    isSuspect: () => false,
  };
}

export type Found = Partial<Pick<DamagedFile, 'goodCopy' | 'standIn'>>;

const copyOf = ({ path, size, archive }: Candidate, hash: string, proof: GoodCopy['proof']): GoodCopy => ({
  ...{ path, size, hash, proof },
  ...(archive && { archive }),
});

/** Whether only the remembered bytes can be right: nothing says that it was edited since, or nothing of it is left. */
function restsOnMemory({ good, state, finding }: Casualty): boolean {
  return (
    good !== undefined &&
    (isUnedited(good, state) || state.size === 0 || finding.reason === reason('damage.all-zeros'))
  );
}

async function survivorsAmong(
  job: Job,
  shelf: Shelf,
  casualty: Casualty,
  candidates: Candidate[],
): Promise<(Survival & { hash: string; candidate: Candidate })[]> {
  const found: Awaited<ReturnType<typeof survivorsAmong>> = [];
  async function compare(ready: Candidate[], onDisk: (path: string) => string): Promise<void> {
    try {
      const asked = {
        damaged: casualty.path,
        mayBeGarbled: true,
        candidates: ready.map(({ path }) => onDisk(path)),
      };
      for (const [at, result] of (await job.pool.run('survivors', asked)).entries())
        if (result && !shelf.isSuspect(ready[at]!.file, result.hash))
          found.push({ ...result, candidate: ready[at]! });
    } catch (error) {
      // A file that cannot be read now has no good copy.
      if (error instanceof Cancelled) throw error;
    }
  }
  if (candidates[0]?.archive) await job.members!.withFiles(candidates, ({ path }) => [path], compare);
  else if (candidates.length > 0) await compare(candidates, (path) => path);
  return found;
}

async function findFor(
  job: Job,
  shelf: Shelf,
  casualty: Casualty,
  ofSize: (size: number) => number[],
  sameHead: number[],
): Promise<Found> {
  const { good, state, path, now } = casualty;
  const isNamesake = (one: Candidate): number => Number(basename(one.path) === basename(path));
  const ranked = (files: number[]): Candidate[] =>
    files.map((file) => shelf.candidate(file)).sort((a, b) => isNamesake(b) - isNamesake(a));
  let earlier: Candidate | undefined;
  for (const candidate of good ? ranked(ofSize(good.size)) : []) {
    if ((await shelf.hashOf(candidate.file, good!.hash)) !== good!.hash) continue;
    earlier = candidate;
    break;
  }
  const byHash = earlier && { goodCopy: copyOf(earlier, good!.hash, reason('proof.hash')) };
  if (restsOnMemory(casualty)) return byHash ?? {};

  // It was written to since, so the remembered file may be another picture, or this one before an edit.
  const candidates = now && state.size > 0 ? ranked([...new Set([...ofSize(state.size), ...sameHead])]) : [];
  if (earlier && now && (await survivorsAmong(job, shelf, casualty, [earlier])).length > 0) return byHash!;
  const survivors = await survivorsAmong(job, shelf, casualty, candidates);
  const [first] = survivors;
  const isOnlyOne = survivors.every(({ hash }) => hash === first?.hash);
  if (first?.isProof && isOnlyOne)
    return {
      goodCopy: copyOf(
        first.candidate,
        first.hash,
        reason('proof.surviving-bytes', { percent: Math.floor(100 * first.share) }),
      ),
    };
  if (earlier) return { standIn: { path: earlier.path, difference: reason('stand-in.earlier') } };
  return first
    ? {
        standIn: {
          path: first.candidate.path,
          difference: reason(isOnlyOne ? 'stand-in.too-little' : 'stand-in.several'),
        },
      }
    : {};
}

export async function findGoodCopies(
  job: Job,
  shelf: Shelf,
  casualties: Casualty[],
): Promise<Map<Casualty, Found>> {
  const { table, files } = shelf;
  job.meter.begin('good-copies', { files: casualties.length });
  const sizes = new Set(casualties.flatMap(({ state, good }) => [state.size, good?.size]));
  const bySize = new Map<number, number[]>();
  for (const file of files) if (sizes.has(sizeOf(table, file))) append(bySize, sizeOf(table, file), file);

  const open = casualties.filter((one) => !restsOnMemory(one) && one.state.size >= SECTOR);
  const heads = await job.pool.run(
    'heads',
    open.map(({ path }) => path),
  );
  const byHead = new Map(heads.filter(Boolean).map((head) => [head, [] as number[]]));
  const smallest = open.reduce((least, { state }) => Math.min(least, state.size), Infinity);
  await shelf.readHeads(
    files.filter((file) => sizeOf(table, file) > smallest),
    (file, head) => byHead.get(head)?.push(file),
  );
  const sameHead = new Map(open.map((one, at) => [one, byHead.get(heads[at]!)]));

  const found = new Map<Casualty, Found>();
  for (const casualty of casualties) {
    await job.control.yieldOrCancel();
    found.set(
      casualty,
      await findFor(job, shelf, casualty, (size) => bySize.get(size) ?? [], sameHead.get(casualty) ?? []),
    );
    job.meter.advance(1);
  }
  return found;
}
