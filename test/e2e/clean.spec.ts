import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { TO_TRASH, TRASH } from '../support/trash-words.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { pickFromPopup, watchDesktop } from './support/desktop.ts';
import { expectReachableAtEverySize } from './support/layout.ts';
import { photo, writeCopies, writeLibrary } from './support/library.ts';
import { button, chosenGroup, groupRows, notices, openReview, scanEnded } from './support/screens.ts';

const totals = (page: Page) => page.getByRole('contentinfo');
const dialog = (page: Page, name: string) => page.getByRole('dialog', { name });

function filesIn(folder: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((one) => one.isFile());
  return Object.fromEntries(
    files.map(({ parentPath, name }) => {
      const path = join(parentPath, name);
      const { mtimeMs, mode } = statSync(path);
      return [
        relative(folder, path).replaceAll('\\', '/'),
        [readFileSync(path, 'base64'), Math.round(mtimeMs / 1000), mode],
      ];
    }),
  );
}

async function tabTo(target: Locator) {
  await expect(target).toBeEnabled();
  for (let presses = 0; presses < 40; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await target.page().keyboard.press('Tab');
  }
  throw new Error('Tab does not reach it.');
}

async function enter(target: Locator) {
  await tabTo(target);
  await target.page().keyboard.press('Enter');
}

test('the keyboard alone reviews, changes a keeper, cleans up and undoes', async ({
  launch,
  folder,
  scratch,
}) => {
  await writeLibrary(folder);
  const before = filesIn(folder);
  const { page } = await launch({ args: [folder] });
  const { keyboard } = page;
  const cards = chosenGroup(page).getByRole('listitem');
  await scanEnded(page);
  await keyboard.press('Tab');
  await expect(button(page, `Move 4 files ${TO_TRASH}`)).toBeFocused();
  await enter(button(page, 'Look through them'));
  await expect(page.getByRole('listbox')).toBeFocused();
  await keyboard.press('ArrowRight');
  await expect(cards).toHaveText([/Keep.*2020/, /Marked.*backup/]);
  await keyboard.press('2');
  await expect(cards).toHaveText([/Keep.*backup/, /Marked.*2020/]);
  await keyboard.press('Shift+Digit1');
  await expect(notices(page)).toContainText(/1 file stays.*last copy/);
  await keyboard.press('u');
  await expect(totals(page)).toContainText('3 files marked');
  await keyboard.press('ControlOrMeta+z');
  await expect(totals(page)).toContainText('4 files marked');

  await keyboard.press('c');
  await expect(page.getByRole('dialog')).toContainText(`once you empty the ${TRASH}`);
  await keyboard.press('Escape');
  await expect(page.getByRole('listbox')).toBeFocused();
  expect(filesIn(folder)).toEqual(before);
  await keyboard.press('c');
  await enter(page.getByRole('dialog').getByRole('button', { name: `Move 4 files ${TO_TRASH}` }));
  await dialog(page, `Moved 4 files ${TO_TRASH}`).waitFor();
  expect(Object.keys(filesIn(folder)).sort()).toEqual([
    '2019/zoo.jpg',
    '2020/alone.jpg',
    'backup/beach.jpg',
    expect.stringContaining('song.mp3'),
  ]);
  if (process.platform === 'linux')
    expect(readdirSync(join(scratch, 'home/share/Trash/files'))).toHaveLength(4);
  await expect(page.getByText('All cleaned up')).toBeVisible();

  await enter(button(page, 'Undo'));
  await dialog(page, 'Brought back 4 files').waitFor();
  await expectAccessibleInBothThemes(page);
  expect(filesIn(folder)).toEqual(before);
  await keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
  await expect(groupRows(page)).toHaveCount(3);
});

test('the plan opens with a warning when a file that a playlist names is marked by hand', async ({
  launch,
  folder,
}) => {
  writeCopies(folder, 'not really a song', 'music/song.mp3', 'backup/song.mp3');
  writeCopies(folder, '#EXTM3U\nsong.mp3\n', 'music/mix.m3u');
  const before = filesIn(folder);
  const { page } = await launch({ args: [folder] });
  await openReview(page);
  const cards = chosenGroup(page).getByRole('listitem');
  await expect(cards).toHaveText([/Keep.*music/, /Marked.*backup/]);
  await cards.last().getByRole('checkbox', { name: 'Remove' }).click();
  await expect(totals(page)).toContainText('Nothing marked');
  await cards.first().getByRole('checkbox', { name: 'Remove' }).click();
  await expect(cards).toHaveText([/Keep.*backup/, /Marked.*music/]);

  await button(page, `Move 1 file ${TO_TRASH}`).click();
  const plan = dialog(page, 'Clean up the marked files');
  await expect(plan.getByText('1 file will be missed by a link, a playlist or an album')).toBeInViewport();
  await expect(plan.getByText('song.mp3: the playlist mix.m3u names it')).toBeInViewport();
  await button(page, 'With a warning (1)').click();
  await expect(plan.getByRole('list', { name: 'Files with a warning' })).toContainText(
    'The playlist mix.m3u names it',
  );
  expect(filesIn(folder)).toEqual(before);
});

