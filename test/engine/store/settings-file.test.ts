import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { readSettings, saveSettings, settingsFile } from '../../../electron/engine/base/settings.ts';
import { DESKTOP_REQUESTS } from '../../../shared/ipc.ts';
import { DEFAULT_SETTINGS } from '../../../shared/settings.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { worded } from '../../support/worded.ts';

const holding = (content: string | Uint8Array) => writeTree(scratch(), { 'settings.json': content });
const textIn = (dataDir: string) => readFileSync(settingsFile(dataDir), 'utf8');

test('without a file the defaults hold, and a save writes only what changed', async () => {
  const dataDir = join(scratch(), 'new');
  expect(readSettings(dataDir)).toEqual({ settings: DEFAULT_SETTINGS, stored: {}, problems: {} });
  const lastFolders = [{ path: resolve('/stray \udcff'), protected: true }];
  await saveSettings(dataDir, { theme: 'dark', lastFolders });
  expect(JSON.parse(textIn(dataDir))).toEqual({ version: 1, theme: 'dark', lastFolders });
  expect(readSettings(dataDir).settings).toEqual({ ...DEFAULT_SETTINGS, theme: 'dark', lastFolders });
  expect(readdirSync(dataDir)).toEqual(['settings.json']);
});

const EDITED = '{\r\n  "version": 1,\r\n  "exclude": ["Müll"]\r\n}\r\n';

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${EDITED}`)],
  ['UTF-16', Buffer.from(`\ufeff${EDITED}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(EDITED, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(EDITED, 'latin1')],
])('a file saved with CRLF and %s is read, and can be saved', async (_, bytes) => {
  const dataDir = holding(bytes);
  expect(readSettings(dataDir).settings.exclude).toEqual(['Müll']);
  await saveSettings(dataDir, { theme: 'dark' });
  expect(JSON.parse(textIn(dataDir))).toEqual({ version: 1, exclude: ['Müll'], theme: 'dark' });
});

test.each([
  ['exclude', '*.gif'],
  ['exclude', ['']],
  ['minSize', '1 MB'],
  ['minSize', -1],
  ['maxSize', 9],
  ['kinds', []],
  ['keep', ['prefer:relative']],
  ['action', 'shred'],
  ['ffmpeg', 'ffmpeg'],
  ['lastFolders', [{ path: resolve('/a') }]],
])('%s: %j costs that field alone, is told, and survives a save with the unknown', async (name, value) => {
  const stored = { version: 1, theme: 'dark', minSize: 10, later: { a: 1 }, [name]: value };
  const dataDir = holding(JSON.stringify(stored));
  const { settings, problems } = readSettings(dataDir);
  expect(settings).toEqual({
    ...DEFAULT_SETTINGS,
    theme: 'dark',
    minSize: 10,
    [name]: DEFAULT_SETTINGS[name],
  });
  expect(worded(problems)).toEqual({ [name]: expect.stringContaining(`"${name}" must be`) });
  await saveSettings(dataDir, { theme: 'light' });
  expect(JSON.parse(textIn(dataDir))).toEqual({ ...stored, theme: 'light' });
});

test.each(['', '{"theme": "dark",}', '[]', '{"version": "one"}', '\0\0\0\0'])(
  'the damaged file %j is told, and kept when a new one is started',
  async (content) => {
    const dataDir = holding(content);
    expect(readSettings(dataDir)).toMatchObject({ settings: DEFAULT_SETTINGS, fault: { kind: 'damaged' } });
    const aside = await saveSettings(dataDir, { action: 'quarantine' });
    expect(readFileSync(aside as string, 'utf8')).toBe(content);
    expect(JSON.parse(textIn(dataDir))).toEqual({ version: 1, action: 'quarantine' });
  },
);

test('a version in quotes does not cost the file', () => {
  expect(readSettings(holding('{"version": "1", "theme": "dark"}')).settings.theme).toBe('dark');
});

test('a newer file is read and never written, and neither is what cannot be read', async () => {
  const content = '{"version": 2, "theme": "dark"}';
  const dataDir = holding(content);
  expect(readSettings(dataDir).settings.theme).toBe('dark');
  await expect(saveSettings(dataDir, { theme: 'light' })).rejects.toThrow('newer Twinsift');
  expect(textIn(dataDir)).toBe(content);

  const other = scratch();
  mkdirSync(settingsFile(other));
  await expect(saveSettings(other, { theme: 'light' })).rejects.toThrow('cannot be read');
});

test('no request of the page can name ffmpeg', () => {
  const accepts = (name, argument) => DESKTOP_REQUESTS[name].safeParse(argument).success;
  expect(accepts('save-settings', { theme: 'dark' })).toBe(true);
  expect(accepts('save-settings', { theme: 'dark', ffmpeg: '/a/ffmpeg' })).toBe(false);
  expect(accepts('choose-ffmpeg', '/a/ffmpeg')).toBe(false);
});
