/** A matcher takes files and yields those that match. What becomes of a match is up to the job that runs it. */
import { lstatSync } from 'node:fs';
import { formatDuration } from '../../../shared/format.ts';
import { kindByName, type Kind, type MediaInfo } from '../../../shared/media.ts';
import { codeOf, word } from '../../../shared/messages/word.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Stage } from '../../../shared/scan.ts';
import { drain } from '../base/control.ts';
import { Cancelled, reasonOf, Undecodable, UserError } from '../base/errors.ts';
import { toNative } from '../base/paths.ts';
import {
  folderOf,
  isMember,
  nameOf,
  pathOf,
  sizeOf,
  toBatch,
  type FileBatch,
  type FileTable,
} from '../files/file-table.ts';
import type { Ffmpeg } from '../formats/ffmpeg/ffmpeg.ts';
import type { Tag } from '../formats/tags.ts';
import type { Cluster, Link } from '../rules/grouping.ts';
import {
  FILE_HASH_KIND,
  type FactsCache,
  type FormerFact,
  type NewFact,
  type StoredFact,
} from '../store/cache/facts.ts';
import type { Job, OnDisk } from '../system/job.ts';
import { CHANGED, isUnchanged, STAMP, writeStamp } from '../system/stat.ts';

/** All that a matcher may use. A file is its index in `table`. */
export interface MatchContext extends Pick<Job, 'control' | 'pool' | 'meter' | 'skip' | 'members'> {
  table: FileTable;
  facts: FactsCache;
  /** Only matches of these files are wanted, so a matcher may leave out any pair of two others. */
  asked?: ReadonlySet<number>;
  /** Which of these the user's rules would keep, by its index. A group holds only files that were compared with that one. */
  keeperAmong?: (cluster: Pick<LookAlikes, 'members' | 'merits'>) => number;
}

export const isAsked = ({ asked }: MatchContext, ...files: number[]): boolean =>
  !asked || files.some((file) => asked.has(file));

/** Files that hold the same picture, sound or video, whatever their tags. */
export interface SameContent {
  digest: string;
  members: { file: number; media: MediaInfo; tags: Tag[] }[];
}

/** Files that look or sound alike, with how each pair of them differs. */
export interface LookAlikes extends Omit<Cluster, 'members'> {
  members: { file: number; media: MediaInfo; scores: number[] }[];
}

/** Files that stay loaded, to compare one file after another with. Each context's table has to begin with the same files. */
export interface MatchIndex<Found> {
  /** The matches of `file` among the index's files, less those `without`. */
  find(context: MatchContext, file: number, without: ReadonlySet<number>): AsyncIterable<Found>;
  close(): Promise<void>;
}

interface MatcherOf<Level, Found> {
  level: Level;
  kinds: Kind[];
  /** Without ffmpeg, such a matcher finds nothing. */
  needsFfmpeg?: true;
  /** `files` are those of `filesOfKinds`. */
  find(context: MatchContext, files: number[], ffmpeg: Ffmpeg | undefined): AsyncIterable<Found>;
  /** For a matcher whose files are too many to load for each question. They are loaded for the first. */
  index?(files: number[]): MatchIndex<Found>;
  /** Learns what `find` will ask of each file, while the members of an archive lie unpacked. */
  prepare?(context: MatchContext, files: number[], ffmpeg: Ffmpeg | undefined): Promise<unknown>;
}

export type Matcher = MatcherOf<'same-content', SameContent> | MatcherOf<'similar', LookAlikes>;

/** Those of the files that are of these kinds, by name, and not empty. By path, so that no result depends on the walk's order. */
export function filesOfKinds(table: FileTable, files: number[], kinds: Kind[]): number[] {
  const order = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  return files
    .filter((file) => sizeOf(table, file) > 0 && kinds.includes(kindByName(nameOf(table, file))))
    .sort(
      (a, b) => order(folderOf(table, a), folderOf(table, b)) || order(nameOf(table, a), nameOf(table, b)),
    );
}

export interface Gathering<Info> {
  /** The facts' name and version. */
  kind: string;
  /** Without it, no progress is shown. */
  stage?: Stage;
  /** How many files are worked on at once. */
  width: number;
  /** A `problem`, or `Undecodable`, is cached until the file changes. After another rejection the next run tries again. */
  learn: (file: number, path: string) => Promise<NewFact<Info>>;
  /** The skip to report for a file that has no facts. Without it, none is. */
  skipAs?: 'payload-not-compared' | 'streams-not-compared' | 'looks-not-compared' | 'sound-not-compared';
  onProblem?: (path: string, problem: Reason) => void;
  /** Whether cached facts have to be learnt again. */
  isStale?: ((info: Info, file: number) => boolean) | undefined;
}