test('the plan and the result count what Review marked, and say what goes along and what is carried', async ({
  launch,
  folder,
}) => {
  const sidecar = (says: string) =>
    `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
     <rdf:Description rdf:about="" xmlns:xmp="http://ns.adobe.com/xap/1.0/"
       xmlns:exif="http://ns.adobe.com/exif/1.0/" ${says}/></rdf:RDF></x:xmpmeta>`;
  writeCopies(folder, await photo(300, 200, 'teal'), 'a/zoo.jpg', 'b/zoo.jpg');
  writeCopies(folder, sidecar('xmp:Rating="4"'), 'a/zoo.jpg.xmp');
  writeCopies(folder, sidecar('exif:DateTimeOriginal="2015-09-16T14:03:00"'), 'b/zoo.jpg.xmp');
  const { page } = await launch({ args: [folder] });
  await openReview(page);
  await chosenGroup(page).getByRole('checkbox', { name: 'Remove' }).last().click();
  await button(page, `Move 1 file ${TO_TRASH}`).click();
  const plan = dialog(page, 'Clean up the marked files');
  await expect(plan.getByRole('status')).toContainText(/^1 file, .*1 companion file goes along/);
  await expect(plan.getByRole('list', { name: 'Files to clean up' }).getByRole('listitem')).toHaveText([
    /With zoo\.jpg\.xmp.*Saved to zoo\.jpg\.xmp first: .*2015/,
  ]);
  await plan.getByRole('button', { name: `Move 1 file ${TO_TRASH}` }).click();
  await expect(dialog(page, `Moved 1 file ${TO_TRASH}`)).toContainText('1 companion file went along');
});

test('rules, folders, filters and "Not duplicates" change marks, which survive a restart', async ({
  launch,
  folder,
}) => {
  await writeLibrary(folder);
  const app = await launch({ args: [folder] });
  let { page } = app;
  await openReview(page);
  await app.answerOpenDialog(join(folder, 'phone'));
  await button(page, 'Keep rules').click();
  await button(page, 'Add rule: Oldest').click();
  await button(page, 'Prefer a folder…').click();
  await button(page, /^Move up: In /).click();
  await button(page, 'Apply to all groups').click();
  await expect(chosenGroup(page).getByRole('listitem').first()).toContainText(/Keep.*phone/);

  await button(page, 'Marks').click();
  await page.getByRole('menuitem', { name: 'Unmark everything' }).click();
  await expect(totals(page)).toContainText('Nothing marked');
  await chosenGroup(page)
    .getByRole('listitem')
    .filter({ hasText: 'backup' })
    .getByRole('button', { name: 'Folder…' })
    .click();
  await page
    .getByRole('group', { name: /^Mark every/ })
    .getByRole('menuitem', { name: 'backup' })
    .click();
  await expect(totals(page)).toContainText('3 files marked');
  await button(page, 'Not duplicates').click();
  await expect(groupRows(page)).toHaveText([/beach/, /song/]);
  await expect(chosenGroup(page).getByRole('heading')).toHaveText('beach.jpg');

  ({ page } = await launch());
  await button(page, /^library/).click();
  await expect(totals(page)).toContainText('2 files marked');
  await openReview(page);
  await button(page, /^Not duplicates 1/).click();
  await button(page, 'These are duplicates').click();
  await button(page, 'Show all groups').click();
  await expect(groupRows(page)).toHaveCount(3);
  await page.getByLabel('Kind of file').selectOption('Music');
  await button(page, new RegExp(`^Move .* ${TO_TRASH}`)).click();
  await expect(page.getByRole('dialog')).toContainText('every marked file in the scan');
});

test('after a restart History undoes one file, and empties the quarantine once confirmed', async ({
  launch,
  folder,
}) => {
  await writeLibrary(folder);
  const before = filesIn(folder);
  const quarantined = () =>
    Object.keys(filesIn(folder)).filter((name) => /quarantine.*\.(jpg|mp3)$/.test(name));
  let { page } = await launch({ args: [folder] });
  await button(page, `Move 4 files ${TO_TRASH}`).click();
  await expect(page.getByRole('list', { name: 'What each folder gives up' })).toContainText(/backup3 files/);
  await expect(page.getByRole('radio')).toHaveCount(1);
  await button(page, 'Other ways').click();
  await page.getByRole('radio', { name: /^Quarantine/ }).check();
  await page.getByLabel('Remove folders').check();
  await button(page, 'Move 4 files to quarantine').click();
  await button(page, 'Done').click();
  expect(existsSync(join(folder, 'phone'))).toBe(false);

  ({ page } = await launch());
  await button(page, 'History').click();
  await page.getByRole('searchbox').fill('ZOO phone');
  const found = page.getByRole('list', { name: 'Files found' }).getByRole('listitem');
  await expect(found).toHaveText([/zoo\.jpg.*In quarantine/]);
  await expect(found.locator('img')).toHaveJSProperty('naturalWidth', 320);
  await button(page, `Undo ${join(folder, 'phone/zoo.jpg')}`).click();
  await dialog(page, 'Brought back 1 file').getByRole('button', { name: 'Done' }).click();
  expect(filesIn(folder)['phone/zoo.jpg']).toEqual(before['phone/zoo.jpg']);
  await page.getByRole('searchbox').press('Escape');
  await button(page, 'Undo 3 files').waitFor();
  await expectAccessibleInBothThemes(page);
  await button(page, 'Empty the quarantine…').click();
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
  expect(quarantined()).toHaveLength(3);
  await button(page, 'Empty the quarantine…').click();
  await expectAccessibleInBothThemes(page);
  await button(page, 'Delete 3 files for good').click();
  await dialog(page, 'Emptied 3 files').waitFor();
  expect(quarantined()).toEqual([]);
});

