/** The journal's record of keepers that took the place of a removed file. */
import { fromNative, toStored } from '../platform/native-path.ts';
import type { Journal } from './journal.ts';

export interface Move {
  /** The entry of the file whose place it is. */
  entry: number;
  cleanup: number;
  state: 'moving' | 'moved' | 'returning' | 'back' | 'lost';
  source: string;
  target: string;
}

export const IN_PLACE = "moves.state IN ('moved', 'returning')";

export function recordMove(journal: Journal, { entry, state, source, target }: Move): void {
  const write = journal.sql('INSERT OR REPLACE INTO moves VALUES (?, ?, ?, ?)');
  journal.db.transaction(() => write.run(entry, state, toStored(source), toStored(target))).immediate();
}

/** `where` is SQL of our own; values go in `parameters`. */
export function readMoves(journal: Journal, where: string, ...parameters: unknown[]): Move[] {
  return journal
    .sql<Move>(
      `SELECT entry, cleanup, moves.state, source, target
       FROM moves CROSS JOIN entries ON entries.id = entry WHERE ${where} ORDER BY entry`,
    )
    .all(...parameters)
    .map((row) => ({
      ...row,
      source: fromNative(row.source),
      target: fromNative(row.target),
    }));
}

/** This path, then each that moves link it with. They are places to look: the caller must check what lies there. */
export function placesOf(journal: Journal, path: string): string[] {
  const paths = new Set([path]);
  // The set grows as it is walked.
  for (const known of paths) {
    for (const { source, target } of readMoves(
      journal,
      'source = ? OR target = ?',
      toStored(known),
      toStored(known),
    ))
      paths.add(source).add(target);
  }
  return [...paths];
}
