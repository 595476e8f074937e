/** The journal's record of the sidecars that clean-ups wrote, with what each was before. */
import type { Metadata } from '../../../../shared/metadata.ts';
import { fromNative, toStored } from '../../base/paths.ts';
import type { ExtendedAttributes } from '../../system/attributes.ts';
import type { FileState } from '../../system/stat.ts';
import type { Journal } from './journal.ts';

export type Like = Pick<FileState, 'mode' | 'uid' | 'gid' | 'atime' | 'mtime'> & {
  attributes: ExtendedAttributes | null;
};

export interface SidecarRow {
  /** 0 until it is recorded. */
  id: number;
  cleanup: number;
  /** `edited`: it had changed when it was to be restored, and is the user's from then on. */
  state: 'writing' | 'written' | 'restoring' | 'restored' | 'edited';
  path: string;
  temporary: string;
  volume: string;
  facts: Metadata;
  hash: string;
  earlier: { bytes: Buffer; like: Like } | null;
}

const asJson = (like: Like): string =>
  JSON.stringify(like, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));

/** In one durable transaction. New rows get their ids. */
export function recordSidecars(journal: Journal, rows: SidecarRow[]): void {
  if (rows.length === 0) return;
  const update = journal.sql('UPDATE sidecars SET state = ? WHERE id = ?');
  const insert = journal.sql('INSERT INTO sidecars VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)');
  journal.db
    .transaction(() => {
      for (const row of rows) {
        const { id, cleanup, state, path, temporary, volume, facts, hash, earlier } = row;
        if (id > 0) update.run(state, id);
        else {
          const before = [earlier?.bytes ?? null, earlier && asJson(earlier.like)];
          const paths = [path, temporary, volume].map(toStored);
          row.id = Number(
            insert.run(cleanup, state, paths, JSON.stringify(facts), hash, before).lastInsertRowid,
          );
        }
      }
    })
    .immediate();
}

type Stored = Record<'path' | 'temporary' | 'volume', string | Buffer> &
  Pick<SidecarRow, 'id' | 'cleanup' | 'state' | 'hash'> & {
    facts: string;
    earlier: Buffer | null;
    earlier_state: string | null;
  };

/** Newest first. */
function readRows(journal: Journal, where: string, ...parameters: unknown[]): SidecarRow[] {
  const rows = journal
    .sql<Stored>(`SELECT * FROM sidecars WHERE ${where} ORDER BY id DESC`)
    .all(...parameters);
  return rows.map(({ earlier: bytes, earlier_state: stored, ...row }) => {
    const like = JSON.parse(stored ?? 'null') as Like | null;
    return {
      ...row,
      ...{ path: fromNative(row.path), temporary: fromNative(row.temporary), volume: fromNative(row.volume) },
      facts: JSON.parse(row.facts) as Metadata,
      earlier: bytes &&
        like && { bytes, like: { ...like, atime: BigInt(like.atime), mtime: BigInt(like.mtime) } },
    };
  });
}

const OPEN = "state NOT IN ('restored', 'edited')";
export const UNFINISHED_SIDECARS = `${OPEN} AND state != 'written'`;

export const unfinishedSidecars = (journal: Journal): SidecarRow[] => readRows(journal, UNFINISHED_SIDECARS);

/** Those whose facts no removed file depends on, of the clean-up that wrote them or a later one. */
export const needlessSidecars = (journal: Journal): SidecarRow[] =>
  readRows(
    journal,
    `${OPEN} AND state = 'written' AND NOT EXISTS (SELECT 1 FROM entries WHERE sidecar = sidecars.path
       AND entries.cleanup >= sidecars.cleanup AND entries.state NOT IN ('refused', 'undone'))`,
  );

export const sidecarsAt = (journal: Journal, path: string): SidecarRow[] =>
  readRows(journal, 'path = ?', toStored(path));
