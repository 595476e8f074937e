/** What took decoding or parsing to learn of a file, kept under its path and stamp as hashes are. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import { toStored } from '../../base/paths.ts';
import { isMember, pathOf, type FileTable } from '../../files/file-table.ts';
import { CTIME, MTIME, SIZE, toMilliseconds } from '../../system/stat.ts';
import { connect, isDamage, isLocked, writeTransaction, type Database } from '../database.ts';
import { LIBRARY_FILE, type Library } from '../library.ts';
import { freePages } from '../prune.ts';
import { scanStates } from '../scans/scans.ts';
import { formerKeyFinder, stampBytes } from './moved-facts.ts';

/** `keys` is what an index needs of every file, and `body` what only a close comparison does. */
export type NewFact<Info> = { info: Info; keys?: Uint8Array; body?: Uint8Array } | { problem: Reason };

export type StoredFact<Info> = { info: Info; keys: Uint8Array | null } | { problem: Reason };

/** A fact that lies under a path which the file has left. */
export interface FormerFact<Info> {
  fact: StoredFact<Info>;
  /** If the file was renamed and had been hashed whole: the fact holds only if this is still its hash. */
  hash?: string;
  /** Saves it under the new path. */
  adopt(): void;
}

interface Facts<Info> {
  get(file: number): StoredFact<Info> | undefined;
  /** For a file that `get` knows nothing of. Not for facts that name other files, whose paths may have changed too. */
  former(file: number): FormerFact<Info> | undefined;
  /** Of a fact that has been flushed. */
  body(file: number): Uint8Array | undefined;
  put(file: number, fact: NewFact<Info>): void;
}

export interface FactsCache {
  /** `kind` ends in a version, which goes up whenever the facts would come out differently. */
  open<Info>(kind: string): Facts<Info>;
  flush(): void;
}

/** Gathers writes into short transactions, so that others can share the database. */
export interface WriteQueue {
  later(write: () => void): void;
  flush(): void;
}

export function openWriteQueue({ db }: Library): WriteQueue {
  const writes: (() => void)[] = [];
  const commit = db.transaction(() => writes.splice(0).forEach((write) => write()));
  return {
    later: (write) => void writes.push(write),
    flush: () => void (writes.length > 0 && commit.immediate()),
  };
}

/** Marks a problem as the file's own. Earlier releases stored a tool's failures too, so theirs are tried once more. */
const FILE_FAULT = 'file: ';

/** Without `useCache` it still writes, and `get` finds nothing but the facts of members, whose stamps stand for their content. */
export function openFactsCache(
  library: Library,
  table: FileTable,
  writes: WriteQueue,
  useCache: boolean,
): FactsCache {
  const select = library
    .sql<[string | null, string, Buffer | null]>(
      'SELECT problem, info, keys FROM facts WHERE kind = ? AND path = ? AND stamp = ?',
    )
    .raw();
  const selectBody = library
    .sql<Buffer | null>('SELECT body FROM facts WHERE kind = ? AND path = ? AND stamp = ?')
    .pluck();
  const insert = library.sql(
    'INSERT OR REPLACE INTO facts (kind, path, stamp, problem, info, keys, body) VALUES (?, ?, ?, ?, ?, ?, ?)',
  );
  const rekey = library.sql(
    'UPDATE OR REPLACE facts SET kind = ?, path = ?, stamp = ? WHERE kind = ? AND path = ? AND stamp = ?',
  );
  const findFormerKey = formerKeyFinder(library, table);

  function read<Info>(key: unknown[]): StoredFact<Info> | undefined {
    const row = select.get(key);
    if (!row) return undefined;
    const [problem, info, keys] = row;
    if (problem === null) return { info: JSON.parse(info) as Info, keys };
    return problem.startsWith(FILE_FAULT)
      ? { problem: problem.slice(FILE_FAULT.length) as Reason }
      : undefined;
  }

  function open<Info>(kind: string): Facts<Info> {
    const key = (file: number): unknown[] => [kind, toStored(pathOf(table, file)), stampBytes(table, file)];
    return {
      get: (file) => (useCache || isMember(table, file) ? read(key(file)) : undefined),
      former(file) {
        const old = useCache && !isMember(table, file) ? findFormerKey(kind, file) : undefined;
        const fact = old && read<Info>([kind, old.path, old.stamp]);
        if (!old || !fact) return undefined;
        const adopt = (): void => writes.later(() => rekey.run(key(file), kind, old.path, old.stamp));
        if (old.move === 'untouched') return { fact, adopt };
        // It may have been repaired.
        if ('problem' in fact) return undefined;
        const hashed = read<{ hash: string }>([FILE_HASH_KIND, old.path, old.stamp]);
        return { fact, adopt, hash: hashed && 'info' in hashed ? hashed.info.hash : undefined };
      },
      body: (file) => selectBody.get(key(file)) ?? undefined,
      put: (file, fact) =>
        writes.later(() => {
          if ('problem' in fact) insert.run(key(file), FILE_FAULT + fact.problem, null, null, null);
          else insert.run(key(file), null, JSON.stringify(fact.info), fact.keys ?? null, fact.body ?? null);
        }),
    };
  }

  return { open, flush: () => writes.flush() };
}