export interface Known<Info> {
  file: number;
  info: Info;
  keys: Uint8Array | null;
}

export interface Gathered<Info> {
  known: Known<Info>[];
  body: (file: number) => Uint8Array | undefined;
}

/** Decoding libraries throw these as plain text, just as they do a file's faults. */
const MACHINE_FAULT =
  /out of memory|allocat|too many (?:open )?files|could not load|cannot find module|WebAssembly|input\/output error/i;

function isMachineFault(problem: Reason): boolean {
  const code = codeOf(problem);
  return code === 'decoder-out-of-memory' || (code === 'unexpected' && MACHINE_FAULT.test(word(problem)));
}

function asProblem(error: unknown): { problem: Reason } {
  if (error instanceof Undecodable) return { problem: error.reason };
  throw error;
}

function checkUnchanged(table: FileTable, file: number, path: string): void {
  if (!isUnchanged(table.stamps, file, lstatSync(toNative(path), { bigint: true })))
    throw new UserError(CHANGED);
}

/** The file as a worker is given it. `path` is the one that `learn` was handed. */
export function batchAt(table: FileTable, file: number, path: string): FileBatch {
  if (!isMember(table, file)) return toBatch(table, [file]);
  const stamps = new BigInt64Array(STAMP);
  writeStamp(stamps, 0, lstatSync(toNative(path), { bigint: true }));
  return { paths: path, stamps };
}

/** Runs up to `width` tasks at once, each when the files that it reads are on disk. */
export function withFiles<Task>(
  { table, members }: Pick<MatchContext, 'table' | 'members'>,
  tasks: Task[],
  { width, filesOf }: { width: number; filesOf: (task: Task) => number[] },
  run: (task: Task, onDisk: OnDisk) => Promise<void>,
): Promise<void> {
  function runAll(ready: Task[], onDisk: OnDisk): Promise<void> {
    let next = 0;
    return drain(width, () => (next < ready.length ? run(ready[next++]!, onDisk) : undefined));
  }
  return members
    ? members.withFiles(tasks, (task) => filesOf(task).map((file) => pathOf(table, file)), runAll)
    : runAll(tasks, (path) => path);
}

/** A look-alike is hashed whole in any case. Doing so first keeps an edited one from being matched by its old fingerprint. */
async function currentHash(
  { table, facts, pool }: MatchContext,
  file: number,
  path: string,
): Promise<string> {
  const cache = facts.open<{ hash: string }>(FILE_HASH_KIND);
  const cached = cache.get(file);
  if (cached && 'info' in cached) return cached.info.hash;
  const hash = await pool.run('whole-hash', { path, size: sizeOf(table, file) });
  checkUnchanged(table, file, path);
  cache.put(file, { info: { hash } });
  return hash;
}

/** The facts of these files, in their order: from the cache, or else learnt and saved. */
export async function gatherFacts<Info>(
  context: MatchContext,
  files: number[],
  { kind, stage, width, learn, skipAs, onProblem, isStale }: Gathering<Info>,
): Promise<Gathered<Info>> {
  const { table, facts, control, meter, skip } = context;
  const cache = facts.open<Info>(kind);
  const known = new Array<Known<Info> | undefined>(files.length);
  const unknown: number[] = [];
  /** Facts of renamed files, which wait for their hashes. */
  const unproven = new Map<number, FormerFact<Info>>();

  function take(index: number, fact: NewFact<Info> | StoredFact<Info>): void {
    const file = files[index]!;
    if (!('problem' in fact)) known[index] = { file, info: fact.info, keys: fact.keys ?? null };
    else if (skipAs) skip(pathOf(table, file), reason(skipAs, { reason: fact.problem }));
    else onProblem?.(pathOf(table, file), fact.problem);
  }

  async function learnOne(index: number, onDisk: OnDisk): Promise<void> {
    await control.yieldOrCancel();
    const file = files[index]!;
    const path = pathOf(table, file);
    try {
      const former = unproven.get(index);
      if (former && former.hash === (await currentHash(context, file, path))) {
        former.adopt();
        take(index, former.fact);
      } else {
        const fact = await learn(file, onDisk(path)).catch(asProblem);
        if (context.members && isMember(table, file)) context.members.checkUnchanged(path);
        else checkUnchanged(table, file, path);
        if (!('problem' in fact && isMachineFault(fact.problem))) cache.put(file, fact);
        take(index, fact);
      }
    } catch (error) {
      if (control.isCancelled()) throw new Cancelled();
      take(index, { problem: reasonOf(error) });
    }
    if (stage) meter.advance(1, table.sizes[file]);
  }

  for (const [index, file] of files.entries()) {
    if (index % 2000 === 0) await control.yieldOrCancel();
    const own = cache.get(file);
    const former = own ? undefined : cache.former(file);
    const fact = own ?? former?.fact;
    if (!fact || ('info' in fact && isStale?.(fact.info, file))) unknown.push(index);
    else if (former?.hash) {
      unproven.set(index, former);
      unknown.push(index);
    } else {
      former?.adopt();
      take(index, fact);
    }
  }
  if (stage) meter.begin(stage, { files: unknown.length });
  await withFiles(context, unknown, { width, filesOf: (index) => [files[index]!] }, learnOne);
  // Bodies are read back from the database, so that they need not all be in memory.
  facts.flush();
  return { known: known.filter((fact) => fact !== undefined), body: cache.body };
}

