import { join } from 'node:path';
import type { Locator } from '@playwright/test';
import { TO_TRASH } from '../support/trash-words.ts';
import { expect, test } from './support/app.ts';
import { chooseFromMenu, pickFromPopup, watchDesktop } from './support/desktop.ts';
import { writeLibrary } from './support/library.ts';
import { button, chosenGroup, groupRows, openReview } from './support/screens.ts';

test('context menus act on what was clicked, and the application menu on Review', async ({
  launch,
  folder,
}) => {
  await writeLibrary(folder);
  const app = await launch({ args: [folder] });
  const { page, electron } = app;
  const totals = page.getByRole('contentinfo');
  await openReview(page);
  const rightClick = async (target: Locator, label: string) => {
    // Anew, so that the menu before this one is forgotten.
    const seen = await watchDesktop(app);
    await target.click({ button: 'right' });
    await expect.poll(async () => (await seen()).popup).toContain(label);
    await pickFromPopup(app, label);
  };
  await rightClick(groupRows(page).nth(1), 'Unmark all');
  await expect(groupRows(page)).toHaveText([/2 marked/, /Nothing marked/, /1 marked/]);
  await chooseFromMenu(app, 'undo');
  await expect(totals).toContainText('4 files marked');

  await groupRows(page).first().click();
  const path = join(folder, 'phone', 'zoo.jpg');
  const cards = chosenGroup(page).getByRole('listitem');
  const card = cards.filter({ hasText: path });
  await rightClick(card, 'Copy path');
  await expect.poll(() => electron.evaluate(({ clipboard }) => clipboard.readText())).toBe(path);
  await rightClick(card, 'Make this the keeper');
  await expect(cards.first()).toContainText(path);
  await rightClick(cards.filter({ hasText: 'backup' }), 'Compare');
  await expect(page.getByRole('row', { name: /^Folder/ })).toHaveText(/phone.*backup$/);

  const second = page.getByRole('region', { name: 'File 2' });
  await rightClick(second, 'Unmark');
  await expect(totals).toContainText('3 files marked');
  await rightClick(second, 'Not duplicates');
  await expect(page.getByRole('heading', { name: '1 of 2' })).toBeVisible();
  await expect(second.getByRole('heading')).toHaveText('beach.jpg');

  await button(page, 'Groups').click();
  await chooseFromMenu(app, 'find');
  await expect(page.getByRole('searchbox')).toBeFocused();
  await chooseFromMenu(app, 'export');
  await page.getByRole('menuitem', { name: 'CSV' }).waitFor();
  await page.keyboard.press('Escape');
  await chooseFromMenu(app, 'clean');
  await expect(
    page.getByRole('dialog').getByRole('button', { name: `Move 2 files ${TO_TRASH}` }),
  ).toBeVisible();
});

test('a menu that closes gives the keyboard back to its button, unless the user has moved on', async ({
  launch,
  folder,
}) => {
  await writeLibrary(folder);
  const { page } = await launch({ args: [folder] });
  await openReview(page);
  const search = page.getByRole('searchbox');
  await button(page, 'Marks').click();
  await page.getByRole('menu').press('Escape');
  await expect(button(page, 'Marks')).toBeFocused();

  await button(page, 'Marks').click();
  await expect(page.getByRole('menu')).toBeFocused();
  // The focus is given back by a timer, which a busy page runs after the user's next keys.
  const timers = await page.evaluateHandle(() => {
    const { setTimeout } = window;
    const held = [];
    window.setTimeout = (...timer) => -held.push(timer);
    return {
      async release() {
        window.setTimeout = setTimeout;
        for (const timer of held) setTimeout(...timer);
        await new Promise((resolve) => setTimeout(resolve));
      },
    };
  });
  await page.keyboard.press('Escape');
  await page.keyboard.press('ControlOrMeta+f');
  await timers.evaluate(({ release }) => release());
  await page.keyboard.type('beach');
  await expect(search).toHaveValue('beach');
});
