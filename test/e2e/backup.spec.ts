import {
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { writeEndlessFilms } from '../support/sparse.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { chooseFromMenu } from './support/desktop.ts';
import { expectReachableAtEverySize } from './support/layout.ts';
import { photo, writeCopies } from './support/library.ts';
import { button } from './support/screens.ts';

const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const verdict = (page: Page) => region(page, 'Verdict').getByRole('heading');
const dialogButton = (page: Page, name: string) =>
  page.getByRole('dialog').getByRole('button', { name, exact: true });

/** The same JPEG with a comment added. */
const retagged = (jpeg: Buffer) =>
  Buffer.concat([
    jpeg.subarray(0, 2),
    Buffer.from([0xff, 0xfe, 0, 6]),
    Buffer.from('note'),
    jpeg.subarray(2),
  ]);

test('a card is backed up only once its missing files have been copied', async ({ app, folder, scratch }) => {
  const { page } = app;
  const [card, archive] = [join(folder, 'card'), join(folder, 'archive')];
  const beach = await photo(640, 480, 'orange');
  const taken = new Date('2020-01-31T10:00:00Z');
  writeCopies(folder, await photo(300, 200, 'teal'), 'card/DCIM/zoo.jpg', 'archive/2019/renamed.jpg');
  writeCopies(card, beach, 'DCIM/beach.jpg');
  writeCopies(archive, retagged(beach), '2020/beach.jpg');
  writeCopies(card, 'only here', 'DCIM/clip.mov');
  utimesSync(join(card, 'DCIM/clip.mov'), taken, taken);

  await button(page, /^Is this backed up\?/).click();
  await expect(button(page, 'Check the backup')).toBeDisabled();
  await expectAccessibleInBothThemes(page);
  await app.dropOn(page.getByRole('banner'), card);
  await expect(region(page, 'Notices')).toContainText('Drop it on');
  await button(page, 'Dismiss').click();
  await app.dropOn(region(page, 'What to check'), card);
  await app.dropOn(region(page, 'Where the backup is'), archive, card);
  await button(page, 'Check the backup').click();

  await expect(verdict(page)).toHaveText('2 files are not backed up');
  await expect(verdict(page)).toBeFocused();
  await expect(region(page, 'Verdict')).toContainText('Not counted as copies: 3 files');
  const missing = page.getByRole('group', { name: 'Missing files' }).getByRole('listitem');
  await expect(missing).toHaveText([/beach\.jpg.*only a retagged version/, /clip\.mov/]);
  await expect(missing.first().locator('[data-shown=true]')).toBeVisible();
  await expectReachableAtEverySize(app);
  await expectAccessibleInBothThemes(page);

  await app.answerSaveDialog(join(scratch, 'missing.json'));
  await chooseFromMenu(app, 'export');
  await page.getByRole('menuitem', { name: /^JSON/ }).click();
  await expect(region(page, 'Notices')).toContainText('Saved missing.json');
  expect(JSON.parse(readFileSync(join(scratch, 'missing.json'), 'utf8')).missing).toMatchObject([
    { path: join(card, 'DCIM/beach.jpg') },
    { path: join(card, 'DCIM/clip.mov'), size: 9 },
  ]);
  await button(page, 'Dismiss').click();

  await app.answerOpenDialog(archive);
  await button(page, 'Copy the missing files').click();
  await expect(page.getByRole('dialog', { name: 'Copied 2 files' })).toBeVisible();
  await expectAccessibleInBothThemes(page);
  expect(readFileSync(join(archive, 'card/DCIM/beach.jpg'))).toEqual(beach);
  expect(statSync(join(archive, 'card/DCIM/clip.mov')).mtime).toEqual(taken);
  await dialogButton(page, 'Check again').click();
  await expect(verdict(page)).toHaveText('Everything is backed up');
  await expectAccessibleInBothThemes(page);

  symlinkSync(scratch, join(card, 'elsewhere'), 'junction');
  await button(page, 'Check again').click();
  await expect(verdict(page)).toHaveText('Not known to be backed up');
  await expect(page.getByRole('group', { name: 'Not examined' })).toContainText('elsewhere');
  await expectAccessibleInBothThemes(page);

  await button(page, 'Back').click();
  await app.drop(card);
  await expect(region(page, 'Folders to scan')).toContainText('card');
});

test('a catalog stands in for a drive that is gone, and says that it does', async ({
  app,
  folder,
  scratch,
}) => {
  const { page } = app;
  const [card, drive, moved] = ['card', 'drive', 'moved'].map((name) => join(folder, name));
  const file = join(scratch, 'blue.jsonl');
  writeCopies(folder, 'a photo', 'card/a.jpg', 'drive/b.jpg');
  await button(page, /^Is this backed up\?/).click();
  await button(page, 'Add catalog').click();
  await app.answerOpenDialog(drive);
  await button(page, 'Choose folder…').click();
  await expect(page.getByLabel('Name')).toHaveValue('drive');
  await page.getByLabel('Name').fill('Blue');
  await expectAccessibleInBothThemes(page);
  await page.getByLabel('Name').press('Enter');
  await page.getByRole('checkbox', { name: /^Blue.*Recorded/ }).check();
  renameSync(drive, moved);

  await app.answerOpenDialog(card);
  await button(page, 'Add folder to check').press('Enter');
  await expectReachableAtEverySize(app);
  await expectAccessibleInBothThemes(page);
  await button(page, 'Check the backup').click();
  await expect(verdict(page)).toHaveText('Backed up, according to a catalog');
  await expect(region(page, 'Verdict')).toContainText(/“Blue”, recorded .*\d{4}/);
  await expectAccessibleInBothThemes(page);

  await button(page, 'Change folders').click();
  await button(page, 'Refresh Blue').click();
  await dialogButton(page, 'Refresh').click();
  await expect(page.getByRole('dialog', { name: 'The catalog could not be recorded' })).toContainText(drive);
  await expectAccessibleInBothThemes(page);
  await dialogButton(page, 'Close').click();
  writeCopies(moved, 'another photo', 'c.jpg');
  await button(page, 'Refresh Blue').click();
  await app.answerOpenDialog(moved);
  await button(page, 'Choose folder…').click();
  await expect(page.getByRole('dialog')).toContainText(moved);
  await dialogButton(page, 'Refresh').click();
  const catalogs = region(page, 'Catalogs').getByRole('listitem');
  await expect(catalogs).toHaveText([/Blue2 files.*moved/]);

  await app.answerSaveDialog(file);
  await button(page, 'More for Blue').click();
  await page.getByRole('menuitem', { name: /^Export/ }).click();
  await expect(region(page, 'Notices')).toContainText('Saved blue.jsonl');
  await button(page, 'Dismiss').click();
  await button(page, 'More for Blue').click();
  await page.getByRole('menuitem', { name: /^Remove/ }).click();
  await expectAccessibleInBothThemes(page);
  await button(page, 'Remove catalog').click();
  await expect(catalogs).toHaveCount(0);
  await expect(button(page, 'Check the backup')).toBeDisabled();
  expect(existsSync(join(moved, 'b.jpg'))).toBe(true);

  writeFileSync(join(scratch, 'damaged'), readFileSync(file).subarray(0, 30));
  await app.answerOpenDialog(join(scratch, 'damaged'));
  await button(page, 'Import catalog').click();
  await expect(region(page, 'Notices').getByRole('alert')).toContainText('damaged or cut off');
  await app.answerOpenDialog(file);
  await button(page, 'Import catalog').click();
  await expect(catalogs).toHaveText([/Blue2 files/]);
});

test('a cancelled check gives no verdict', async ({ app, folder }) => {
  const { page } = app;
  mkdirSync(join(folder, 'archive'));
  writeEndlessFilms(folder);
  renameSync(join(folder, 'film copy.mkv'), join(folder, 'archive/film.mkv'));
  await button(page, /^Is this backed up\?/).click();
  await app.dropOn(region(page, 'What to check'), join(folder, 'film.mkv'));
  await app.dropOn(region(page, 'Where the backup is'), join(folder, 'archive'));
  await button(page, 'Check the backup').click();
  await expect(page.getByRole('dialog', { name: 'Checking the backup' })).toContainText(/\d [kMG]B/);
  await expectAccessibleInBothThemes(page);
  await dialogButton(page, 'Cancel').click();
  await expect(region(page, 'Notices')).toContainText('there is no answer');
  await expect(region(page, 'Verdict')).toBeHidden();
});
