import { expect, test } from 'vitest';
import {
  addFolders,
  draftOf,
  followSettings,
  optionsOf,
  toggleProtected,
  useDraft,
} from '../../../renderer/state/draft.ts';
import { sizeProblem } from '../../../renderer/ui/file-choice.ts';
import type { Kind } from '../../../shared/media.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../../shared/scan.ts';
import { DEFAULT_SETTINGS } from '../../../shared/settings.ts';

test('a folder added again is listed once and stays protected', () => {
  addFolders(['/a', '/b', '/a']);
  toggleProtected('/b');
  addFolders(['/b']);
  expect(optionsOf(useDraft.getState())).toMatchObject({ roots: ['/a', '/b'], protect: ['/b'] });
});

test('the options of an earlier scan come back as they were', () => {
  const options = {
    ...DEFAULT_SCAN_OPTIONS,
    roots: ['/a'],
    protect: ['/a'],
    folders: true,
    minSize: 1025,
    maxSize: 2e9,
    exclude: ['*.gif', 'a b'],
  };
  expect(optionsOf(draftOf(options))).toEqual(options);
});

test('sizes that are unreadable or the wrong way round are refused', () => {
  const empty = draftOf(DEFAULT_SCAN_OPTIONS);
  expect(sizeProblem(empty)).toBeNull();
  expect(sizeProblem({ ...empty, maxSize: 'lots' })).toMatch(/unit/);
  expect(sizeProblem({ ...empty, minSize: '2 MB', maxSize: '1 MB' })).toMatch(/above the largest/);
});

test('every choice of kinds comes back as it was', () => {
  for (const more of [{ allFiles: true }, { kinds: ['image', 'other'] as Kind[] }]) {
    const options = { ...DEFAULT_SCAN_OPTIONS, ...more };
    expect(optionsOf(draftOf(options))).toEqual(options);
  }
});

test('a changed setting reaches Start, and leaves what else was typed there', () => {
  useDraft.setState({ exclude: 'typed' });
  followSettings({ ...DEFAULT_SETTINGS, minSize: 2000 }, DEFAULT_SETTINGS);
  expect(useDraft.getState()).toMatchObject({ exclude: 'typed', minSize: '2 kB' });
  followSettings(DEFAULT_SETTINGS);
  expect(useDraft.getState()).toMatchObject({ exclude: '', minSize: '' });
});
