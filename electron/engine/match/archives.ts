/** Opens archives for a job: one pass hashes every member and learns what the matchers will ask of it. */
import { lstatSync } from 'node:fs';
import { sep } from 'node:path';
import { kindByName } from '../../../shared/media.ts';
import type { Reason } from '../../../shared/reason.ts';
import { MATCH_LEVELS, type MatchLevel, type Skip } from '../../../shared/scan.ts';
import { Cancelled, reasonOf, Undecodable } from '../base/errors.ts';
import { isWithin, toNative } from '../base/paths.ts';
import { allFiles, sizeOf, type FileTable } from '../files/file-table.ts';
import { DAMAGED_THROUGHOUT } from '../files/sources/entry.ts';
import { memberTable, type ListedMember } from '../files/sources/member-table.ts';
import { membersOf, type Member } from '../files/sources/members.ts';
import { openSpool, SpoolFailure, type Spool } from '../files/sources/spool.ts';
import { BATCH, checkArchive, openUnpacker, type Unpacker } from '../files/sources/unpacker.ts';
import { chosenFfmpeg } from '../formats/ffmpeg/chosen.ts';
import { openListingCache } from '../store/cache/archives.ts';
import { FILE_HASH_KIND, openFactsCache, type WriteQueue } from '../store/cache/facts.ts';
import type { Library } from '../store/library.ts';
import { createDigester } from '../system/digest.ts';
import { createMeter, type Job } from '../system/job.ts';
import { SIZE, STAMP, writeStamp } from '../system/stat.ts';
import { filesOfKinds, type MatchContext } from './matcher.ts';

export interface OpenArchives {
  /** Every regular member. An inner archive that was opened is not itself a file. */
  table: FileTable;
  /** BLAKE3, by file. Undefined for one that could not be read, which is then among the problems, or its archive is. */
  hashes: (string | undefined)[];
  /** The outermost archive. */
  archiveOf: (file: number) => string;
  /** Its name in the innermost archive, with '/'. */
  treePathOf(file: number): string;
  /** The entry's own time. */
  modifiedOf(file: number): number;
  /** Of an archive as a whole, of one inside it, or of one entry, which need not be in the table. */
  problems: Skip[];
  /** Each file once, in one pass for each archive. `chunks` is good until the next file, and throws unless it is whole and unchanged. */
  read(files: number[]): AsyncIterable<{ file: number; chunks: AsyncIterable<Buffer> }>;
  /** A table of just these, with the same stamps. */
  tableOf(files: number[]): FileTable;
  close: () => Promise<void>;
}

export interface ArchiveOptions {
  match: MatchLevel;
  useCache?: boolean;
  /**
   * Called for each batch of members while they lie unpacked, with a table of that batch alone, so that their facts
   * come from the cache later. It is not called for an archive that has been through it before.
   */
  prepare?: (context: MatchContext, files: number[]) => Promise<void>;
  /** Tells one caller's `prepare` from another's. */
  prepareAs?: string;
}

interface Reading {
  library: Library;
  job: Job;
  writes: WriteQueue;
}

interface Opening extends Reading {
  options: ArchiveOptions;
  spool: Spool;
  unpacker: Unpacker;
}

interface Contents {
  members: ListedMember[];
  problems: Skip[];
  /** No fault was the drive's, so another pass would give the same. */
  isLasting: boolean;
}

/** Of a file that is no picture, film or sound, only a sidecar or an index has facts. */
const LARGEST_SIDECAR = 64 * 1024 ** 2;

async function learnFacts({ library, job, writes, options }: Opening, batch: ListedMember[]): Promise<void> {
  if (batch.length === 0) return;
  const table = memberTable(batch);
  const files = allFiles(table);
  const facts = openFactsCache(library, table, writes, true);
  // Progress is that of the pass, and a file's faults are told when its facts are asked for.
  const context = { ...job, table, facts, meter: createMeter(job.control), skip() {} };
  const readBefore = job.control.bytesRead();
  if (options.match !== 'identical') {
    const hashes = facts.open(FILE_HASH_KIND);
    for (const file of files)
      if (sizeOf(table, file) > 0) hashes.put(file, { info: { hash: batch[file]!.hash } });
    const ffmpeg = chosenFfmpeg(library.dataDir);
    for (const matcher of (await import('./matchers.ts')).MATCHERS) {
      const own = filesOfKinds(table, files, matcher.kinds);
      if (own.length > 0 && (matcher.level !== 'similar' || options.match === 'similar'))
        await matcher.prepare?.(context, own, ffmpeg);
    }
  }
  await options.prepare?.(context, files);
  facts.flush();
  // The copies' bytes were counted when they came out of the archive.
  job.control.countRead(readBefore - job.control.bytesRead());
}

