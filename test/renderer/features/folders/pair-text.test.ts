import { expect, test } from 'vitest';
import { verdictOf } from '../../../../renderer/features/folders/pair-text.ts';
import type { FolderPair } from '../../../../shared/folders.ts';

const pair: FolderPair = {
  id: 1,
  relation: 'contained',
  a: '/Old laptop/Pictures',
  b: '/Archive',
  sharedFiles: 2,
  sharedBytes: 20,
  onlyInA: 0,
  onlyInB: 1,
  onlyInABytes: 0,
  onlyInBBytes: 5,
  unknownInA: 0,
  unknownInB: 0,
  notKnown: false,
  outdated: false,
};

test('folders of one name are told apart by a folder above them', () => {
  expect(verdictOf(pair)).toBe('Everything in Pictures is also in Archive');
  expect(verdictOf({ ...pair, b: '/Archive/Pictures' })).toBe(
    'Everything in Old laptop › Pictures is also in Archive › Pictures',
  );
});

test('an overlap says which folder is mostly in which', () => {
  expect(verdictOf({ ...pair, relation: 'overlap' })).toBe('Most of Pictures is also in Archive');
});

test('a pair with unread files is not known, whatever its relation', () => {
  for (const relation of ['identical', 'contained', 'overlap'] as const) {
    expect(verdictOf({ ...pair, relation, notKnown: true, unknownInA: 2 })).toBe(
      'Not known: 2 files could not be read',
    );
  }
});
