/** Scores groups of files named `FAMILY-HOW`, where `FAMILY-original.*` is what the others were made from. */
import { mkdtempSync, readdirSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { timed, TWINSIFT } from './measure.ts';

const familyOf = (name: string) => (name.startsWith('other-') ? name : name.split('-')[0]);

/** So that no original comes first for its age. */
export function makeOriginalsNewest(root: string): void {
  for (const name of readdirSync(root)) {
    const time = new Date(name.includes('-original.') ? '2024-01-01' : '2020-01-01');
    utimesSync(join(root, name), time, time);
  }
}

/** The first file of each group that holds an original. */
export const leadersOf = (groups: string[][]): string[] =>
  groups.filter((group) => group.some((name) => name.includes('-original.'))).map((group) => group[0]);

export function scanSimilar(
  folder: string,
  root: string,
  dataDir = mkdtempSync(join(folder, 'data')),
  flags: string[] = [],
) {
  const run = timed(folder, [
    ...TWINSIFT,
    'scan',
    root,
    '--match',
    'similar',
    '--format',
    'json',
    '--data-dir',
    dataDir,
    ...flags,
  ]);
  const report = JSON.parse(run.output);
  const named = (groups): string[][] => groups.map(({ files }) => files.map(({ path }) => basename(path)));
  return {
    ...run,
    report,
    all: named(report.groups),
    copies: named(report.groups.filter(({ match }) => match !== 'related')),
  };
}

export function mixedGroups(groups: string[][]): string[][] {
  return groups.filter((group) => new Set(group.map(familyOf)).size > 1);
}

/** The copies that no group puts with their original. Levels are layered, so groups that share a file count as one. */
export function missed(groups: string[][], copies: string[]): string[] {
  const found = new Set(groups.flat().filter((name) => name.includes('-original.')));
  for (let level = 0; level < 3; level++) {
    for (const group of groups) {
      const reached = new Set(group.filter((name) => found.has(name)).map(familyOf));
      for (const name of group) if (reached.has(familyOf(name))) found.add(name);
    }
  }
  return copies.filter((name) => !found.has(name));
}

export const percentFound = (groups: string[][], copies: string[]) =>
  100 * (1 - missed(groups, copies).length / copies.length);
