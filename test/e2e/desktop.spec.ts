import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MENU_COMMANDS } from '../../shared/desktop.ts';
import { writeEndlessFilms } from '../support/sparse.ts';
import { expect, test, type App } from './support/app.ts';
import { expectAccessible } from './support/axe.ts';
import { answerQuestion, chooseFromMenu, enabledInMenu, pickFromPopup } from './support/desktop.ts';
import { pressWithControl, startAgain, watchDesktop } from './support/desktop.ts';
import { writeCopies } from './support/library.ts';
import { request } from './support/requests.ts';
import { button, chosenGroup, openReview, scanEnded } from './support/screens.ts';

const logOf = ({ dataDir }: App) => readFileSync(join(dataDir, 'logs/twinsift.log'), 'utf8');
const clipboardOf = ({ electron }: App) => electron.evaluate(({ clipboard }) => clipboard.readText());
const boundsOf = ({ electron }: App) =>
  electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds());
const dropOnDock = ({ electron }: App, ...paths: string[]) =>
  electron.evaluate(({ app }, paths) => {
    for (const path of paths) app.emit('open-file', { preventDefault() {} }, path);
  }, paths);

test('the menus offer what can be done, do it once, and lead to About and the log', async ({
  app,
  folder,
}) => {
  const { page, dataDir } = app;
  const seen = await watchDesktop(app);
  const enabled = () => enabledInMenu(app, ...MENU_COMMANDS);
  const atStart = [
    'new-scan',
    'add-folders',
    'history',
    'gather',
    'backup',
    'check',
    'find-picture',
    'settings',
    'shortcuts',
    'doctor',
    'about',
  ];
  await expect.poll(enabled).toEqual(atStart);

  await test.step('the shortcut sheet, behind which nothing acts', async () => {
    await page.keyboard.press('?');
    await expect(page.getByRole('dialog', { name: 'Keyboard shortcuts' })).toContainText('Keep the best');
    await expect.poll(enabled).toEqual([]);
    await app.electron.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('history').click());
    await expectAccessible(page);
    await page.keyboard.press('Escape');
    await expect.poll(enabled).toEqual(atStart);
  });

  await test.step('About', async () => {
    await chooseFromMenu(app, 'about');
    const about = page.getByRole('dialog', { name: 'About Twinsift' });
    const electron = await app.electron.evaluate(() => process.versions.electron);
    await expect(about).toContainText(new RegExp(`Electron${electron}.*SQLite3\\.\\d+`));
    await expect(about).toContainText(dataDir);
    await expectAccessible(page);
    await button(page, 'Copy versions').click();
    await expect.poll(() => clipboardOf(app)).toContain(`Electron ${electron}`);
    await button(page, 'Licences').click();
    await expect.poll(app.shellCalls).toHaveLength(1);
    await chooseFromMenu(app, 'show-log');
    await expect.poll(app.shellCalls).toEqual([
      { call: 'openPath', path: join(dataDir, 'THIRD-PARTY-NOTICES.txt') },
      { call: 'showItemInFolder', path: join(dataDir, 'logs/twinsift.log') },
    ]);
    await about.getByText(electron, { exact: true }).selectText();
    await about.getByText(electron, { exact: true }).click({ button: 'right', position: { x: 5, y: 8 } });
    await expect.poll(seen).toMatchObject({ popup: ['Copy'] });
    await button(page, 'Done').click();
  });

  writeCopies(folder, 'a song', 'a.mp3', 'b.mp3', 'c.mp3');
  await app.answerOpenDialog(folder);
  await chooseFromMenu(app, 'add-folders');
  await button(page, 'Find duplicates').click();
  await openReview(page);
  const totals = page.getByRole('contentinfo');

  await test.step('Undo takes back one marking, and in a field only the typing', async () => {
    // On macOS only real keys reach the menu.
    const undo = () =>
      process.platform === 'darwin' ? chooseFromMenu(app, 'undo') : pressWithControl(app, 'z');
    await expect(chosenGroup(page).getByRole('listitem')).toHaveCount(3);
    await page.keyboard.press('Shift+Digit2');
    await expect(totals).toContainText('1 file marked');
    await page.keyboard.press('u');
    await expect(totals).toContainText('Nothing marked');
    await undo();
    await expect(totals).toContainText('1 file marked');

    const search = page.getByRole('searchbox');
    await chooseFromMenu(app, 'find');
    await expect(search).toBeFocused();
    for (const takeBack of [undo, () => chooseFromMenu(app, 'undo')]) {
      await page.keyboard.type('m');
      await takeBack();
      await expect(search).toHaveValue('');
    }
    await search.click({ button: 'right' });
    await expect.poll(async () => (await seen()).popup.slice(0, 3)).toEqual(['(Cut)', '(Copy)', 'Paste']);
    await expect(totals).toContainText('1 file marked');
  });

  await test.step('a context menu shows its labels as they are', async () => {
    const chosen = request(app, 'show-context-menu', [null, { label: 'Tom & Jerry\tX', enabled: true }]);
    await expect.poll(seen).toMatchObject({ popup: ['Tom && Jerry X'] });
    await pickFromPopup(app, 'Tom && Jerry X');
    expect(await chosen).toBe(1);
    await chosenGroup(page).getByRole('listitem').first().click({ button: 'right' });
    await expect.poll(async () => (await seen()).popup).toContain('Copy path');
    await pickFromPopup(app, 'Copy path');
    await expect.poll(() => clipboardOf(app)).toBe(join(folder, 'a.mp3'));
  });

  await (process.platform === 'darwin' ? chooseFromMenu(app, 'history') : pressWithControl(app, 'h'));
  await expect(page.getByRole('heading', { name: 'History', exact: true })).toBeVisible();

  await expect(request(app, 'get-overview', { scanId: 99 })).rejects.toThrow();
  await page.evaluate(() => void Promise.reject(new Error('planted fault')));
  await expect
    .poll(() => logOf(app))
    .toMatch(
      /Started Twinsift.*Scan finished.*Request get-overview failed.*in the page: Error: planted fault/s,
    );
  await expect.poll(() => app.errors.splice(0)).toEqual([expect.stringContaining('planted fault')]);
});

