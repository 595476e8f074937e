/** One pass over an archive and those inside it: every member under a safe path of its own. */
import { constants } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, sep } from 'node:path';
import { reason, type Reason } from '../../../../shared/reason.ts';
import type { Skip } from '../../../../shared/scan.ts';
import type { Control } from '../../base/control.ts';
import { Undecodable, UserError } from '../../base/errors.ts';
import { lineage, toNative } from '../../base/paths.ts';
import { CHANGED } from '../../system/stat.ts';
import { isArchiveName } from './archive-names.ts';
import { budgetFor, CUT_OFF, DAMAGED, readWhole, type Budget, type Bytes, type Entry } from './entry.ts';
import type { Spool } from './spool.ts';

export interface Member extends Pick<Entry, 'size' | 'modified' | 'chunks'> {
  path: string;
  /** Its name in the innermost archive, with '/'. */
  treePath: string;
}

export interface Pass {
  spool: Spool;
  control: Control;
  /** Only these paths. The pass ends after the last. */
  wanted?: Iterable<string>;
  /** Hears of each fault of an archive, and of each entry that is passed over. A drive's faults are thrown. */
  onProblem(problem: Skip): void;
}

/** Headers and small members are served from one read. */
const [LEAST_READ, MOST_READ] = [64 * 1024, 1024 * 1024];

const UNSUPPORTED: [signature: string, format: string][] = [
  ['7z\xbc\xaf', '7z'],
  ['Rar!\x1a', 'RAR'],
  ['\xfd7zXZ', 'XZ'],
  ['BZh91AY', 'bzip2'],
  ['\x28\xb5\x2f\xfd', 'Zstandard'],
];

