import { lstatSync, readdirSync } from 'node:fs';
import { kindByName, type Kind, type MediaInfo } from '../../../shared/media.ts';
import type { ScanOptions, Stage } from '../../../shared/scan.ts';
import { drain } from '../base/control.ts';
import { Cancelled, sentenceOf, Undecodable, UserError } from '../base/errors.ts';
import { childPath, fromNative, toNative } from '../base/paths.ts';
import { companionsAmong, type Companion } from '../files/companions.ts';
import { allFiles, folderOf, nameOf, pathOf, sizeOf, stampOf, type FileTable } from '../files/file-table.ts';
import type { Alias } from '../files/identity/aliases.ts';
import type { Identity } from '../files/identity/same-file.ts';
import { isTrashed } from '../files/passed-over.ts';
import type { NewFile } from '../rules/grouping.ts';
import type { Ties } from '../rules/losses.ts';
import { openFacts, type NewFact, type StoredFact } from '../store/cache/facts.ts';
import type { Library } from '../store/library.ts';
import type { ScanWriter } from '../store/scans/writer.ts';
import { CHANGED, CTIME, INODE, isUnchanged, MTIME, toMilliseconds } from '../system/stat.ts';
import type { Hashing } from './exact/schedule.ts';

/** What each level of match works with. A group's keeper stands for it at the next level. */
export interface ScanContext extends Hashing {
  library: Library;
  writer: ScanWriter;
  options: ScanOptions;
  /** 1 for a file that another stands for, or that is a second path to one. */
  covered: Uint8Array;
  identity: Identity;
  /** Second paths to files. Complete before the first group is made. */
  aliases: Alias[];
  /** A file as a member of a group, marked for removal. */
  toFile: (file: number, media: MediaInfo, reason: string) => NewFile;
}

export function fileMaker(
  table: FileTable,
  isProtected: (file: number) => boolean,
  tiesOf?: (file: number) => Ties | undefined,
): ScanContext['toFile'] {
  const companionsOf = companionFinder(table);
  return (file, media, reason) => {
    const mtime = stampOf(table, file, MTIME);
    const folder = folderOf(table, file);
    const name = nameOf(table, file);
    const [companions, ties] = [companionsOf(file), tiesOf?.(file)];
    return {
      path: childPath(folder, name),
      folder,
      name,
      size: sizeOf(table, file),
      modified: toMilliseconds(mtime),
      inode: stampOf(table, file, INODE),
      mtime,
      ctime: stampOf(table, file, CTIME),
      links: table.links[file]!,
      protected: isProtected(file),
      keep: false,
      reason,
      companions,
      ties: companions && isTrashed(folder, companions) ? { ...ties, trashed: true } : ties,
      media,
    };
  };
}

/** The files of these kinds, by name, that still stand for themselves. By path, so that no result depends on the walk's order. */
export function ungroupedFiles({ table, covered }: ScanContext, ...kinds: Kind[]): number[] {
  const files = allFiles(table).filter(
    (file) => !covered[file] && sizeOf(table, file) > 0 && kinds.includes(kindByName(nameOf(table, file))),
  );
  const order = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  return files.sort(
    (a, b) =>
      order(table.folders[table.folderOf[a]!]!, table.folders[table.folderOf[b]!]!) ||
      order(nameOf(table, a), nameOf(table, b)),
  );
}

/** A file's companions: none for a sidecar, and undefined for a file that belongs with no other. */
export function companionFinder(table: FileTable): (file: number) => Companion[] | undefined {
  const known = new Map<string, Map<string, Companion[]>>();
  return (file) => {
    const folder = folderOf(table, file);
    const names = table.hinted.get(folder);
    if (names === undefined) return undefined;
    let companions = known.get(folder);
    if (!companions) {
      companions = companionsAmong(names === null ? namesIn(folder) : names.split('/'));
      for (const { name } of [...companions.values()].flat())
        if (!companions.has(name)) companions.set(name, []);
      known.set(folder, companions);
    }
    return companions.get(nameOf(table, file));
  };
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(toNative(folder), 'buffer').map(fromNative);
  } catch {
    // A plan looks again, and refuses what it cannot see.
    return [];
  }
}

