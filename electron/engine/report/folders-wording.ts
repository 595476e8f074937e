import { countOf, formatBytes } from '../../../shared/format.ts';
import type { StoredPair } from '../folders/pair-store.ts';

export const NO_PAIRS = 'No folder repeats another';

export const ONE_PAIR_AT_A_TIME =
  'Pairs can share files, so their savings do not add up, and removing one folder can change what another pair says.';

export function pairTitle({ relation, notKnown, onlyInA }: StoredPair): string {
  if (notKnown) return `Not known whether all of ${onlyInA === 0 ? 'A is in B' : 'B is in A'}`;
  return { identical: 'A and B are identical', contained: 'All of A is in B', overlap: 'A and B overlap' }[
    relation
  ];
}

export function sharedText({ sharedFiles, sharedBytes, saving, outdated }: StoredPair): string {
  const since = outdated ? '; a clean-up has changed them since' : '';
  return `${countOf(sharedFiles, 'file')} of A (${formatBytes(sharedBytes)}) in B, ${formatBytes(saving)} to free${since}`;
}

export function sidesOf(pair: StoredPair): { name: string; path: string; facts: string }[] {
  const facts = (files: number, bytes: number, unknown: number): string =>
    (files > 0 ? `${countOf(files, 'file')} only here, ${formatBytes(bytes)}` : 'no file found only here') +
    (unknown > 0 ? `; ${countOf(unknown, 'file or folder', 'files and folders')} not examined` : '');
  return [
    { name: 'A', path: pair.a, facts: facts(pair.onlyInA, pair.onlyInABytes, pair.unknownInA) },
    { name: 'B', path: pair.b, facts: facts(pair.onlyInB, pair.onlyInBBytes, pair.unknownInB) },
  ];
}
