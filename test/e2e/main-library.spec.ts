import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { jpeg } from '../support/pictures.ts';
import { TO_TRASH } from '../support/trash-words.ts';
import { xmp } from '../support/xmp.ts';
import { expect, test } from './support/app.ts';
import { writeCopies } from './support/library.ts';
import { button, groupRows, scanEnded, tab } from './support/screens.ts';

test('better versions are brought into the main library, and their originals are then spare', async ({
  launch,
  folder,
}) => {
  const [library, outside] = ['Pictures', 'Laptop'].map((name) => join(folder, name));
  const [beach, hill] = await Promise.all([1, 2].map((seed) => jpeg(seed, 600, 400)));
  writeCopies(library, await sharp(beach).resize(300).toBuffer(), 'beach.jpg');
  writeCopies(library, await sharp(hill).resize(300).toBuffer(), 'hill.jpg');
  writeCopies(library, xmp('xmp:Label="Red"'), 'hill.xmp');
  writeCopies(outside, beach, 'IMG_1.jpg');
  writeCopies(outside, xmp('xmp:Rating="5"'), 'IMG_1.xmp');
  writeCopies(outside, hill, 'IMG_2.jpg');
  const app = await launch();
  const { page } = app;
  for (const root of [library, outside]) {
    await app.answerOpenDialog(root);
    await page.getByRole('button', { name: 'Add folder' }).click();
  }
  await page.getByRole('button', { name: 'Make Pictures the main library' }).click();
  await page.getByText('Options').click();
  await page.getByLabel('Look for').selectOption('similar');
  await page.getByText('Find duplicates', { exact: true }).click();
  await scanEnded(page);

  await button(page, 'Show them').click();
  await button(page, 'Bring in all 2 better versions').click();
  await button(page, `Move 2 files ${TO_TRASH}`).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText('Copied with it: beach.xmp');
  await expect(dialog).toContainText('Stays, and then applies to the keeper: hill.xmp');
  await dialog.getByRole('button', { name: `Move 2 files ${TO_TRASH}` }).click();
  await expect(dialog).toContainText('Rescan to clean up the originals');
  expect(readdirSync(library).sort()).toEqual(['beach.jpg', 'beach.xmp', 'hill.jpg', 'hill.xmp']);
  expect(['beach', 'hill'].map((name) => readFileSync(join(library, `${name}.jpg`)))).toEqual([beach, hill]);

  await page.keyboard.press('Escape');
  await button(page, 'Rescan').click();
  await expect(button(page, `Move 1 file ${TO_TRASH}`).first()).toBeVisible();
  await tab(page, 'Review').click();
  await expect(groupRows(page)).toHaveCount(1);
});
