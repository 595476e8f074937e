import { readdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { formatBytes } from '../../shared/format.ts';
import { plantGroups } from '../bench/planted-groups.ts';
import { TO_TRASH } from '../support/trash-words.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { expectReachableAtEverySize } from './support/layout.ts';
import { photo, writeCopies, writeLibrary } from './support/library.ts';
import { button, chosenGroup, groupRows, openList, openReview, scanEnded, tab } from './support/screens.ts';

test('a first-time user frees space by a drop and the one highlighted button of each step', async ({
  app,
  folder,
}) => {
  await writeLibrary(folder);
  const { page } = app;
  const highlighted = page.locator('.button.primary');
  await button(page, 'Add folder').waitFor();
  await app.drop(folder);
  await expect(highlighted).toHaveText(['Find duplicates']);
  await highlighted.click();
  await expect(highlighted).toHaveText([new RegExp(`^ ?Move 4 files ${TO_TRASH}`)]);
  const spare = ['backup/zoo.jpg', 'phone/zoo.jpg', 'backup/beach.jpg', 'backup/song.mp3'];
  const bytes = formatBytes(spare.reduce((sum, name) => sum + statSync(join(folder, name)).size, 0));
  const summary = page.getByRole('region', { name: 'Summary' });
  await expect(summary.getByRole('heading', { level: 2 })).toHaveText(`${bytes} can go, and nothing is lost`);
  await expect(summary.getByRole('button', { name: /^phone/ })).toContainText('1 file');
  await expect(page.getByRole('contentinfo')).toContainText(`4 files marked, ${bytes} among 8 files`);
  await highlighted.click();
  await expect(page.getByRole('dialog').getByRole('status')).toContainText(`4 files, ${bytes}`);
  await page.getByRole('dialog').locator(highlighted).click();
  await page.getByRole('dialog', { name: `Moved 4 files ${TO_TRASH}` }).waitFor();
  const left = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((one) => one.isFile());
  expect(left.map(({ name }) => name).sort()).toEqual(['alone.jpg', 'beach.jpg', 'song.mp3', 'zoo.jpg']);
  await button(page, 'Done').click();
  await expect(page.getByRole('contentinfo')).toContainText('among 4 files');
  await expect(page.locator('main :focus')).toHaveCount(1);
});

test('a dropped folder shows its groups, exports CSV, and is there after a restart', async ({
  launch,
  folder,
  scratch,
}) => {
  await writeLibrary(folder);
  const app = await launch();
  const { page } = app;
  await button(page, 'Add folder').waitFor();
  await app.drop(folder);
  await button(page, 'Find duplicates').click();
  await openList(page);

  const rows = [/zoo\.jpg.*3 exact copies.*1200 × 800/, /beach\.jpg.*480 × 640/, /song\.mp3/];
  await expect(groupRows(page)).toHaveText(rows);
  await expect(groupRows(page).first().locator('img').first()).toHaveJSProperty('naturalWidth', 320);
  await expect(groupRows(page).nth(1).locator('img').first()).toHaveJSProperty('naturalHeight', 320);
  await expect(page.getByAltText('Preview of zoo.jpg')).toHaveJSProperty('naturalWidth', 1200);
  await expect(page.getByRole('contentinfo')).toContainText('4 files marked');

  const report = join(scratch, 'report.csv');
  await app.answerSaveDialog(report);
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: 'CSV' }).click();
  await expect(page.getByText('Saved report.csv')).toBeVisible();
  const records = parse<Record<string, string>>(readFileSync(report), { columns: true, bom: true });
  const copies = {
    1: ['2019/zoo.jpg', 'backup/zoo.jpg', 'phone/zoo.jpg'],
    2: ['2020/beach.jpg', 'backup/beach.jpg'],
    3: ['backup/song.mp3', 'music/song.mp3'],
  };
  expect(records.map(({ group, path }) => `${group} ${path}`).sort()).toEqual(
    Object.entries(copies).flatMap(([group, names]) => names.map((name) => `${group} ${join(folder, name)}`)),
  );
  expect(records.filter(({ keep }) => keep === 'true').map(({ group }) => group)).toEqual(['1', '2', '3']);

  const restarted = await launch();
  await button(restarted.page, /^library.*kB can go/).click();
  await openReview(restarted.page);
  await expect(button(restarted.page, 'List')).toHaveAttribute('aria-pressed', 'true');
  await expect(groupRows(restarted.page)).toHaveText(rows);
});

