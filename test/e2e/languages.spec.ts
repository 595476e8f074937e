import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/checkout.mjs';
import type { MessageCode } from '../../shared/messages/message.ts';
import { pseudoMessages } from '../../shared/messages/pseudo.ts';
import { picture } from '../support/pictures.ts';
import { expect, test } from './support/app.ts';
import { findClipped } from './support/clipping.ts';
import { writeCopies, writeLibrary } from './support/library.ts';
import { button } from './support/screens.ts';

type Messages = Record<MessageCode, string>;

const messagesOf = (code: string): Messages =>
  JSON.parse(readFileSync(join(ROOT, 'shared/messages/languages', `${code}.json`), 'utf8'));

test('the window follows the system, and another language applies at once', async ({ launch, folder }) => {
  const [ja, de] = [messagesOf('ja'), messagesOf('de')];
  writeCopies(folder, 'x'.repeat(1600), 'a.jpg', 'b.jpg');
  writeCopies(folder, 'binned', '$RECYCLE.BIN/old.jpg');
  const { page, electron } = await launch({ args: [folder], env: { LANGUAGE: 'ko:ja_JP' } });
  const menus = () => electron.evaluate(({ Menu }) => Menu.getApplicationMenu()?.items.map((m) => m.label));
  async function loadedLanguages(): Promise<string[]> {
    const scripts: string[] = [];
    const session = await page.context().newCDPSession(page);
    session.on('Debugger.scriptParsed', ({ url }) => scripts.push(url));
    await session.send('Debugger.enable');
    await session.detach();
    return scripts
      .flatMap((url) => /assets\/([a-z]{2}(?:-[A-Z]{2})?)-[\w-]{8}\.js$/.exec(url)?.[1] ?? [])
      .sort();
  }
  const main = page.getByRole('main');

  await button(page, ja['export.export']).waitFor();
  await expect(main).toContainText(/1\.6\sKB/);
  await button(page, new RegExp(`^${ja['tabs.skipped']}`)).click();
  await expect(main).toContainText(ja['trash-folder']);
  expect(await menus()).toContain(ja['app-menu.file']);
  expect(await loadedLanguages()).toEqual(['ja']);

  await button(page, ja['common.settings']).click();
  const choice = (words: Messages) => page.getByRole('combobox', { name: words['settings.language'] });
  await choice(ja).focus();
  await choice(ja).selectOption('de');
  await expect(choice(de)).toBeFocused();
  await expect(page.locator('html')).toHaveAttribute('lang', 'de');
  await expect.poll(menus).toContain(de['app-menu.file']);
  await button(page, de['common.done']).click();
  await expect(main).toContainText(de['trash-folder']);
  await button(page, de['tabs.summary']).click();
  await expect(main).toContainText(/1,6\skB/);
  expect(await loadedLanguages()).toEqual(['de', 'ja']);
});

test('longer words are not clipped in a small window', async ({ launch, folder, dataDir, scratch }) => {
  const words = pseudoMessages() as Messages;
  await writeLibrary(folder);
  writeCopies(folder, await picture(3, 900, 600).jpeg().toBuffer(), '2019/hill.jpg');
  writeCopies(folder, await picture(3, 900, 600).resize(450).jpeg().toBuffer(), 'phone/hill.jpg');
  writeCopies(dataDir, JSON.stringify({ version: 1, language: 'en-XA' }), 'settings.json');
  const app = await launch({ args: [folder] });
  const { page } = app;
  await app.resize(900, 620);
  await page.waitForFunction(() => innerWidth === 900);
  /** By the words before its first parameter. */
  const named = (code: MessageCode) => button(page, new RegExp(`^${words[code].split('{')[0]}`)).first();
  // Names and paths have none of the pseudo-language's letters, or stand in a sentence.
  const clipped = () => page.evaluate(findClipped, String.raw`^[^àéîöü]*$|\.jpg|twinsift-e2e`);
  async function expectWhole(screen: string, drawnLast: string): Promise<void> {
    await page.locator(drawnLast).first().waitFor();
    await expect.poll(clipped, screen).toEqual([]);
  }

  await named('export.export').waitFor();
  await expectWhole('Summary', 'main li');
  await named('tabs.groups').click();
  await expectWhole('the wall', '.group-detail .file-card');
  await named('review.layout.list').click();
  await expectWhole('the list', '.group-row');
  await named('match.similar.title').click();
  await expectWhole('look-alikes', 'input[type=range]');
  await named('common.compare').click();
  await expectWhole('Compare', 'table');
  await named('common.groups').click();
  await named('action.trash.files-todo').click();
  await named('plan.other-ways').click();
  await expectWhole('the plan', 'dialog li');
  await page.getByRole('radio', { name: new RegExp(`^${words['action.quarantine.title']}`) }).check();
  await page.locator('dialog .button.primary').click();
  await named('common.show-in-history').click();
  await expectWhole('History', 'main li');
  await named('app.back').click();
  await named('common.new-scan').click();
  await expectWhole('Home', '.recent-scans');
  await named('gather.title').click();
  await app.drop(folder);
  writeCopies(scratch, '', 'gathered/note.txt');
  await app.answerOpenDialog(join(scratch, 'gathered'));
  await named('gathering.choose-library').click();
  await page.getByText(words['options.title'], { exact: true }).click();
  await expectWhole('Gather', 'main select');
  await named('gathering.preview').click();
  await expectWhole('its preview', '.shot-wall');
  await named('common.settings').click();
  await expectWhole('Settings', 'dialog select');

  await named('common.done').evaluate(({ style }) => Object.assign(style, { width: '20px', padding: '0' }));
  expect(await clipped()).toEqual([expect.stringContaining(`"${words['common.done']}" sticks out`)]);
});