test('a scan shows on the desktop, and folders that arrive do not disturb it', async ({
  app,
  folder,
  scratch,
}) => {
  const { page } = app;
  const seen = await watchDesktop(app);
  const [one, two] = [join(scratch, 'one'), join(scratch, 'two')];
  writeCopies(scratch, 'a song', 'one/a.mp3', 'two/a.mp3');
  writeEndlessFilms(folder);
  await page.evaluate(() => Reflect.set(window, 'notReloaded', true));

  await dropOnDock(app, one, two);
  await expect.poll(seen).toMatchObject({
    bar: -1,
    awake: false,
    notifications: ['Scan finished: Copies to look through among 2 files.'],
  });
  await scanEnded(page);

  await startAgain(app, folder);
  await expect.poll(async () => Math.ceil((await seen()).bar)).toBe(1);
  expect(await seen()).toMatchObject({ awake: true });
  await button(page, 'Pause').click();
  await expect.poll(seen).toMatchObject({ awake: false, barMode: 'paused' });
  await dropOnDock(app, one);
  await expect(page.getByText('1 folder added to your next scan')).toBeVisible();
  expect(await enabledInMenu(app, 'new-scan', 'add-folders', 'clean')).toEqual([]);
  await button(page, 'Resume').click();
  await expect.poll(seen).toMatchObject({ awake: true });

  await app.killEngine();
  await expect.poll(seen).toMatchObject({ bar: -1, awake: false });
  expect((await seen()).notifications.slice(1)).toEqual([expect.stringContaining('Scan failed')]);
  expect(logOf(app)).toContain('The engine stopped unexpectedly');
  await chooseFromMenu(app, 'new-scan');
  await expect(page.getByRole('region', { name: 'Folders to scan' })).toContainText('one');
  expect(await page.evaluate(() => Reflect.get(window, 'notReloaded'))).toBe(true);
});

test('Quit in mid-clean-up asks first, and the window comes back where it was', async ({
  launch,
  folder,
  dataDir,
}) => {
  test.skip(process.platform === 'win32', 'Windows has no signal that holds a process still.');
  mkdirSync(dataDir);
  writeFileSync(join(dataDir, 'window-place.json'), '{"x": 4');
  writeCopies(folder, 'a song', ...Array.from({ length: 2000 }, (_, at) => `${at}.mp3`));
  const songs = () => readdirSync(folder).filter((name) => name.endsWith('.mp3')).length;
  let app = await launch({ args: [folder] });
  const seen = await watchDesktop(app);
  const place = { x: 40, y: 60, width: 940, height: 640 };
  await scanEnded(app.page);
  await app.electron.evaluate(
    ({ BrowserWindow }, to) => BrowserWindow.getAllWindows()[0].setBounds(to),
    place,
  );

  const [{ id: scanId }] = await request(app, 'list-scans');
  const { planId } = await request(app, 'plan-clean', {
    scanId,
    action: 'quarantine',
    removeEmptyFolders: false,
  });
  const engine = await app.enginePid();
  request(app, 'start-clean', { planId }).catch(() => 'The window closes before the answer.');
  await expect.poll(songs, { intervals: [5] }).toBeLessThan(2000);
  // Held still, the engine cannot finish before the questions have been asked.
  process.kill(engine, 'SIGSTOP');
  await expect.poll(seen).toMatchObject({ awake: true });

  await app.electron.evaluate(({ app }) => [app.quit(), app.quit()]);
  await answerQuestion(app, 'Keep Working');
  expect((await seen()).questions).toEqual([expect.stringContaining('Stop and quit?')]);
  await app.electron.evaluate(({ app, BrowserWindow }) =>
    process.platform === 'darwin' ? app.quit() : BrowserWindow.getAllWindows()[0].close(),
  );
  await expect.poll(async () => (await seen()).questions).toHaveLength(2);
  const closed = app.electron.waitForEvent('close');
  await answerQuestion(app, 'Stop and Quit');
  process.kill(engine, 'SIGCONT');
  await closed;

  app = await launch();
  const [last] = await request(app, 'list-cleanups');
  expect(last).toMatchObject({ state: 'cancelled', files: 2000 - songs() });
  expect(logOf(app)).toMatch(/Clean-up stopped.*Quit.*Started/s);
  expect(await boundsOf(app)).toEqual(place);
});