test('groups can be opened, searched, filtered and sorted', async ({ launch, folder }) => {
  await writeLibrary(folder);
  const app = await launch({ args: [folder] });
  const { page } = app;
  await openReview(page);
  const path = join(folder, 'phone', 'zoo.jpg');
  const file = chosenGroup(page).getByRole('listitem').filter({ hasText: path });
  await file.getByRole('button', { name: 'Open' }).click();
  await expect.poll(app.shellCalls).toEqual([{ call: 'openPath', path }]);
  await file.getByRole('button', { name: 'Show in folder' }).click();
  await expect.poll(app.shellCalls).toContainEqual({ call: 'showItemInFolder', path });

  await page.getByLabel('Where the copies lie').selectOption('Within one folder only');
  await expect(page.getByText('Nothing here')).toBeVisible();
  await page.getByLabel('Where the copies lie').selectOption('Across folders only');
  await page.getByLabel('Sort by').selectOption('Name');
  await expect(groupRows(page)).toHaveText([/beach/, /song/, /zoo/]);
  await page.getByLabel('Kind of file').selectOption('Music');
  await expect(groupRows(page)).toHaveText([/song/]);
  await expect(button(page, /^Everything/)).toHaveText('Everything 1');
  await expect(chosenGroup(page)).toContainText('No preview');
  await page.getByLabel('Kind of file').selectOption('Any kind');
  await page.keyboard.press('ControlOrMeta+f');
  await page.keyboard.type('PHONE zoo');
  await expect(groupRows(page)).toHaveText([/zoo/]);
  await expect(button(page, /^Everything/)).toHaveText('Everything 1');
  await page.getByRole('searchbox').fill('100%');
  await expect(page.getByText('No groups match')).toBeVisible();
  await expect(page.getByText('No file here has all that you typed')).toBeVisible();
  await expect(chosenGroup(page)).toBeEmpty();
  await button(page, 'Show all groups').click();
  await expect(groupRows(page)).toHaveCount(3);
  await expect(page.getByRole('searchbox')).toHaveValue('');
});

test('the wall shows twenty, sorting and searching never empty it, and a key waits for the new order', async ({
  launch,
  dataDir,
}) => {
  plantGroups(dataDir, '/library', 3000);
  const app = await launch();
  const { page } = app;
  await app.resize(1440, 900);
  await page.locator('.recent-scans .entry').click();
  await openReview(page);
  await expect(groupRows(page).nth(19)).toBeInViewport({ ratio: 0.9 });
  await page.getByLabel('Sort by').selectOption('Name');
  await expect(groupRows(page).first()).toContainText('IMG_0.jpg');
  await page.locator('.group-list').evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await expect(groupRows(page).last()).toContainText('IMG_999.jpg');
  const blanks = await page.evaluateHandle(() => {
    const seen = { frames: 0 };
    function look() {
      if (!document.querySelector('.group-list')?.textContent) seen.frames++;
      requestAnimationFrame(look);
    }
    look();
    return seen;
  });
  await page.getByRole('searchbox').pressSequentially('backup img_12', { delay: 20 });
  await button(page, 'Marks').click();
  await expect(page.getByRole('menuitem').first()).toContainText('In the 111 groups listed');
  await page.keyboard.press('Escape');
  await expect(groupRows(page).first()).toContainText('IMG_12.jpg');
  await expect(chosenGroup(page)).toContainText('IMG_12.jpg');
  await page.getByLabel('Sort by').selectOption('Most space');
  await expect(groupRows(page).first()).not.toContainText('IMG_12.jpg');
  expect(await blanks.jsonValue()).toEqual({ frames: 0 });

  const engine = await app.enginePid();
  process.kill(engine, 'SIGSTOP');
  try {
    await page.getByLabel('Sort by').selectOption('Name');
    await page.getByRole('listbox').press('n');
  } finally {
    process.kill(engine, 'SIGCONT');
  }
  await expect(chosenGroup(page)).toContainText('IMG_12.jpg');
  await expect(button(page, 'Undo marking')).toBeDisabled();
});

