/** Finds the facts that were cached of a file before it was moved. */
import { extname } from 'node:path';
import { fromNative, toStored } from '../../base/paths.ts';
import { pathOf, type FileTable } from '../../files/file-table.ts';
import { STAMP } from '../../system/stat.ts';
import type { Library } from '../library.ts';
import { LASTING_BYTES, openMoveJudge, STAMP_INODE, type Move } from './moves.ts';

/**
 * The kinds that follow a renamed file, which take decoding to learn. Tags, metadata, payloads and the file's hash do
 * not: a tagger may have changed them as it renamed, and marks and removals rest on them.
 */
const FINGERPRINT = /^(picture|spectrum|video|video close look|sound|sound fidelity|\w+ sources) \d+$/;

/** The key of a row, as it is stored. */
export interface FormerKey {
  path: string | Buffer;
  stamp: Buffer;
}

export const stampBytes = ({ stamps }: FileTable, file: number): Buffer =>
  Buffer.from(stamps.buffer, stamps.byteOffset + 8 * STAMP * file, 8 * STAMP);

const ctimeOf = ({ stamp }: FormerKey): bigint => stamp.readBigInt64LE(LASTING_BYTES);
const endingOf = (path: string): string => extname(path).toLowerCase();

/** Returns a function that tells under which key a file's fact of this kind lies, if the file may take it. */
export function formerKeyFinder(
  library: Library,
  table: FileTable,
): (kind: string, file: number) => (FormerKey & { move: Move }) | undefined {
  const judge = openMoveJudge(table);
  const ofInode = library.sql<FormerKey & { kind: string }>(
    `SELECT kind, path, stamp FROM facts WHERE ${STAMP_INODE} = ?`,
  );
  const first = library.sql('SELECT 1 FROM facts WHERE kind = ? LIMIT 1');
  const hasAny = new Map<string, boolean>();

  return (kind, file) => {
    if (!hasAny.has(kind)) hasAny.set(kind, first.get(kind) !== undefined);
    if (!hasAny.get(kind)) return undefined;
    const lasting = stampBytes(table, file).subarray(0, LASTING_BYTES);
    const [latest] = ofInode
      .all(lasting.subarray(0, 8))
      .filter((row) => row.kind === kind && lasting.equals(row.stamp.subarray(0, LASTING_BYTES)))
      .sort((a, b) => Number(ctimeOf(b) - ctimeOf(a)));
    if (!latest) return undefined;
    const path = fromNative(latest.path);
    // The ending can decide how a file is read.
    if (endingOf(path) !== endingOf(pathOf(table, file))) return undefined;
    const move = judge.moveOf(file, { path, ctime: ctimeOf(latest) });
    return move === 'untouched' || (move && FINGERPRINT.test(kind)) ? { ...latest, move } : undefined;
  };
}

/** For a file that is known to have been edited since it had this stamp. */
export function dropFacts(library: Library, path: string, stamp: Buffer): void {
  library
    .sql(`DELETE FROM facts WHERE ${STAMP_INODE} = ? AND path = ? AND stamp = ?`)
    .run(stamp.subarray(0, 8), toStored(path), stamp);
}
