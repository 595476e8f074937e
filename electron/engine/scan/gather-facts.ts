import { lstatSync } from 'node:fs';
import type { Stage } from '../../../shared/scan.ts';
import { Cancelled, reasonOf, Undecodable, UserError } from '../errors.ts';
import { toNative } from '../platform/native-path.ts';
import { openFacts, type NewFact, type StoredFact } from '../store/facts.ts';
import { drain } from '../threads/drain.ts';
import { pathOf } from '../walk/file-table.ts';
import { CHANGED, isUnchanged } from '../walk/stamp.ts';
import type { Layer } from './layer.ts';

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
  { job, table, library, writer, options }: Layer,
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
    await job.control.breathe();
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
      onProblem(path, reasonOf(error));
    }
    job.meter.advance(1, table.sizes[file]);
  }

  for (const [index, file] of files.entries()) {
    if (index % 2000 === 0) await job.control.breathe();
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