test('the top group is the chosen one until the user chooses, and Undo is not offered past its scan', async ({
  launch,
  folder,
}) => {
  await writeLibrary(folder);
  const { page } = await launch({ args: [folder] });
  await openReview(page);
  const heading = chosenGroup(page).getByRole('heading');
  async function dismissTop() {
    await expect(heading).toHaveText('zoo.jpg');
    await page.keyboard.press('n');
    await expect(heading).toHaveText('beach.jpg');
  }
  async function bringBack() {
    await page.keyboard.press('ControlOrMeta+z');
    await expect(groupRows(page)).toHaveCount(3);
  }
  await page.mouse.move(0, 0);
  await dismissTop();
  await bringBack();
  await dismissTop();
  await groupRows(page).first().click();
  await bringBack();
  await expect(heading).toHaveText('beach.jpg');

  await button(page, 'Not duplicates').click();
  await button(page, 'Undo').waitFor();
  await button(page, /^Not duplicates 1/).click();
  await button(page, 'These are duplicates').waitFor();
  await expectAccessibleInBothThemes(page);
  await button(page, 'New scan').click();
  await expect(button(page, 'Undo')).toBeHidden();
});

test('an album is decided as one, and Rescan keeps decisions through a move and shows what is new', async ({
  launch,
  folder,
}) => {
  await writeLibrary(folder);
  writeCopies(folder, 'nor is this a song', 'music/tune.mp3', 'backup/tune.mp3');
  const app = await launch({ args: [folder] });
  const { page } = app;
  await openReview(page);
  await page.keyboard.press('u');
  await expect(page.getByText('1 of 4 reviewed')).toBeVisible();

  await tab(page, 'Music').click();
  await button(page, `Keep only this: ${join(folder, 'backup')}`).click();
  const copies = page.getByRole('region', { name: 'Music' }).getByRole('listitem').getByRole('listitem');
  await expect(copies.filter({ hasText: 'backup' })).toHaveText(/^Keep.*2 tracks/);
  await expect(copies.filter({ hasText: 'music' })).toHaveText(/^Marked.*2 tracks/);
  await expect(page.getByText('3 of 4 reviewed')).toBeVisible();
  await expectAccessibleInBothThemes(page);
  await expectReachableAtEverySize(app);

  await openReview(page);
  renameSync(join(folder, 'phone'), join(folder, 'old phone'));
  writeCopies(folder, await photo(90, 60, 'navy'), '2021/new.jpg', 'backup/new.jpg');
  await button(page, 'Rescan').click();
  await expect(page.getByText('3 of 5 reviewed')).toBeVisible();
  await scanEnded(page);
  await expect(groupRows(page).filter({ hasText: 'zoo.jpg' })).toContainText('Nothing marked');
  await groupRows(page).filter({ hasText: 'tune.mp3' }).click();
  await expect(chosenGroup(page).getByRole('listitem')).toHaveText([/Keep.*backup/, /Marked.*music/]);
  await page.getByLabel('Show', { exact: true }).selectOption('New since the last scan');
  await expect(groupRows(page)).toHaveText([/new\.jpg/]);
  await page.getByLabel('Show', { exact: true }).selectOption('Undecided');
  await expect(groupRows(page)).toHaveText([/beach/, /new\.jpg/]);
});