/** Steps of about `share`, counted down from the best, so that a few pixels or bits decide nothing. */
export function stepsBelowBest(values: number[], share: number): number[] {
  const best = values.reduce((most, value) => Math.max(most, value));
  return values.map((value) => Math.floor(Math.log(best / value) / share));
}

/** `seconds` is negative for the shorter recording. */
export const lengthDifference = (seconds: number): Reason =>
  reason(seconds > 0 ? 'longer-by' : 'shorter-by', { duration: formatDuration(Math.abs(seconds)) });

/** What a recording is to its excerpt from `start` to `end`, in seconds, and the excerpt to it. */
export function excerptRelation(start: number, end: number): [Reason, Reason] {
  const span = { start: formatDuration(start), end: formatDuration(end) };
  return [reason('holds-excerpt', span), reason('excerpt', span)];
}

/** Splits pairs into the sets that hang together. In each, `a` and `b` become indexes into its `nodes`. */
export function connected<Pair extends { a: number; b: number }>(
  pairs: Pair[],
): { nodes: number[]; pairs: Pair[] }[] {
  const parents = new Map<number, number>();
  function rootOf(node: number): number {
    let root = node;
    for (let parent; (parent = parents.get(root)) !== undefined;) root = parent;
    if (root !== node) parents.set(node, root);
    return root;
  }
  for (const { a, b } of pairs) if (rootOf(a) !== rootOf(b)) parents.set(rootOf(b), rootOf(a));
  const sets = new Map<number, { places: Map<number, number>; pairs: Pair[] }>();
  for (const pair of pairs) {
    const set = sets.get(rootOf(pair.a)) ?? { places: new Map<number, number>(), pairs: [] };
    sets.set(rootOf(pair.a), set);
    const placeOf = (node: number): number =>
      set.places.get(node) ?? set.places.set(node, set.places.size).size - 1;
    set.pairs.push({ ...pair, a: placeOf(pair.a), b: placeOf(pair.b) });
  }
  return Array.from(sets.values(), ({ places, pairs: inSet }) => ({
    nodes: [...places.keys()],
    pairs: inSet,
  }));
}

/** How one kind of media ranks its files and describes its pairs. */
interface Judge<Facts, Pair> extends Pick<Cluster, 'kind' | 'merits'> {
  score(facts: Facts[], pairs: Pair[]): number[][];
  toLink(facts: Facts[], pair: Pair): Link;
}

/** Joins pairs into clusters, which can be grouped again at any strictness. A pair's `a` and `b` are indexes into `known`. */
export function clustersOf<Facts extends { media: MediaInfo }, Pair extends { a: number; b: number }>(
  known: Known<Facts>[],
  allPairs: Pair[],
  judge: Judge<Facts, Pair>,
): LookAlikes[] {
  return connected(allPairs).map(({ nodes, pairs }) => {
    const facts = nodes.map((node) => known[node]!.info);
    const scores = judge.score(facts, pairs);
    return {
      kind: judge.kind,
      merits: judge.merits,
      members: nodes.map((node, index) => ({
        file: known[node]!.file,
        media: facts[index]!.media,
        scores: scores[index]!,
      })),
      links: pairs.map((pair) => judge.toLink(facts, pair)),
    };
  });
}
