import { globSync } from 'node:fs';
import { join } from 'node:path';
import { picture } from '../support/pictures.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { writeCopies } from './support/library.ts';
import { button } from './support/screens.ts';

test('a dropped, pasted or chosen picture is looked for, and starts no scan', async ({
  app,
  folder,
  scratch,
  dataDir,
}) => {
  const { page } = app;
  const large = await picture(3, 900, 600).jpeg().toBuffer();
  writeCopies(folder, large, '2019/beach.jpg', '2019/copy/beach.jpg');
  writeCopies(scratch, await picture(3, 900, 600).resize(360).jpeg().toBuffer(), 'small.jpg');
  writeCopies(scratch, 'no picture', 'broken.jpg');
  const heading = page.getByRole('main').getByRole('heading', { level: 2 });

  await button(page, /^Find a picture/).click();
  await expect(heading).toHaveText('Drop or paste a picture');
  await app.drop(join(scratch, 'small.jpg'));
  await app.answerOpenDialog(folder);
  await button(page, 'Choose folders').click();
  await expect(heading).toHaveText(/^You have this, larger, in library.2019$/);
  await expect(heading).toBeFocused();
  await expectAccessibleInBothThemes(page);
  await button(page, /^Show in folder$/).click();
  await expect
    .poll(app.shellCalls)
    .toEqual([{ call: 'showItemInFolder', path: join(folder, '2019', 'beach.jpg') }]);

  await page.evaluate(
    (bytes) => {
      const clipboardData = new DataTransfer();
      clipboardData.items.add(new File([new Uint8Array(bytes)], 'image.jpg'));
      document.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
    },
    [...large],
  );
  await expect(heading).toHaveText(/^You have exactly this in/);
  expect(globSync('**/*.jpg', { cwd: dataDir }).filter((path) => !path.startsWith('thumbnails'))).toEqual([]);

  await page.locator('input[type=file]').setInputFiles(join(scratch, 'broken.jpg'));
  await expect(heading).toHaveText('Twinsift cannot tell whether you have this');
});
