import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jpeg } from '../support/pictures.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { writeCopies } from './support/library.ts';
import { button } from './support/screens.ts';

test('a damaged picture is shown beside its good copy, repaired after a question, and put back by Undo', async ({
  app,
  folder,
}) => {
  const { page } = app;
  const whole = await jpeg(1, 600, 400);
  const cut = whole.subarray(0, whole.length >> 1);
  writeCopies(folder, whole, 'old/IMG_1.jpg');
  writeCopies(folder, cut, 'beach.jpg', 'shore.jpg');
  writeCopies(folder, '', 'lost.jpg');
  const heading = page.getByRole('main').getByRole('heading', { name: /damaged\.$/ });

  await button(page, /^Check for damage/).click();
  await app.drop(folder);
  await expectAccessibleInBothThemes(page);
  await button(page, 'Check now').click();
  await expect(heading).toHaveText('3 files are damaged.');
  await expect(page.getByRole('list', { name: 'Damaged' }).getByRole('listitem')).toHaveText([
    /Cut off.*beach.*Good copy.*IMG_1/,
    /Empty.*No good copy/,
    /shore/,
  ]);
  await expectAccessibleInBothThemes(page);

  await button(page, 'Repair beach.jpg').click();
  await button(page, 'Repair 1 file').click();
  await expect(heading).toHaveText('2 files are damaged.');
  await button(page, 'Repair all').click();
  await button(page, 'Repair 1 file').click();
  await expect(heading).toHaveText('1 file is damaged.');
  await button(page, 'Undo this repair').click();
  await expect(page.getByRole('dialog')).toContainText('1 damaged file is back');
  expect(['beach.jpg', 'shore.jpg'].map((name) => readFileSync(join(folder, name)).length)).toEqual([
    whole.length,
    cut.length,
  ]);
});
