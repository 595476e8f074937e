import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, type App } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { writeCopies } from './support/library.ts';
import { button, groupRows, openReview } from './support/screens.ts';

const GERMAN_REGION = { LC_ALL: '', LANG: 'en_US.UTF-8', LC_NUMERIC: 'de_DE.UTF-8', LC_TIME: 'de_DE.UTF-8' };

const textIn = (dataDir: string) => readFileSync(join(dataDir, 'settings.json'), 'utf8');
const themeOf = (app: App) => app.electron.evaluate(({ nativeTheme }) => nativeTheme.themeSource);

test('settings are saved, shape the next launch, and follow a German region', async ({
  launch,
  folder,
  scratch,
  dataDir,
}) => {
  writeCopies(folder, 'x'.repeat(1600), 'a.jpg', 'b.jpg', 'c.gif', 'd.mp3');
  writeCopies(folder, 'y'.repeat(1400), 'e.jpg', 'f.jpg');
  const tools = ['ffmpeg', 'ffprobe'].map(
    (name) => `tools/${name}${process.platform === 'win32' ? '.exe' : ''}`,
  );
  writeCopies(scratch, '#!/bin/sh\nexit 1\n', ...tools);
  const [ffmpeg, ffprobe] = tools.map((tool) => join(scratch, tool));
  for (const program of [ffmpeg, ffprobe]) chmodSync(program, 0o755);
  writeCopies(dataDir, '{"theme": "dark",', 'settings.json');

  const first = await launch({ env: GERMAN_REGION });
  let { page } = first;
  await expect(page.getByRole('region', { name: 'Notices' })).toContainText('settings.json is damaged');
  await button(page, 'Settings').click();
  await page.getByLabel('Dark').check();
  await expect(page.getByRole('dialog')).toContainText('The damaged one is now');
  expect(readdirSync(dataDir).filter((name) => name.startsWith('settings.json.damaged'))).toHaveLength(1);
  expect(await themeOf(first)).toBe('dark');

  await first.answerOpenDialog(ffprobe);
  await button(page, 'Choose ffmpeg…').click();
  await expect(page.getByRole('alert')).toContainText(/ffprobe(\.exe)? is not ffmpeg/);
  await first.answerOpenDialog(ffmpeg);
  await button(page, 'Choose ffmpeg…').click();
  await expect(page.getByRole('region', { name: 'ffmpeg' })).toContainText(ffmpeg);

  await page.getByLabel('Music', { exact: true }).uncheck();
  await button(page, 'Add rule: Newest').click();
  await page.getByLabel('Action offered first').selectOption('quarantine');
  await page.getByLabel('Smallest size').fill('1.500 kB');
  await expect(page.getByRole('alert')).toContainText('1,5 GB');
  await expectAccessibleInBothThemes(page);
  await page.getByLabel('Smallest size').fill('1,5 kB');
  await page.getByLabel('Leave out these names').fill('*.gif');
  await page.keyboard.press('Escape');
  await expect
    .poll(() => JSON.parse(textIn(dataDir)))
    .toEqual({
      version: 1,
      theme: 'dark',
      ffmpeg,
      kinds: ['image', 'video'],
      keep: ['newest'],
      action: 'quarantine',
      minSize: 1500,
      exclude: ['*.gif'],
    });

  const second = await launch({ env: GERMAN_REGION, args: [folder] });
  ({ page } = second);
  await openReview(page);
  expect(await themeOf(second)).toBe('dark');
  await expect(groupRows(page)).toHaveText([/2 exact copies.*1,6 kB|1,6 kB.*2 exact copies/]);
  await expect(page.getByRole('banner')).toContainText(/\d\d\.\d\d\.\d{4}, \d\d:\d\d/);
  await button(page, 'Settings').click();
  await expect(page.getByRole('region', { name: 'Cache' })).toContainText('of fingerprints');
  await button(page, 'Clear cache').click();
  await expect(page.getByRole('region', { name: 'Cache' })).toContainText('The cache is empty');
  await button(page, 'Done').click();
  await button(page, /^Move 1 file/).click();
  await expect(page.getByRole('radio', { name: /^Quarantine/ })).toBeChecked();
});

test('the last folders are offered, and never join a folder that is dropped', async ({
  launch,
  folder,
  dataDir,
}) => {
  writeCopies(folder, 'same', 'old/a.jpg', 'old/b.jpg', 'new/a.jpg', 'new/b.jpg');
  const lastFolders = [{ path: join(folder, 'old'), protected: true }];
  writeCopies(dataDir, JSON.stringify({ version: 1, lastFolders }), 'settings.json');
  const app = await launch();
  const { page } = app;
  await button(page, 'Use again').click();
  await expect(button(page, 'Protect old')).toHaveAttribute('aria-pressed', 'true');
  await button(page, 'Leave out old').click();

  await app.drop(join(folder, 'new'));
  await expect(page.getByRole('region', { name: 'Folders to scan' }).getByRole('listitem')).toHaveCount(1);
  await button(page, 'Find duplicates').click();
  await openReview(page);
  await expect(groupRows(page)).toHaveText([/2 exact copies/]);
  await expect
    .poll(() => JSON.parse(textIn(dataDir)).lastFolders)
    .toEqual([{ path: join(folder, 'new'), protected: false }]);
  await button(page, 'New scan').click();
  await button(page, 'Stop offering these folders').click();
  await expect.poll(() => JSON.parse(textIn(dataDir)).lastFolders).toEqual([]);
});