async function openBytes(
  path: string,
  control: Control,
  isCounted: boolean,
): Promise<Bytes & { close(): Promise<void> }> {
  // Opening a pipe would wait for ever.
  const handle = await open(toNative(path), constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  const { size } = await handle.stat().catch(async (error: unknown) => {
    await handle.close();
    throw error;
  });
  let window = { start: 0, bytes: Buffer.alloc(0) };
  return {
    size,
    async read(position, length) {
      if (position >= size) throw new Undecodable(DAMAGED);
      let { start, bytes } = window;
      if (position < start || position >= start + bytes.length) {
        await control.yieldOrCancel();
        const buffer = Buffer.allocUnsafe(Math.min(Math.max(length, LEAST_READ), MOST_READ, size - position));
        const { bytesRead } = await handle.read(buffer, 0, buffer.length, position);
        if (bytesRead === 0) throw new UserError(CHANGED);
        if (isCounted) control.countRead(bytesRead);
        ({ start, bytes } = window = { start: position, bytes: buffer.subarray(0, bytesRead) });
      }
      return bytes.subarray(position - start, position - start + length);
    },
    close: () => handle.close(),
  };
}

function refusalByName(name: string): Reason | undefined {
  if (/\.(z\d\d|zip\.\d{3})$/i.test(name)) return reason('archive-split');
  if (/\.(zipx?|tar|tgz|tar\.gz)$/i.test(name)) return undefined;
  return reason('archive-unsupported', { format: /\.(tar\.|7z\.)?\w+$/i.exec(name)?.[0] ?? name });
}

/** The first bytes decide, since browsers unzip a download and keep its name. */
async function entriesOf(name: string, bytes: Bytes, spend: Budget): Promise<AsyncIterable<Entry>> {
  const head = (await readWhole(bytes, 0, Math.min(bytes.size, 512))).toString('latin1');
  const format = UNSUPPORTED.find(([signature]) => head.startsWith(signature))?.[1];
  const refusal = format ? reason('archive-unsupported', { format }) : refusalByName(name);
  if (refusal) throw new Undecodable(refusal);
  if (bytes.size < 4) throw new Undecodable(CUT_OFF);
  const isGzip = head.startsWith('\x1f\x8b');
  const isTar = isGzip || head.startsWith('ustar', 257);
  if (!isTar && (head.startsWith('PK') || /\.zipx?$/i.test(name)))
    return (await import('./zip.ts')).zipEntries(bytes, spend);
  return (await import('./tar.ts')).tarEntries(bytes, spend, isGzip);
}

/** With '/', or undefined for a name that would lead out of a folder. */
function safeName(name: string): string | undefined {
  const parts = name.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
  const isUnsafe = /^([\\/]|[a-z]:)/i.test(name) || name.includes('\0') || parts.includes('..');
  return isUnsafe || parts.length === 0 ? undefined : parts.join('/');
}

/** An archive can hold one name twice, with other content. Returns the function that numbers the later ones. */
function numberer(): (name: string) => string {
  const taken = new Map<string, number>();
  return (name) => {
    let free = name;
    while (taken.has(free)) {
      const number = taken.get(name)! + 1;
      taken.set(name, number);
      free = name.replace(/(\.[^./]*)?$/, (extension) => ` (${number})${extension}`);
    }
    taken.set(free, 1);
    return free;
  };
}

export async function* membersOf(archive: string, pass: Pass): AsyncGenerator<Member> {
  const { spool, control, onProblem } = pass;
  const left = pass.wanted && new Set(pass.wanted);
  const onTheWay = left && new Set([...left].flatMap((path) => [...lineage(path)].filter(isArchiveName)));
  const outer = await openBytes(archive, control, true);
  const spend = budgetFor(outer.size);
  const numbered = numberer();

  async function* inner(path: string, entry: Entry): AsyncGenerator<Member> {
    // A ZIP has checksums of its own.
    if (entry.inPlace && /\.zip$/i.test(path)) return yield* within(path, await entry.inPlace());
    const copy = await spool.write(path, entry.chunks());
    try {
      const bytes = await openBytes(copy, control, false);
      try {
        yield* within(path, bytes);
      } finally {
        await bytes.close();
      }
    } finally {
      spool.remove(copy);
    }
  }

  async function* reporting(path: string, members: AsyncIterable<Member>): AsyncGenerator<Member> {
    try {
      yield* members;
    } catch (error) {
      if (!(error instanceof Undecodable)) throw error;
      onProblem({ path, reason: error.reason });
    }
  }

  async function* within(holder: string, bytes: Bytes): AsyncGenerator<Member> {
    const prefix = holder === archive ? '' : `${holder.slice(archive.length + 1).replaceAll(sep, '/')}/`;
    for await (const entry of await entriesOf(basename(holder), bytes, spend)) {
      const safe = safeName(entry.name);
      const name = numbered(prefix + (safe ?? `_${entry.name.replace(/[\\/:\0]/g, '_')}`));
      const path = archive + sep + name.replaceAll('/', sep);
      const problem = safe ? entry.problem : reason('member-name-unsafe', { name: entry.name });
      const isArchive = isArchiveName(name);
      const refusal = isArchive && (prefix ? reason('archive-nested-too-deep') : refusalByName(name));
      if (problem || refusal) onProblem({ path, reason: problem ?? (refusal as Reason) });
      if (problem) continue;
      if (isArchive && !refusal) {
        if (onTheWay?.has(path) ?? true) yield* reporting(path, inner(path, entry));
      } else if (left?.delete(path) ?? true) {
        const { size, modified, chunks } = entry;
        yield {
          path,
          treePath: name.slice(prefix.length),
          size,
          modified: Math.floor(modified) || 0,
          chunks,
        };
      }
      if (left?.size === 0) return;
    }
  }

  try {
    yield* reporting(archive, within(archive, outer));
  } finally {
    await outer.close();
  }
}

/** Each of these members once, in the archive's order. The chunks of one that was not reached throw why. */
export async function* fetchMembers(
  archive: string,
  paths: Iterable<string>,
  { spool, control }: Pick<Pass, 'spool' | 'control'>,
): AsyncGenerator<Pick<Member, 'path' | 'chunks'>> {
  const left = new Set(paths);
  const problems = new Map<string, Reason>();
  let failure: unknown;
  try {
    const onProblem = ({ path, reason: why }: Skip): void => void problems.set(path, why);
    for await (const member of membersOf(archive, { spool, control, wanted: left, onProblem })) {
      left.delete(member.path);
      yield member;
    }
  } catch (error) {
    if (control.isCancelled()) throw error;
    failure = error;
  }
  for (const path of left) {
    const why = [...lineage(path)].map((above) => problems.get(above)).find(Boolean) ?? reason('not-found');
    const error = failure instanceof Error ? failure : new UserError(why);
    yield { path, chunks: () => ({ [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(error) }) }) };
  }
}