async function readThrough(opening: Opening, archive: ListedMember['archive']): Promise<Contents> {
  const { job, options, spool, unpacker } = opening;
  const contents: Contents = { members: [], problems: [], isLasting: true };
  const digester = createDigester('blake3');
  const batch: ListedMember[] = [];
  let batchBytes = 0;

  const needsCopy = ({ path, size }: Member): boolean =>
    kindByName(path) === 'other'
      ? options.prepare !== undefined && size <= LARGEST_SIDECAR
      : options.prepare !== undefined || options.match !== 'identical';

  function note(path: string, error: unknown): Reason {
    if (error instanceof Cancelled || error instanceof SpoolFailure) throw error;
    contents.isLasting &&= error instanceof Undecodable;
    contents.problems.push({ path, reason: reasonOf(error) });
    return reasonOf(error);
  }

  async function* hashed(member: Member): AsyncGenerator<Buffer> {
    digester.reset();
    for await (const chunk of member.chunks()) {
      digester.update(chunk);
      yield chunk;
    }
  }

  async function take(member: Member): Promise<void> {
    const { path, treePath, size, modified } = member;
    const listed: ListedMember = { path, treePath, size, modified, hash: undefined, archive };
    let copy: string | undefined;
    try {
      if (needsCopy(member)) copy = await spool.write(path, hashed(member));
      else for await (const chunk of hashed(member)) void chunk;
      listed.hash = digester.hex();
    } catch (error) {
      listed.problem = note(path, error);
    }
    contents.members.push(listed);
    unpacker.add(listed, copy);
    job.meter.advance(1);
    if (!copy) return;
    batch.push(listed);
    batchBytes += size;
  }

  const onProblem = (problem: Skip): void => void contents.problems.push(problem);
  const members = membersOf(archive.path, { spool, control: job.control, onProblem });
  try {
    for (;;) {
      const next = await members.next().catch((error: unknown) => void note(archive.path, error));
      if (!next || next.done) break;
      if (batch.length >= BATCH.files || (batch.length > 0 && batchBytes + next.value.size > BATCH.bytes)) {
        await learnFacts(opening, batch.splice(0));
        batchBytes = 0;
        unpacker.dropCopies();
      }
      await take(next.value);
    }
  } finally {
    await members.return(undefined);
  }
  await learnFacts(opening, batch);
  unpacker.trimCopies();

  const doubts = contents.problems.filter(({ reason }) => reason === DAMAGED_THROUGHOUT);
  try {
    checkArchive(archive);
  } catch (error) {
    doubts.push({ path: archive.path, reason: note(archive.path, error) });
  }
  for (const { path, reason } of doubts)
    for (const member of contents.members)
      if (isWithin(member.path, path)) Object.assign(member, { hash: undefined, problem: reason });
  return contents;
}

/** A member as it is cached: its path below the archive, and where its `treePath` starts in that. */
type Row = [
  name: string,
  treeStart: number,
  size: number,
  modified: number,
  hash: string | null,
  problem?: Reason | null,
];

interface Stored {
  /** The match levels and callers whose facts have been learnt. */
  prepared: string[];
  rows: Row[];
  problems: Skip[];
}

async function contentsOf(
  opening: Opening,
  archive: ListedMember['archive'],
): Promise<Omit<Contents, 'isLasting'>> {
  const { library, writes, job, options, unpacker } = opening;
  const cache = openListingCache<Stored>(library, writes, archive);
  const stored = options.useCache === false ? undefined : cache.get();
  const needed: string[] = MATCH_LEVELS.slice(0, MATCH_LEVELS.indexOf(options.match) + 1);
  if (options.prepare) needed.push(options.prepareAs ?? 'caller');
  if (stored && needed.every((one) => stored.prepared.includes(one))) {
    const members = stored.rows.map(([name, treeStart, size, modified, hash, problem]) => ({
      path: archive.path + sep + name,
      treePath: name.slice(treeStart).replaceAll(sep, '/'),
      size,
      modified,
      hash: hash ?? undefined,
      problem: problem ?? undefined,
      archive,
    }));
    for (const member of members) unpacker.add(member);
    job.meter.advance(members.length, Number(archive.stamp[SIZE]));
    return { members, problems: stored.problems };
  }
  const { members, problems, isLasting } = await readThrough(opening, archive);
  const rows = members.map(({ path, treePath, size, modified, hash, problem }): Row => {
    const name = path.slice(archive.path.length + 1);
    return [name, name.length - treePath.length, size, modified, hash ?? null, problem];
  });
  if (isLasting)
    cache.put({ prepared: [...new Set([...(stored?.prepared ?? []), ...needed])], rows, problems });
  return { members, problems };
}

/** Until `close`, `job.members` lends the members as files. A job has one set of archives open at a time. */
export async function openArchives(
  reading: Reading,
  paths: string[],
  options: ArchiveOptions,
): Promise<OpenArchives> {
  const { library, job, writes } = reading;
  const spool = openSpool(library.dataDir);
  const unpacker = openUnpacker(spool, job.control);
  const opening = { library, job, writes, options, spool, unpacker };
  const found: Omit<Contents, 'isLasting'>[] = [];
  const archives: ListedMember['archive'][] = [];
  for (const path of new Set(paths)) {
    try {
      const stamp = new BigInt64Array(STAMP);
      writeStamp(stamp, 0, lstatSync(toNative(path), { bigint: true }));
      archives.push({ path, stamp });
    } catch (error) {
      found.push({ members: [], problems: [{ path, reason: reasonOf(error) }] });
    }
  }

  function close(): Promise<void> {
    delete job.members;
    spool.close();
    return Promise.resolve();
  }

  job.members = unpacker;
  try {
    const bytes = archives.reduce((sum, { stamp }) => sum + Number(stamp[SIZE]), 0);
    if (archives.length > 0) job.meter.begin('archives', { files: null, bytes });
    for (const archive of archives) found.push(await contentsOf(opening, archive));
    writes.flush();
  } catch (error) {
    await close();
    throw error;
  }

  const members = found.flatMap((one) => one.members);
  return {
    table: memberTable(members),
    hashes: members.map(({ hash }) => hash),
    archiveOf: (file) => members[file]!.archive.path,
    treePathOf: (file) => members[file]!.treePath,
    modifiedOf: (file) => members[file]!.modified,
    problems: found.flatMap(({ problems }) => problems),
    async *read(files) {
      const byPath = new Map(files.map((file) => [members[file]!.path, file]));
      for await (const { path, chunks } of unpacker.read(byPath.keys()))
        yield { file: byPath.get(path)!, chunks };
    },
    tableOf: (files) => memberTable(files.map((file) => members[file]!)),
    close,
  };
}
