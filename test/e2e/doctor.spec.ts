import { readdirSync } from 'node:fs';
import { expect, test } from './support/app.ts';
import { expectAccessible } from './support/axe.ts';
import { chooseFromMenu } from './support/desktop.ts';
import { button } from './support/screens.ts';

test('Help checks this computer, also in a chosen folder, and copies the result', async ({ app, folder }) => {
  await chooseFromMenu(app, 'doctor');
  const dialog = app.page.getByRole('dialog', { name: 'Check this computer' });
  await expect(dialog).toContainText(/A small scanworks.*in the home folder/, { timeout: 60_000 });
  await app.answerOpenDialog(folder);
  await button(app.page, 'Try another folder…').click();
  await expect(dialog).toContainText(/in the chosen folder.*Quarantineworks/, { timeout: 60_000 });
  await expectAccessible(app.page);
  await app.page.screenshot({ path: '/tmp/doctor.png' });
  await button(app.page, 'Copy for a bug report').click();
  await expect
    .poll(() => app.electron.evaluate(({ clipboard }) => clipboard.readText()))
    .toMatch(/Electron +\d+/);
  expect(readdirSync(folder)).toEqual([]);
});
