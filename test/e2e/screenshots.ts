/**
 * Takes the pictures in docs/images from the real window, on the sample library:
 * `npx node test/e2e/screenshots.ts`, under `xvfb-run -a -s "-screen 0 1920x1200x24"` where there is no display.
 * It needs ffmpeg on PATH.
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import type { Page } from '@playwright/test';
import sharp from 'sharp';
import { findFfmpeg } from '../../electron/engine/formats/ffmpeg/ffmpeg.ts';
import { buildIfStale } from '../../scripts/build.ts';
import { ROOT } from '../../scripts/checkout.mjs';
import { launchApp, type App } from './support/launch.ts';
import { button, groupRows, openReview, scanEnded, tab } from './support/screens.ts';

// The name is fixed because it shows in the pictures. A folder of that name that is already there stops the run.
const dataDir = join(tmpdir(), 'Demo');
const sample = (...names: string[]): string => join(dataDir, 'Sample library', ...names);

/** Full colour is three times the size, and is for the pictures whose large skies would band in a palette. */
async function save(page: Page, name: string, { palette = true } = {}): Promise<void> {
  await page.mouse.move(0, 0);
  // A lazy picture out of sight never loads.
  await page.waitForFunction(() =>
    [...document.images].every((image) => image.complete || image.getBoundingClientRect().top > innerHeight),
  );
  await page.evaluate(async () => {
    await Promise.allSettled(
      [...document.images].filter((image) => image.complete).map((image) => image.decode()),
    );
    await new Promise((painted) => requestAnimationFrame(() => requestAnimationFrame(painted)));
  });
  await sharp(await page.screenshot())
    .png({ compressionLevel: 9, adaptiveFiltering: !palette, palette })
    .toFile(join(ROOT, 'docs', 'images', `${name}.png`));
}

async function reviewing(page: Page): Promise<void> {
  await button(page, 'Try a sample library').click();
  await scanEnded(page);
  await page.getByRole('button', { name: /with look-alikes/ }).waitFor();
  await page
    .getByRole('region', { name: 'What each folder gives up' })
    .getByRole('listitem')
    .first()
    .waitFor();
  await save(page, 'summary', { palette: false });
  await openReview(page);
  await page.getByLabel('Kind of file').selectOption('Photos');
  await groupRows(page).filter({ hasText: '.wav' }).first().waitFor({ state: 'detached' });
  await groupRows(page).first().click();
  await save(page, 'review', { palette: false });
  await page.getByLabel('Kind of file').selectOption('Any kind');
  await button(page, /^Look-alikes/).click();
  await button(page, 'List').click();
  await groupRows(page).filter({ hasText: '3 look-alikes' }).click();
  await save(page, 'look-alikes', { palette: false });
  await button(page, 'Compare').click();
  await page.getByRole('region', { name: 'What differs' }).waitFor();
  await save(page, 'compare', { palette: false });
  await button(page, 'Groups').click();
  await button(page, /^Everything/).click();
  await tab(page, 'Space').click();
  await button(page, /^Only Photos/).waitFor();
  await save(page, 'overview');
  await tab(page, 'Summary').click();
}

async function cleaning(page: Page): Promise<void> {
  await button(page, /^Move .* to Trash$/).click();
  await page.getByRole('list', { name: 'Files to clean up' }).waitFor();
  await save(page, 'clean-up');
  // The quarantine lies inside the sample library, so the real trash is left alone.
  await button(page, 'Other ways').click();
  await page.getByRole('radio', { name: /^Quarantine/ }).check();
  await button(page, /^Move .* to quarantine$/).click();
  await button(page, 'Show in History').click();
  await page.getByRole('listitem').first().waitFor();
  await save(page, 'history');
  await button(page, /^Undo \d+ files$/).click();
  await button(page, 'Done').click();
  await button(page, 'Back').click();
}

async function comparingFolders(page: Page): Promise<void> {
  await tab(page, 'Folders').click();
  await button(page, 'Compare folders').click();
  await button(page, 'Keep this side').first().waitFor();
  await scanEnded(page);
  await save(page, 'folders');
  await button(page, 'New scan').click();
}

async function checkingBackup({ page, dropOn }: App): Promise<void> {
  await button(page, /^Is this backed up\?/).click();
  await dropOn(page.getByRole('region', { name: 'What to check' }), sample('Phone backup'));
  await dropOn(page.getByRole('region', { name: 'Where the backup is' }), sample('Photos'));
  await button(page, 'Check the backup').click();
  await page.getByRole('group', { name: 'Missing files' }).getByRole('listitem').first().waitFor();
  await save(page, 'backup');
  await button(page, 'Back').click();
}

/** The sample has no video, so this pans over one of its pictures, and makes a smaller copy that starts later. */
function writeFilms(folder: string): void {
  const ffmpeg = (...args: string[]): Buffer => execFileSync('ffmpeg', ['-v', 'error', ...args]);
  const film = join(folder, 'Iceland.mp4');
  const encoding = ['-preset', 'veryfast', '-pix_fmt', 'yuv420p'];
  mkdirSync(folder);
  ffmpeg(
    ...['-i', sample('Photos', '2019 Iceland', 'IMG_2077.jpg')],
    ...['-stream_loop', '-1', '-i', sample('Music', 'Music Box.wav')],
    ...['-vf', 'loop=-1:1,crop=960:540:t*26:100+t*12', '-t', '24', ...encoding, film],
  );
  ffmpeg(
    '-ss',
    '3',
    '-i',
    film,
    '-vf',
    'scale=640:360',
    '-crf',
    '30',
    '-b:a',
    '48k',
    ...encoding,
    join(folder, 'Iceland, shared.mp4'),
  );
}

async function playing({ page, drop }: App): Promise<void> {
  const folder = join(dataDir, 'Videos');
  writeFilms(folder);
  await page.emulateMedia({ colorScheme: 'dark' });
  await drop(folder);
  await button(page, 'Find duplicates').click();
  await openReview(page);
  await button(page, 'Compare').click();
  await button(page, /^Hear file 2/).waitFor();
  await page.keyboard.press('Shift+ArrowRight');
  await page.keyboard.press('Shift+ArrowRight');
  await page.waitForFunction(() =>
    [...document.querySelectorAll('video')].every((video) => !video.seeking && video.readyState >= 2),
  );
  await save(page, 'video');
}

/** Settings shows where ffmpeg is, so it is found in the demo folder. */
function pathWithFfmpeg(): string {
  const found = findFfmpeg();
  if (!found) throw new Error('The pictures need ffmpeg.');
  const folder = join(dataDir, 'bin');
  mkdirSync(folder);
  symlinkSync(found.ffmpeg, join(folder, 'ffmpeg'));
  symlinkSync(found.ffprobe, join(folder, 'ffprobe'));
  return [folder, process.env.PATH].join(delimiter);
}

await buildIfStale();
mkdirSync(dataDir);
try {
  const app = await launchApp({ dataDir, colorScheme: 'light', env: { PATH: pathWithFfmpeg() } });
  try {
    const { page } = app;
    await app.resize(1360, 904);
    await reviewing(page);
    await cleaning(page);
    await comparingFolders(page);
    const forget = button(page, /^Forget the scan/);
    await forget.nth(1).click();
    await forget.nth(1).waitFor({ state: 'detached' });
    await save(page, 'start');
    await button(page, 'Settings').click();
    await page.getByText(/of fingerprints/).waitFor();
    await save(page, 'settings');
    await button(page, 'Done').click();
    await checkingBackup(app);
    await playing(app);
  } finally {
    await app.close();
  }
} finally {
  rmSync(dataDir, { recursive: true });
}
