import { execFileSync } from 'node:child_process';
import { copyFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { difference, jpeg } from '../support/pictures.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { expectReachableAtEverySize } from './support/layout.ts';
import { button, chosenGroup, groupRows, openReview } from './support/screens.ts';

const VP8 = '-c:v libvpx -deadline realtime -cpu-used 8 -b:v 300k';
const ffmpeg = (cwd: string, options: string) =>
  execFileSync('ffmpeg', ['-v', 'error', ...options.split(' ')], { cwd });
const side = (page: Page, number: number) => page.getByRole('region', { name: `File ${number}` });
const timeOf = (player: Locator) => player.evaluate((element: HTMLMediaElement) => element.currentTime);

/** Forty seconds, with another painting every two. */
async function writeFilm(scratch: string) {
  for (let at = 0; at < 20; at++) writeFileSync(join(scratch, `${at}.jpg`), await jpeg(10 + at, 240, 180));
  ffmpeg(scratch, `-r 0.5 -i %d.jpg -f lavfi -i sine=d=40 -vf fps=8 ${VP8} -g 16 library/film.webm`);
}

test('an excerpt is placed in its film: the filmstrips show the same moments, and the players are linked', async ({
  launch,
  scratch,
  folder,
}) => {
  await writeFilm(scratch);
  ffmpeg(folder, `-ss 14 -t 12 -i film.webm -vf scale=160:120 ${VP8} excerpt.webm`);
  ffmpeg(folder, '-i film.webm -vf scale=160:120 -c:v mpeg2video -r 25 -q:v 4 -c:a mp2 old.mpg');
  // Linux alone allows a name that is not text.
  if (process.platform === 'linux')
    renameSync(join(folder, 'excerpt.webm'), Buffer.from(join(folder, 'excerpt\xe9.webm'), 'latin1'));
  const app = await launch({ args: [folder] });
  const { page } = app;
  await openReview(page);
  await button(page, /^Series and related/).click();
  await expect(groupRows(page).locator('img').first()).toHaveJSProperty('naturalWidth', 240);
  await expect(chosenGroup(page)).toContainText('0:14 to 0:26 of 0:40');
  await button(page, 'Compare').click();
  await expect(side(page, 1)).toContainText(/240 × 180 · 0:40 · VP8 · \d+ kbit\/s · Sound: /);
  const frames = [1, 2].map((number) => side(page, number).getByRole('group', { name: /^Filmstrip/ }));
  await expect(frames[0]).toHaveText('0:150:170:190:210:230:25');
  await expect(frames[1]).toHaveText('0:010:030:050:070:090:11');
  const shot = async (strip: number, at: number) => {
    const frame = frames[strip].locator('img').nth(at);
    await expect(frame).toHaveJSProperty('naturalWidth', [240, 160][strip]);
    return frame.screenshot();
  };
  const third = await shot(0, 2);
  expect(await difference(third, await shot(1, 2))).toBeLessThan(
    (await difference(third, await shot(1, 3))) / 3,
  );
  await expectAccessibleInBothThemes(page);

  const [film, excerpt] = [1, 2].map((number) => side(page, number).locator('video'));
  await expect.poll(() => timeOf(film)).toBeCloseTo(15, 0);
  await page.keyboard.press('Space');
  await expect.poll(() => timeOf(excerpt)).toBeGreaterThan(1.7);
  await expect(film).toHaveJSProperty('muted', false);
  await expect(excerpt).toHaveJSProperty('muted', true);
  await page.keyboard.press('Space');
  await button(page, 'Go to 0:07').click();
  await expect.poll(() => timeOf(film)).toBeCloseTo(21, 0);
  expect(await timeOf(excerpt)).toBeCloseTo(7, 0);
  await page.getByRole('slider', { name: 'Position' }).press('Home');
  await expect(side(page, 2)).toContainText('This copy starts later');
  await expectReachableAtEverySize(app);

  await button(page, 'Groups').click();
  await button(page, /^Look-alikes/).click();
  await groupRows(page).filter({ hasText: 'look-alikes' }).dblclick();
  await expect(side(page, 2)).toContainText('cannot play this file');
  await expect(frames[1].locator('img').last()).toHaveJSProperty('naturalWidth', 160);
  await button(page, 'Open').click();
  await expect.poll(app.shellCalls).toEqual([{ call: 'openPath', path: join(folder, 'old.mpg') }]);
});

test('two copies of a song play as one, and switching keeps the position', async ({ launch, folder }) => {
  const note = '220*pow(2,floor(mod(pow(floor(t*3),2)*7+floor(t*3)*3,23))/12)';
  const tune = `aevalsrc='(sin(2*PI*t*${note})+sin(4*PI*t*${note})/2+sin(6*PI*t*${note})/3)*exp(-mod(t*3,1))/3':d=40:s=16000`;
  ffmpeg(folder, `-f lavfi -i ${tune} -sample_fmt s16 -metadata title=Scales song.flac`);
  ffmpeg(folder, '-i song.flac -metadata title=Untitled song.ogg');
  const { page } = await launch({ args: [folder] });
  await openReview(page);
  await groupRows(page).dblclick();
  await expect(side(page, 1)).toContainText(/Scales.*lossless/);
  await expect(side(page, 2)).toContainText('Untitled');
  await expectAccessibleInBothThemes(page);

  const [flac, ogg] = [1, 2].map((number) => side(page, number).locator('audio'));
  for (const player of [flac, ogg]) await expect(player).toHaveJSProperty('readyState', 4);
  await page.keyboard.press('Shift+ArrowRight');
  await button(page, 'Play').click();
  await expect.poll(() => timeOf(flac)).toBeGreaterThan(5.5);
  await page.keyboard.press('t');
  await expect(button(page, 'Hear file 2')).toHaveAttribute('aria-pressed', 'true');
  await expect(flac).toHaveJSProperty('muted', true);
  await expect(ogg).toHaveJSProperty('muted', false);
  await expect(ogg).toHaveJSProperty('paused', false);
  expect(await timeOf(ogg)).toBeGreaterThan(5);
  await page.keyboard.press('k');
  await expect(ogg).toHaveJSProperty('paused', true);
  expect(await timeOf(ogg)).toBeCloseTo(await timeOf(flac), 0);
});

test('without ffmpeg, copies are still found, and a notice gives the install command', async ({
  launch,
  scratch,
  folder,
}) => {
  ffmpeg(folder, `-f lavfi -i testsrc=d=2:s=160x120 ${VP8} a.webm`);
  ffmpeg(folder, '-i a.webm b.avi');
  copyFileSync(join(folder, 'a.webm'), join(folder, 'c.webm'));
  const { page, electron } = await launch({
    args: [folder],
    env: { TWINSIFT_FFMPEG: join(scratch, 'nowhere') },
  });
  await openReview(page);
  await expect(groupRows(page)).toHaveText([/2 exact copies/]);
  const notice = page.getByRole('region', { name: 'ffmpeg is missing' });
  await expect(notice).toContainText('2 videos and recordings were not checked');
  await expectAccessibleInBothThemes(page);
  await button(page, 'Copy command').click();
  const command = await notice.getByRole('code').textContent();
  expect(command).toMatch(/ffmpeg/i);
  await expect.poll(() => electron.evaluate(({ clipboard }) => clipboard.readText())).toBe(command);
  await button(page, 'Scan again').click();
  await expect
    .poll(() =>
      page.evaluate(async () => (await Reflect.get(window, 'twinsift').request('list-scans')).length),
    )
    .toBe(2);
  await button(page, 'Locate in Settings').click();
  await expect(page.getByRole('heading', { name: 'Settings' })).toBeVisible();
});
