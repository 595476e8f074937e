import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { photo, writeCopies } from './support/library.ts';
import { button } from './support/screens.ts';

test('what is ticked is gathered, each source gets a verdict, and Undo takes it back', async ({
  app,
  folder,
  scratch,
}) => {
  const { page } = app;
  const [card, laptop] = [join(scratch, 'card'), join(scratch, 'laptop')];
  const beach = await photo(640, 480, 'orange');
  writeCopies(scratch, beach, 'card/DCIM/IMG_20150916_101500.jpg', 'laptop/IMG_20150916_101500.jpg');
  writeCopies(laptop, await photo(200, 300, 'teal'), 'IMG_20190102_090000.jpg');
  writeCopies(laptop, 'a letter', 'letter.txt');
  const verdicts = page.getByRole('region', { name: 'Can the sources go?' }).getByRole('listitem');
  const heading = page.getByRole('main').getByRole('heading', { level: 2 });

  await button(page, /^Gather into one library/).click();
  await expect(button(page, 'Show preview')).toBeDisabled();
  await app.drop(card, laptop);
  await app.answerOpenDialog(folder);
  await button(page, 'Choose library').click();
  await page.getByText('Options').click();
  await page.getByLabel('Folders in the library').selectOption('By year');
  await expectAccessibleInBothThemes(page);
  await button(page, 'Show preview').click();

  await expect(heading).toHaveText('2 files to copy to library');
  await expect(heading).toBeFocused();
  await page.getByRole('checkbox', { name: /^January 2019/ }).focus();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Space');
  await expect(page.getByRole('checkbox', { name: /^January 2019/ })).not.toBeChecked();
  await expect(verdicts).toHaveText([/laptop.*2 files will not be/, /card.*once it has been gathered/]);
  await expectAccessibleInBothThemes(page);
  expect(readdirSync(folder)).toEqual([]);
  await button(page, 'Copy 1 file').click();

  await expect(heading).toHaveText('Gathered 1 file into library');
  await expect(verdicts).toHaveText([/laptop.*Keep it: 2 files/, /card.*Safe to delete:/]);
  await expect(page.getByRole('group', { name: 'Left over' })).toContainText('letter.txt');
  await expectAccessibleInBothThemes(page);
  const copy = join(folder, '2015/IMG_20150916_101500.jpg');
  expect(readFileSync(copy)).toEqual(beach);
  const settings = JSON.parse(readFileSync(join(app.dataDir, 'settings.json'), 'utf8'));
  expect(settings).toMatchObject({ library: folder, layout: '{year}/{name}' });
  await button(page, 'Show in folder').click();
  await expect.poll(app.shellCalls).toEqual([{ call: 'showItemInFolder', path: copy }]);
  await app.answerSaveDialog(join(scratch, 'report.csv'));
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: /CSV/ }).click();
  await button(page, 'Show report').waitFor();
  expect(readFileSync(join(scratch, 'report.csv'), 'utf8')).toContain('letter.txt');

  await button(page, 'Undo').click();
  await expect(page.getByRole('dialog')).toContainText('Took back 1 file');
  await button(page, 'Done').click();
  await expect(verdicts).toHaveCount(0);
  expect(readdirSync(folder)).toEqual([]);
  await button(page, 'History').click();
  await expect(page.getByRole('main')).toContainText(/Gathered 1 file.*1 taken back/);
});
