import { join } from 'node:path';
import { expect, test } from './support/app.ts';
import { writeCopies, writeLibrary } from './support/library.ts';
import { button, chosenGroup, groupRows, openReview } from './support/screens.ts';

test('picked folders are scanned, and a protected one holds the keeper', async ({ app, folder }) => {
  const { page } = app;
  await writeLibrary(folder);
  await app.answerOpenDialog(...['2019', 'phone', 'backup'].map((name) => join(folder, name)));
  await button(page, 'Add folder').click();
  await button(page, 'Leave out backup').click();
  await button(page, 'Protect phone').click();
  await button(page, 'Find duplicates').click();
  await openReview(page);

  const files = chosenGroup(page).getByRole('listitem');
  await expect(files).toHaveCount(2);
  await expect(files.first()).toContainText('Protected');
  await expect(files.first().locator('mark')).toHaveText(/^phone.$/);
  await expect(files.last()).toContainText('Marked');
});

test('options choose the files, and an unreadable size is explained', async ({ app, folder }) => {
  const { page } = app;
  writeCopies(folder, 'x'.repeat(2000), 'a.txt', 'b.txt', 'c.bak');
  writeCopies(folder, 'small', 'd.txt', 'e.txt');
  await button(page, 'Add folder').waitFor();
  await app.drop(folder);
  await page.getByText('Options', { exact: true }).click();
  await page.getByLabel('Other files').check();
  await page.getByLabel('Leave out these names').fill('*.bak');
  await page.getByLabel('Smallest size').fill('big');
  await expect(page.getByRole('alert')).toContainText('with its unit');
  await expect(button(page, 'Find duplicates')).toBeDisabled();
  await page.getByLabel('Smallest size').fill('1 kB');
  await button(page, 'Find duplicates').click();
  await openReview(page);
  await expect(groupRows(page)).toHaveText([/2 exact copies/]);
});

test('a folder that is gone is named, and the list stays', async ({ app, folder }) => {
  await app.answerOpenDialog(join(folder, 'unplugged'));
  await button(app.page, 'Add folder').click();
  await button(app.page, 'Find duplicates').click();
  await expect(app.page.getByRole('region', { name: 'Notices' })).toContainText('unplugged');
  await expect(button(app.page, 'Find duplicates')).toBeEnabled();
});

test('the sample library has groups, and its scan can be forgotten', async ({ app: { page } }) => {
  await button(page, 'Try a sample library').click();
  await openReview(page);
  await button(page, /^Exact copies/).click();
  await expect(groupRows(page).first()).toContainText('exact copies');
  await button(page, 'New scan').click();
  await button(page, /^Forget the scan/).click();
  await expect(page.getByRole('region', { name: 'Recent scans' })).toBeHidden();
});
