/** Compare and the players are checked in the same way by their own tests, which have the files for them. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeEndlessFilms } from '../support/sparse.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { expectReachableAtEverySize } from './support/layout.ts';
import { writeCopies, writeLibrary } from './support/library.ts';
import { button, groupRows, openReview, scanEnded, tab } from './support/screens.ts';

test('Summary, Review, Skipped, Start and Scanning pass axe in light and dark, and fit every size', async ({
  launch,
  folder,
}) => {
  await writeLibrary(folder);
  writeCopies(folder, 'binned', '$RECYCLE.BIN/old.jpg');
  const app = await launch({ args: [folder] });
  const { page } = app;
  await scanEnded(page);
  await button(page, 'Go through the music album by album').waitFor();
  await expectAccessibleInBothThemes(page);
  await expectReachableAtEverySize(app);
  await openReview(page);
  await expect(groupRows(page)).toHaveCount(3);
  await button(page, 'Export').click();
  await expectAccessibleInBothThemes(page);
  await page.keyboard.press('Escape');
  await expectReachableAtEverySize(app);
  await button(page, 'List').click();
  await expectAccessibleInBothThemes(page);
  await expectReachableAtEverySize(app);
  await tab(page, 'Skipped').click();
  await page.getByRole('listitem').first().waitFor();
  await expectAccessibleInBothThemes(page);
  await expectReachableAtEverySize(app);

  await button(page, 'New scan').click();
  await page.getByText('Recent scans').waitFor();
  await expectAccessibleInBothThemes(page);
  writeEndlessFilms(folder);
  await app.drop(folder);
  await page.getByText('Options', { exact: true }).click();
  await page.getByLabel('Smallest size').fill('1 GB');
  await expectAccessibleInBothThemes(page);

  await button(page, 'Find duplicates').click();
  await button(page, 'Pause').click();
  await expectAccessibleInBothThemes(page);
  await expectReachableAtEverySize(app);
  await button(page, 'Cancel').click();
  await scanEnded(page);
  await expectAccessibleInBothThemes(page);
  await expectReachableAtEverySize(app);
});

test('marking, cleaning up and History pass axe in light and dark', async ({ launch, folder }) => {
  await writeLibrary(folder);
  const { page } = await launch({ args: [folder] });
  await openReview(page);
  await button(page, 'Keep rules').click();
  await button(page, 'Add rule: Newest').click();
  await expectAccessibleInBothThemes(page);
  await button(page, 'Cancel').click();
  rmSync(join(folder, 'backup/song.mp3'));
  await button(page, /^Move 4 files/).click();
  await button(page, 'Other ways').click();
  await page.getByRole('radio', { name: /^Delete/ }).check();
  await expect(button(page, 'Delete 3 files')).toBeEnabled();
  await expectAccessibleInBothThemes(page);
  await button(page, 'Delete 3 files').click();
  await expect(page.getByRole('dialog', { name: 'Deleted 3 files' })).toContainText('song.mp3');
  await expectAccessibleInBothThemes(page);
  await button(page, 'Show in History').click();
  await page.getByRole('listitem').first().waitFor();
  await expectAccessibleInBothThemes(page);
});