export interface Gathering<Info> {
  /** The facts' name and version. */
  kind: string;
  stage: Stage;
  /** How many files are worked on at once. */
  width: number;
  /** A `problem`, or `Undecodable`, is remembered until the file changes. After another rejection the next scan tries again. */
  learn: (file: number, path: string) => Promise<NewFact<Info>>;
  onProblem: (path: string, reason: string) => void;
  /** Whether cached facts have to be learnt again. */
  isStale?: (info: Info) => boolean;
}

export interface Known<Info> {
  file: number;
  info: Info;
  keys: Uint8Array | null;
}

/** Starts each stored problem. Earlier releases stored a tool's failures too, so theirs are tried once more. */
const FILES_FAULT = 'file: ';
/** Decoders and parsers throw these as plain text, just as they do a file's faults. */
const MACHINES_FAULT =
  /out of memory|allocat|too many (?:open )?files|could not load|cannot find module|WebAssembly|input\/output error/i;

function asProblem(error: unknown): { problem: string } {
  if (error instanceof Undecodable) return { problem: error.message };
  throw error;
}

/** The facts of these files, in their order: from the cache, or else learnt and saved. */
export async function gatherFacts<Info>(
  { job, table, library, writer, options }: ScanContext,
  files: number[],
  { kind, stage, width, learn, onProblem, isStale }: Gathering<Info>,
): Promise<{ known: Known<Info>[]; body: (file: number) => Uint8Array | undefined }> {
  const facts = openFacts<Info>(library, table, kind);
  const known = new Array<Known<Info> | undefined>(files.length);
  const unknown: number[] = [];
  function take(index: number, fact: { info: Info; keys?: Uint8Array | null } | { problem: string }): void {
    const file = files[index]!;
    if ('problem' in fact) onProblem(pathOf(table, file), fact.problem);
    else known[index] = { file, info: fact.info, keys: fact.keys ?? null };
  }

  function cached(file: number): StoredFact<Info> | undefined {
    const fact = options.useCache ? facts.get(file) : undefined;
    if (!fact) return undefined;
    if ('info' in fact) return isStale?.(fact.info) ? undefined : fact;
    return fact.problem.startsWith(FILES_FAULT)
      ? { problem: fact.problem.slice(FILES_FAULT.length) }
      : undefined;
  }

  async function learnOne(index: number): Promise<void> {
    await job.control.yieldOrCancel();
    const file = files[index]!;
    const path = pathOf(table, file);
    try {
      const fact = await learn(file, path).catch(asProblem);
      if (!isUnchanged(table.stamps, file, lstatSync(toNative(path), { bigint: true })))
        throw new UserError(CHANGED);
      if ('problem' in fact && MACHINES_FAULT.test(fact.problem)) throw new UserError(fact.problem);
      writer.later(() => facts.put(file, 'problem' in fact ? { problem: FILES_FAULT + fact.problem } : fact));
      take(index, fact);
    } catch (error) {
      if (job.control.isCancelled()) throw new Cancelled();
      onProblem(path, sentenceOf(error));
    }
    job.meter.advance(1, table.sizes[file]);
  }

  for (const [index, file] of files.entries()) {
    if (index % 2000 === 0) await job.control.yieldOrCancel();
    const fact = cached(file);
    if (fact) take(index, fact);
    else unknown.push(index);
  }
  job.meter.begin(stage, { files: unknown.length });
  let next = 0;
  await drain(width, () => (next < unknown.length ? learnOne(unknown[next++]!) : undefined));
  // Bodies are read back from the database, so that they need not all be in memory.
  writer.save('running');
  return { known: known.filter((fact) => fact !== undefined), body: facts.body };
}
