import { writeEndlessFilms } from '../support/sparse.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { writeLibrary } from './support/library.ts';
import { button, chosenGroup, groupRows, scanEnded, tab } from './support/screens.ts';

test('groups can be reviewed while a scan runs, is paused and is cancelled', async ({ launch, folder }) => {
  await writeLibrary(folder);
  // The largest files are read first, so the photos come before the films only once they are in the cache.
  await scanEnded((await launch({ args: [folder] })).page);
  writeEndlessFilms(folder);
  const { page } = await launch({ args: [folder] });
  const progress = page.getByRole('region', { name: 'Scan progress' });
  await expect(progress).toContainText(/Comparing contents.*B\/s/);
  await tab(page, 'Review').click();
  await groupRows(page).filter({ hasText: 'beach.jpg' }).click();

  await button(page, 'Pause').click();
  await expect(progress.getByRole('heading')).toHaveText('Paused');
  await expectAccessibleInBothThemes(page);
  await button(page, 'Resume').click();
  await expect(progress.getByRole('heading')).toHaveText('Comparing contents');
  await button(page, 'Cancel').click();
  await expect(page.getByText('This scan was cancelled.')).toBeVisible();
  await expect(chosenGroup(page).getByRole('heading')).toHaveText('beach.jpg');
  await expect(button(page, /^Look-alikes/)).toHaveText('Look-alikes 0');

  await button(page, 'Scan again').click();
  // The buttons move when the first groups come.
  await progress.waitFor();
  await tab(page, 'Review').click();
  await groupRows(page).first().waitFor();
  await button(page, 'Pause').click();
  await expect(progress.getByRole('heading')).toHaveText('Paused');
  await button(page, 'Cancel').click();
  await expect(page.getByText('This scan was cancelled.')).toBeVisible();
});

test('a scan outlives a reload of the page, and the death of its engine is explained', async ({
  launch,
  folder,
}) => {
  writeEndlessFilms(folder);
  const app = await launch({ args: [folder] });
  const { page } = app;
  await expect(page.getByText('Comparing contents')).toBeVisible();
  await page.reload();
  await expect(page.getByText('Comparing contents')).toBeVisible();
  await app.killEngine();
  await expect(page.getByRole('alert')).toContainText('has been started again');
  await expect(page.getByText('This scan was interrupted.')).toBeVisible();
  await button(page, 'Scan again').click();
  await expect(page.getByText('Comparing contents')).toBeVisible();
});
