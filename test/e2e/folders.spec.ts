import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { TO_TRASH } from '../support/trash-words.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { chooseFromMenu, pickFromPopup, watchDesktop } from './support/desktop.ts';
import { expectReachableAtEverySize } from './support/layout.ts';
import { writeCopies } from './support/library.ts';
import { button, groupRows, openReview, scanEnded, tab } from './support/screens.ts';

/** All of Laptop is in Archive, under other names. Music holds a copy of its own. */
function writeFolders(folder: string) {
  writeCopies(folder, 'z'.repeat(9000), 'Laptop/zoo.jpg', 'Archive/2019/a.jpg');
  writeCopies(folder, 'b'.repeat(7000), 'Laptop/beach.jpg', 'Archive/2020/b.jpg');
  writeCopies(folder, 'a letter', 'Laptop/letter.txt', 'Archive/c.txt');
  writeCopies(folder, 'only here', 'Archive/2020/alone.jpg');
  writeCopies(folder, 's'.repeat(8000), 'Music/Live/song.mp3', 'Music/Live/song 2.mp3');
  writeCopies(folder, 't'.repeat(4000), 'Music/Studio/tune.mp3', 'Music/Studio/tune 2.mp3');
  writeCopies(folder, 'one of a kind', 'Music/rare.mp3');
}

test('Folders tells that one is all in another, exports that, and clears only that folder', async ({
  launch,
  folder,
  scratch,
}) => {
  writeFolders(folder);
  const app = await launch({ args: [folder] });
  const { page } = app;
  await scanEnded(page);
  await button(page, /^Folders/).click();
  await expectAccessibleInBothThemes(page);
  await button(page, 'Compare folders').click();
  const pairs = page.getByRole('listbox', { name: 'Pairs of folders' }).getByRole('option');
  await expect(pairs).toHaveText([/Everything in Laptop is also in Archive/]);
  const archive = page.getByRole('group', { name: 'Archive', exact: true });
  await expect(archive.getByRole('listitem')).toHaveText([/alone\.jpg.*2020/]);
  await expectAccessibleInBothThemes(page);

  const report = join(scratch, 'pairs.json');
  await app.answerSaveDialog(report);
  await chooseFromMenu(app, 'export');
  await page.getByRole('menuitem', { name: 'JSON' }).click();
  await expect(page.getByText('Saved pairs.json')).toBeVisible();
  expect(JSON.parse(readFileSync(report, 'utf8')).pairs).toMatchObject([
    { relation: 'contained', a: join(folder, 'Laptop'), b: join(folder, 'Archive'), sharedFiles: 3 },
  ]);

  await archive.getByRole('button', { name: 'Keep this side' }).click();
  await expect(page.getByRole('dialog')).toContainText('5 files are marked in the whole scan');
  await expectAccessibleInBothThemes(page);
  await button(page, 'Only this folder').click();
  await page
    .getByRole('dialog')
    .getByRole('button', { name: `Move 3 files ${TO_TRASH}` })
    .click();
  await page.getByRole('dialog', { name: /^Moved 3 files/ }).waitFor();
  expect(readdirSync(join(folder, 'Laptop'))).toEqual([]);
  for (const name of ['2019/a.jpg', '2020/b.jpg', '2020/alone.jpg', 'c.txt']) {
    expect(existsSync(join(folder, 'Archive', name))).toBe(true);
  }
  expect(readdirSync(join(folder, 'Music/Live'))).toHaveLength(2);
  await page.keyboard.press('Escape');
  await expect(pairs).toHaveText([/Before a clean-up/]);
  await expectAccessibleInBothThemes(page);
});

test('Space filters the groups by folder and by kind, and an unread file is owned up to', async ({
  launch,
  folder,
}) => {
  writeFolders(folder);
  symlinkSync(join(folder, 'Music'), join(folder, 'Laptop/shortcut'), 'junction');
  const app = await launch();
  const { page } = app;
  await app.resize(1280, 800);
  await button(page, 'Add folder').waitFor();
  await app.drop(folder);
  await page.getByText('Options', { exact: true }).click();
  await page.getByLabel('Compare whole folders').check();
  await button(page, 'Find duplicates').click();
  await openReview(page);
  await expect(groupRows(page)).toHaveCount(5);
  await tab(page, 'Space').click();
  await button(page, /^Only Photos/).click();
  await expect(groupRows(page)).toHaveText([/\.jpg/, /\.jpg/]);
  await page.getByLabel('Kind of file').selectOption('Any kind');
  await tab(page, 'Space').click();
  await button(page, '12 kB in 2 extra copies: Music, has folders').click();
  await expect(button(page, /: Live$/)).toBeFocused();
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Enter');
  await expect(groupRows(page)).toHaveText([/tune/]);
  await expectAccessibleInBothThemes(page);
  await button(page, 'Remove the filter Studio').click();
  await expect(groupRows(page)).toHaveCount(5);

  await app.resize(900, 600);
  await tab(page, 'Space').click();
  await button(page, /: Music, has folders$/).click();
  await button(page, /: Live$/).waitFor();
  await page.keyboard.press('Backspace');
  await button(page, /: Music, has folders$/).click();
  await expect(page.getByRole('navigation', { name: 'Folder shown' })).toHaveText('All foldersMusic');
  await expectAccessibleInBothThemes(page);
  await button(page, 'Show these groups').click();
  await expect(groupRows(page)).toHaveText([/song/, /tune/]);
  await tab(page, 'Space').click();
  await button(page, /: Live$/).click();
  await expect(groupRows(page)).toHaveText([/song/]);

  await button(page, /^Folders/).click();
  const pair = page.getByRole('region', { name: 'Chosen pair' });
  await expect(pair.getByRole('heading').first()).toHaveText('Not known: 1 file could not be read');
  await expect(pair.getByRole('listitem').filter({ hasText: 'shortcut' })).toContainText(/link/i);
  await expectAccessibleInBothThemes(page);
  await expectReachableAtEverySize(app);

  const seen = await watchDesktop(app);
  await page.getByRole('option', { name: /^Not known/ }).click({ button: 'right' });
  await expect.poll(async () => (await seen()).popup.toSorted()).toEqual(['Keep Archive…', 'Keep Laptop…']);
  await pickFromPopup(app, 'Keep Archive…');
  await expect(page.getByRole('dialog', { name: 'Clean up Laptop' })).toContainText('Archive is kept');
});