test('long lists are paged, and the keyboard reaches their ends', async ({ launch, folder }) => {
  for (let at = 0; at < 400; at++) writeCopies(folder, 'x'.repeat(1000 - at), `a/${at}.mp3`, `b/${at}.mp3`);
  writeCopies(folder, 'y'.repeat(100), ...Array.from({ length: 120 }, (_, at) => `many/${at}/same.mp3`));
  const { page } = await launch({ args: [folder] });
  await openList(page);
  await expect(page.getByRole('main').getByText('401 groups')).toBeVisible();
  await page.getByRole('listbox').press('Home');
  await button(page, 'Last files').click();
  await expect(page.getByText('Files 101 to 120 of 120')).toBeVisible();
  await expect(chosenGroup(page).getByRole('listitem')).toHaveCount(20);

  const title = chosenGroup(page).getByRole('heading');
  await page.getByRole('listbox').press('End');
  await expect(title).toHaveText('399.mp3');
  await page.keyboard.press('ArrowUp');
  await expect(title).toHaveText('398.mp3');
  await groupRows(page).filter({ hasText: '399.mp3' }).click();
  await page.keyboard.press('PageUp');
  await expect(title).toHaveText('394.mp3');
  expect(await groupRows(page).count()).toBeLessThan(20);
});

test('a scan with no duplicates says so, and Skipped says what was passed over', async ({
  launch,
  folder,
}) => {
  writeCopies(folder, 'a song', 'song.mp3', '$RECYCLE.BIN/song.mp3');
  writeCopies(folder, 'words', 'a.txt', 'b.txt');
  symlinkSync(join(folder, '$RECYCLE.BIN'), join(folder, 'shortcut'), 'junction');
  const { page } = await launch({ args: [folder] });
  await expect(page.getByRole('heading', { name: 'No duplicates' })).toBeVisible();
  await button(page, /^Skipped/).click();
  const skipped = page.getByRole('region', { name: 'Skipped' });
  await expect(skipped.getByRole('listitem').filter({ hasText: 'shortcut' })).toContainText(/link/i);
  await expect(skipped).toContainText('$RECYCLE.BIN');
  await expect(skipped).toContainText('Not photos, videos or music2');
  await tab(page, 'Summary').click();
  await button(page, 'Scan all files').click();
  await button(page, /^Move 1 file/).waitFor();
  await openReview(page);
  await expect(groupRows(page)).toHaveText([/\.txt/]);
});

test('odd names are shown as text', async ({ launch, folder }) => {
  const names = ["=1+1 &amp; 'café' 😀.jpg"];
  // Windows allows none of these characters in a name.
  if (process.platform !== 'win32') names.push('<img src=x onerror=alert(1)>.jpg', 'two\nlines "quoted".jpg');
  writeCopies(folder, await photo(64, 48, 'blue'), 'plain.jpg', ...names);
  const { page } = await launch({ args: [folder] });
  await openReview(page);
  for (const name of names) await expect(chosenGroup(page)).toContainText(name.replace('\n', '↵'));
  await expect(page.locator('img[src="x"]')).toHaveCount(0);
});

test('after the summary, History and Compare the wall takes the keyboard, unless the user has begun to type', async ({
  launch,
  folder,
}) => {
  await writeLibrary(folder);
  const app = await launch({ args: [folder] });
  const { page } = app;
  await openReview(page);
  const wall = page.getByRole('listbox', { name: 'Groups' });
  await expect(wall).toBeFocused();
  await page.keyboard.press('ArrowRight');
  await expect(chosenGroup(page).getByRole('heading')).toHaveText('beach.jpg');
  await page.keyboard.press('h');
  await page.getByText('No clean-ups yet').waitFor();
  await page.keyboard.press('h');
  await expect(wall).toBeFocused();
  await page.keyboard.press('ArrowRight');
  await expect(chosenGroup(page).getByRole('heading')).toHaveText('song.mp3');

  const search = page.getByRole('searchbox');
  async function openCompare() {
    await groupRows(page).first().dblclick();
    await page.getByRole('heading', { name: '1 of 3' }).waitFor();
  }
  await openCompare();
  await page.keyboard.press('Escape');
  await expect(wall).toBeFocused();

  await openCompare();
  const engine = await app.enginePid();
  process.kill(engine, 'SIGSTOP');
  try {
    await button(page, 'Groups').click();
    await search.click();
  } finally {
    process.kill(engine, 'SIGCONT');
  }
  await expect(groupRows(page)).toHaveCount(3);
  await page.keyboard.type('beach');
  await expect(search).toHaveValue('beach');
});