test('a default action of Delete is only chosen beforehand: it warns, and waits to be confirmed', async ({
  launch,
  folder,
  dataDir,
}) => {
  await writeLibrary(folder);
  writeCopies(dataDir, JSON.stringify({ action: 'delete' }), 'settings.json');
  const app = await launch({ args: [folder] });
  const { page } = app;
  const plan = dialog(page, 'Clean up the marked files');
  await scanEnded(page);
  await button(page, 'History').click();
  await page.getByText('No clean-ups yet').waitFor();
  await expectAccessibleInBothThemes(page);
  await page.keyboard.press('Escape');
  await scanEnded(page);
  rmSync(join(folder, 'backup/song.mp3'));
  const before = filesIn(folder);

  await page.keyboard.press('c');
  await expect(plan.getByRole('radio', { name: /^Delete/, checked: true })).toBeFocused();
  await expect(plan.getByText(`These files do not go to the ${TRASH}.`)).toBeInViewport();
  await page.keyboard.press('Enter');
  await expectAccessibleInBothThemes(page);
  await plan.getByRole('radio', { name: /^Hard link/ }).check();
  await expect(plan).toContainText('Linked names share one date');
  await button(page, 'Left alone (1)').click();
  await expect(plan.getByRole('list', { name: 'Files left alone' })).toContainText('song.mp3');
  await expectAccessibleInBothThemes(page);
  expect(filesIn(folder)).toEqual(before);

  await plan.getByRole('radio', { name: /^Delete/ }).check();
  await plan.getByRole('button', { name: 'Delete 3 files' }).click();
  await expect(dialog(page, 'Deleted 3 files')).toContainText('song.mp3');
  await expectAccessibleInBothThemes(page);

  const seen = await watchDesktop(app);
  await button(page, 'Show in History').click();
  await page.getByRole('listitem').first().waitFor();
  await expectReachableAtEverySize(app);
  await button(page, /^Deleted 3 files/).click({ button: 'right' });
  await expect.poll(async () => (await seen()).popup).toEqual(['Undo this clean-up']);
  await pickFromPopup(app, 'Undo this clean-up');
  await dialog(page, 'Brought back 3 files').waitFor();
  expect(filesIn(folder)).toEqual(before);
});

test('a clean-up is reported when killed, and can be undone', async ({ launch, folder }) => {
  const names = Array.from({ length: 3000 }, (_, at) => `${at}.mp3`);
  writeCopies(folder, 'a song', ...names);
  const songs = () => readdirSync(folder).filter((name) => name.endsWith('.mp3')).length;
  const begin = async (page: Page) => {
    const count = songs();
    await button(page, new RegExp(`^Move .* ${TO_TRASH}`)).click();
    await button(page, 'Other ways').click();
    await page.getByRole('radio', { name: /^Quarantine/ }).check();
    await button(page, /^Move .* to quarantine/).press('Enter');
    // Past the first batch: one that is cut short is put back whole, which would leave nothing to undo.
    await expect.poll(songs, { intervals: [5] }).toBeLessThan(count - 400);
  };
  const app = await launch({ args: [folder] });
  await scanEnded(app.page);
  const engine = await app.enginePid();
  await begin(app.page);
  process.kill(engine!, 'SIGKILL');
  await dialog(app.page, 'This could not be finished').waitFor();
  await expectAccessibleInBothThemes(app.page);
  await button(app.page, 'Done').click();
  await expect(notices(app.page)).toContainText('A clean-up was interrupted');
  await expect(notices(app.page)).not.toContainText('not changed');
  await button(app.page, 'Show in History').click();
  await button(app.page, /^Undo [\d,]+ files?$/).click();
  await button(app.page, 'Done').click();
  expect(songs()).toBe(3000);
});

test('a preview that failed is asked for again when the engine has restarted', async ({ launch, folder }) => {
  await writeLibrary(folder);
  const app = await launch({ args: [folder] });
  const preview = app.page.getByAltText('Preview of zoo.jpg');
  await openReview(app.page);
  await preview.dispatchEvent('error');
  await expect(chosenGroup(app.page)).toContainText('No preview');
  await app.killEngine();
  await expect(preview).toHaveJSProperty('naturalWidth', 1200);
});
