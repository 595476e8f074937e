import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { toNative } from '../../../electron/engine/base/paths.ts';
import { discard, renameNoReplace } from '../../../electron/engine/change/disk.ts';
import { createReadBuffer, writeChecked } from '../../../electron/engine/change/write-checked.ts';
import { copyMissing as copy } from '../../../electron/engine/change/operations/copy.ts';
import { stateOf } from '../../../electron/engine/system/stat.ts';
import type { Watch } from '../../../electron/engine/system/job.ts';
import type { BackupResult } from '../../../shared/backup.ts';
import { openBackup } from '../../support/backup.ts';
import { has } from '../../support/needs.ts';
import { noise, scratch } from '../../support/scratch.ts';
import { slashed } from '../../support/slashes.ts';
import { worded } from '../../support/worded.ts';

const copyMissing = async (result: BackupResult, folder: string, watch: Watch) =>
  worded(await copy(result, folder, watch, { dataDir: scratch(), notify() {} }));
const ODD = has('byte names') ? '-\n\udcff' : '-é😀';
const watch = () => ({ control: createControl() });
const below = (folder: string) => readdirSync(folder, { recursive: true }).map(slashed).sort();

test('copies keep layout, times and odd names, and sources of one name stay apart', async () => {
  const film = noise(1, 2_500_001);
  const { check, at } = openBackup({
    'one/DCIM/100/a': film,
    'one/DCIM/held': 'held',
    'two/dcim/100/a': 'other',
    'two/dcim/empty': '',
    'disk/b': 'held',
  });
  writeFileSync(toNative(at(`two/dcim/${ODD}`)), 'odd');
  utimesSync(at('one/DCIM/100/a'), 1e9, 1e9 + 0.5);
  const sources = ['one/DCIM', 'two/dcim', 'one/DCIM/100'];
  const result = await check(sources);
  expect(await copyMissing(result, at('disk/new'), watch())).toEqual({
    copied: 4,
    bytes: 2_500_009,
    refused: [],
    cancelled: false,
  });
  expect(below(at('disk/new/DCIM'))).toEqual(['100', '100/a']);
  expect(readFileSync(at('disk/new/DCIM/100/a')).equals(film)).toBe(true);
  expect(statSync(at('disk/new/DCIM/100/a')).mtimeMs).toBe(1e12 + 500);
  expect(readFileSync(toNative(at(`disk/new/dcim (2)/${ODD}`)), 'utf8')).toBe('odd');
  expect(result.missing[0].copiedTo).toBe(at('disk/new/DCIM/100/a'));
  expect((await check(sources)).names).toEqual([]);
});

test('nothing is overwritten, an earlier copy is accepted, and each refusal has its reason', async () => {
  const { check, at } = openBackup({
    'card/a': 'new',
    'card/b': 'done',
    'card/sub/gone': 'gone',
    'disk/x': 'x',
    'out/card/a': 'old',
    'out/card/b': 'done',
  });
  const result = await check();
  rmSync(at('card/sub/gone'));
  const { copied, refused } = await copyMissing(result, at('out'), watch());
  expect(copied).toBe(1);
  expect(refused.map(({ reason }) => reason)).toEqual([
    `another file is at ${at('out/card/a')}`,
    'no such file or folder',
  ]);
  expect(readFileSync(at('out/card/a'), 'utf8')).toBe('old');
  expect(below(at('out'))).toEqual(['card', 'card/a', 'card/b']);
});

test('no copy goes into the source or a trash, by any way', async () => {
  const { check, at } = openBackup({ 'card/a': 'one', 'card/sub/b': 'two', 'disk/x': 'x' });
  const result = await check();
  await expect(copyMissing(result, at('card/new/er'), watch())).rejects.toThrow(/inside the source/);
  await expect(copyMissing(result, at('disk/.Trash/new'), watch())).rejects.toThrow(/trash folder/);
  await expect(copyMissing(result, at('disk/x/y'), watch())).rejects.toThrow(/a file is in the place/);
  mkdirSync(at('out'));
  symlinkSync(at('card/sub'), at('out/card'));
  expect((await copyMissing(result, at('out'), watch())).copied).toBe(0);
  // The source's parent would make each file its own copy.
  expect((await copyMissing(result, at('.'), watch())).copied).toBe(0);
  expect(below(at('card'))).toEqual(['a', 'sub', 'sub/b']);
});

test('Cancel, or a change to the file, in mid-copy leaves nothing behind', async () => {
  const { check, at } = openBackup({ 'card/sub/film': noise(1, 3_000_000), 'disk/x': 'x' });
  const result = await check();
  const control = createControl();
  expect(await copyMissing(result, at('out'), { control, onProgress: () => control.cancel() })).toMatchObject(
    { copied: 0, cancelled: true },
  );
  const { refused } = await copyMissing(result, at('out'), {
    ...watch(),
    onProgress: () => appendFileSync(at('card/sub/film'), 'more'),
  });
  expect(refused[0].reason).toBe('changed while it was being read');
  expect(existsSync(at('out'))).toBe(false);
});

test('a copy gets no name that is taken meanwhile', async () => {
  const { at } = openBackup({ 'card/a': 'one' });
  const setting = { buffer: createReadBuffer(), control: createControl(), advance() {} };
  await writeChecked(at('out/a.tmp'), [Buffer.from('ours')], stateOf(at('card/a'))!, setting);
  writeFileSync(at('out/a'), 'theirs');
  expect(() => renameNoReplace(at('out/a.tmp'), at('out/a'))).toThrow(/another file/);
  discard(at('out/a.tmp'));
  expect([below(at('out')), readFileSync(at('out/a'), 'utf8')]).toEqual([['a'], 'theirs']);
});
