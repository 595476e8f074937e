import { expect, test } from 'vitest';
import { groupsOf } from '../../../../electron/engine/rules/grouping.ts';

/** Files named by letter, best first. A link is two letters and a level, or no level for separate shots. */
function grouped(letters: string, links: string[], guarded = '', options = {}) {
  const cluster = {
    kind: 'image',
    merits: ['best'],
    members: [...letters].map((path, rank) => ({
      file: { path, protected: path === guarded, modified: rank, size: rank },
      scores: [rank],
    })),
    links: links.map(([a, b, level]) => ({
      a: letters.indexOf(a),
      b: letters.indexOf(b),
      differences: [[], []],
      ...(level ? { level: Number(level) } : { relation: ['shot', 'shot'] }),
    })),
  };
  return groupsOf(cluster, { keep: [], strictness: 2, ...options }).map(
    ({ match, files }) => `${match} ${files.map(({ path }) => path).join('')}`,
  );
}

test('A~B and B~C never put A with C', () => {
  expect(grouped('ABC', ['AB2', 'BC2'])).toEqual(['similar AB']);
  expect(grouped('ABCD', ['AB2', 'BC2', 'CD0', 'AD3'])).toEqual(['similar AB', 'similar CD']);
});

test('a copy that looks like two shots goes with the closer one, and never joins them', () => {
  expect(grouped('ABc', ['AB', 'Ac2', 'Bc0'])).toEqual(['similar Bc', 'related AB']);
  expect(grouped('cAB', ['AB', 'Ac0', 'Bc2'])).toEqual(['similar cA']);
});

test('a protected copy does not outrank a better one', () => {
  expect(grouped('AB', ['AB0'], 'B')).toEqual(['similar AB']);
});

test('with quality first, a rule of date or place never puts a worse copy first, and one of size may', () => {
  expect(grouped('AB', ['AB0'], '', { keep: ['newest'] })).toEqual(['similar BA']);
  expect(grouped('AB', ['AB0'], '', { keep: ['newest'], qualityFirst: true })).toEqual(['similar AB']);
  expect(grouped('AB', ['AB0'], '', { keep: ['largest'], qualityFirst: true })).toEqual(['similar BA']);
});