/** A file as a scan saw it, with its times in milliseconds, as reports have them. */
export interface ScannedFile {
  path: string;
  size: number;
  modified: number;
  changed: number;
}

export const FILE_HASH_KIND = 'file hash 1';

export interface RecalledFact {
  kind: string;
  /** `hash` is the BLAKE3 hash of the whole file, and `digest` that of its content without its tags. */
  info: { hash?: string; digest?: string } | null;
  body: Uint8Array | null;
}

const RECALL_WAIT_MS = 2000;

/** The facts of these kinds that were learnt of the file in that state. A cache that cannot be read has none. */
export function recallFacts(dataDir: string, file: ScannedFile, kinds: string[]): RecalledFact[] {
  const path = join(dataDir, LIBRARY_FILE);
  if (!existsSync(path)) return [];
  let db: Database | undefined;
  try {
    db = connect(path, RECALL_WAIT_MS, true);
    const select = db.prepare<unknown[], { stamp: Buffer; info: string; body: Buffer | null }>(
      'SELECT stamp, info, body FROM facts WHERE kind = ? AND path = ? AND problem IS NULL',
    );
    return kinds.flatMap((kind) => {
      const row = select.get(kind, toStored(file.path));
      if (!row) return [];
      const stamp = new BigInt64Array(Uint8Array.from(row.stamp).buffer);
      const isSame =
        Number(stamp[SIZE]) === file.size &&
        toMilliseconds(stamp[MTIME]!) === file.modified &&
        toMilliseconds(stamp[CTIME]!) === file.changed;
      return isSame ? { kind, info: JSON.parse(row.info) as RecalledFact['info'], body: row.body } : [];
    });
  } catch (error) {
    if (isDamage(error) || isLocked(error)) return [];
    throw error;
  } finally {
    db?.close();
  }
}

/** Headers, kept under the hash of the content that they came from. */
export interface MediaCache<Info> {
  get(hash: string): Info | undefined;
  add(hash: string, info: Info): void;
}

export function openMediaCache<Info>(library: Library, writes: Pick<WriteQueue, 'later'>): MediaCache<Info> {
  const select = library.sql<string>('SELECT info FROM media WHERE hash = ?').pluck();
  const insert = library.sql('INSERT OR REPLACE INTO media (hash, info) VALUES (?, ?)');
  return {
    get(hash) {
      const info = select.get(hash);
      return info === undefined ? undefined : (JSON.parse(info) as Info);
    },
    add: (hash, info) => writes.later(() => insert.run(hash, JSON.stringify(info))),
  };
}

/** The tables that only save time. A stored scan holds its own copy of what it shows. */
const CACHES = {
  hashes: ['folder', 'names', 'records'],
  media: ['hash', 'info'],
  facts: ['path', 'stamp', 'problem', 'info', 'keys', 'body'],
};

/** `octet_length` reads a value's header alone, so this does not page through the fingerprints. */
export function cachedBytes(library: Library): number {
  return Object.entries(CACHES).reduce((sum, [table, columns]) => {
    const lengths = columns.map((column) => `total(octet_length(${column}))`).join(' + ');
    return sum + (library.sql<number>(`SELECT ${lengths} FROM ${table}`).pluck().get() ?? 0);
  }, 0);
}

/** The tables are empty before this first yields. Their space then goes back to the disk in steps. */
export async function clearCache(library: Library): Promise<void> {
  const { db } = library;
  writeTransaction(library, () => {
    if (scanStates(library).some(({ state }) => state === 'running'))
      throw new UserError(reason('cache-in-use'));
    for (const table of Object.keys(CACHES)) db.exec(`DELETE FROM ${table}`);
  });
  for (const steps = freePages(library); db.open && !steps.next().done;) await setImmediate();
}
