import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import sharp from 'sharp';
import { ROOT } from '../../scripts/checkout.mjs';
import { picture } from '../support/pictures.ts';
import { expect, test } from './support/app.ts';
import { expectAccessibleInBothThemes } from './support/axe.ts';
import { expectReachableAtEverySize } from './support/layout.ts';
import { writeCopies } from './support/library.ts';
import { button, chosenGroup, groupRows, openList, openReview } from './support/screens.ts';

/** By name: a HEIC with a smaller JPEG, a photo with a smaller copy, and one with a smaller and a grey copy. */
async function writeLookAlikes(folder: string) {
  const [coast, hills, lake] = [picture(3, 1920, 1280), picture(1, 900, 600), picture(6, 900, 600)];
  const files = {
    // The same painting, put through `heic` of test/support/media-files.ts, which runs only under vitest.
    'phone/coast.heic': readFileSync(join(ROOT, 'test/e2e/support/coast.heic')),
    'sent/coast.jpg': await coast.resize(600).jpeg().toBuffer(),
    'phone/hills.jpg': await hills.clone().jpeg({ quality: 92 }).toBuffer(),
    'album/holiday.jpg': await hills.clone().resize(450).jpeg().toBuffer(),
    'phone/lake.jpg': await lake.clone().jpeg({ quality: 92 }).toBuffer(),
    'sent/lake grey.jpg': await lake.clone().greyscale().jpeg().toBuffer(),
    'sent/lake small.jpg': await lake.clone().resize(400).jpeg().toBuffer(),
  };
  for (const [name, bytes] of Object.entries(files)) writeCopies(folder, bytes, name);
  return files;
}

async function showLookAlikes(page: Page) {
  await openList(page);
  await button(page, /^Look-alikes/).click();
  await page.getByLabel('Sort by').selectOption('Name');
  await expect(groupRows(page)).toHaveText([/coast\.heic/, /hills/, /lake/]);
}

const side = (page: Page, number: number) => page.getByRole('region', { name: `File ${number}` });

test('Compare shows a HEIC beside its copy, with one zoom and place for both, and flips', async ({
  launch,
  folder,
}) => {
  await writeLookAlikes(folder);
  const app = await launch({ args: [folder] });
  const { page } = app;
  await button(page, /with look-alikes/).waitFor();
  await expectAccessibleInBothThemes(page);
  await expectReachableAtEverySize(app);
  await showLookAlikes(page);
  await groupRows(page).first().dblclick();
  const [one, other] = ['heic', 'jpg'].map((ending) => page.getByAltText(`Picture of coast.${ending}`));
  await expect(one).toHaveJSProperty('naturalWidth', 1600);
  await expect(other).toHaveJSProperty('naturalWidth', 600);
  await expect(side(page, 1)).toContainText('Best');
  await expect(side(page, 2)).toContainText('Lower resolution');
  await expect(page.getByRole('row', { name: /^Format/ })).toHaveText('FormatHEICJPEG');
  await expectAccessibleInBothThemes(page);

  // Both are measured at one instant, since the page may be drawn again between two questions.
  const measure = (): Promise<number[][]> =>
    one
      .or(other)
      .evaluateAll((images: HTMLElement[]) =>
        images.map((image) => [image.offsetLeft, image.offsetTop, image.clientWidth]),
      );
  const changesBoth = async (act: () => Promise<void>) => {
    const [before] = await measure();
    await act();
    await expect.poll(async () => (await measure())[0]).not.toEqual(before);
    const [left, right] = await measure();
    left.forEach((value, at) => expect(Math.abs(value - right[at])).toBeLessThan(3));
  };
  await side(page, 2).hover();
  await changesBoth(() => page.mouse.wheel(0, -300));
  await changesBoth(() => page.keyboard.press('z'));
  await expect(page.getByRole('status', { name: 'Zoom' })).toHaveText('100%');
  await expect(side(page, 1).locator('img').last()).toHaveJSProperty('naturalWidth', 1920);
  await changesBoth(() => side(page, 2).dragTo(side(page, 2), { targetPosition: { x: 60, y: 90 } }));
  await changesBoth(() => page.keyboard.press('Shift+ArrowLeft'));
  await changesBoth(() => page.keyboard.press('0'));

  await changesBoth(() => page.keyboard.press('f'));
  await expect(one).toBeHidden();
  expect((await one.boundingBox()).x).toBeCloseTo((await other.boundingBox()).x, -1);
  await page.keyboard.press('f');
  await expect(one).toBeVisible();
  await expect(other).toBeHidden();
  await page.keyboard.press('s');
  await expectReachableAtEverySize(app);
  await button(page, 'Groups').click();
  await page.getByRole('listbox').waitFor();
  await expectReachableAtEverySize(app);
});

test('a turned crop lies over its original, and the difference lights up only what was added', async ({
  launch,
  folder,
}) => {
  const whole = await picture(1, 900, 600).png().toBuffer();
  const logo = { create: { width: 90, height: 30, channels: 3, background: 'white' } } as const;
  const crop = await sharp(whole)
    .extract({ left: 180, top: 60, width: 630, height: 480 })
    .composite([{ input: logo, left: 520, top: 430 }])
    .toBuffer();
  // The exact copy is in the same entry, and Compare passes over it.
  writeCopies(folder, await sharp(whole).jpeg({ quality: 92 }).toBuffer(), 'hills.jpg', 'copy/hills.jpg');
  writeCopies(folder, await sharp(crop).rotate(90).jpeg().toBuffer(), 'turned.jpg');
  const app = await launch({ args: [folder] });
  const { page } = app;
  await openReview(page);
  await button(page, /^Look-alikes/).click();
  await groupRows(page).first().dblclick();
  await button(page, 'Flip').click();
  const shares = () =>
    page.getByAltText(/^Picture of/).evaluateAll((images) => {
      const [a, b] = images.map((image) => image.getBoundingClientRect());
      return [(b.x - a.x) / a.width, (b.y - a.y) / a.height, b.width / a.width, b.height / a.height];
    });
  await expect.poll(shares).toEqual([0.2, 0.1, 0.7, 0.8].map((share) => expect.closeTo(share, 2)));
  await page.getByRole('checkbox', { name: 'Align' }).uncheck();
  await expect.poll(async () => (await shares())[3]).toBeCloseTo(1);

  await page.keyboard.press('d');
  const difference = page.getByRole('img', { name: 'Where hills.jpg and turned.jpg differ' });
  await expect(difference).toHaveAttribute('aria-busy', 'false');
  const frame = await difference.locator('img').first().boundingBox();
  const shown = await sharp(await page.screenshot({ clip: frame }))
    .resize(900, 600, { fit: 'fill' })
    .extractChannel('red')
    .raw()
    .toBuffer();
  const litIn = (left: number, top: number, width: number, height: number) =>
    shown.filter(
      (red, at) =>
        red > 150 &&
        at % 900 >= left &&
        at % 900 < left + width &&
        at >= 900 * top &&
        at < 900 * (top + height),
    ).length /
    (width * height);
  expect(litIn(705, 495, 80, 20)).toBeGreaterThan(0.9);
  expect(litIn(180, 60, 630, 400)).toBeLessThan(0.005);
  await expectAccessibleInBothThemes(page);

  await app.resize(900, 620);
  await expect(page.getByRole('table')).toBeInViewport({ ratio: 1 });
});

test('a series opens as a grid with one zoom, suggests its sharp shot, and marks only on request', async ({
  launch,
  folder,
}) => {
  for (const at of [1, 2, 3]) {
    const frame = picture(6, 930, 600).extract({ left: 9 * at, top: 0, width: 900, height: 600 });
    const exif = { IFD0: { Model: 'Pocket 1' }, IFD2: { DateTimeOriginal: `2024:05:01 10:00:0${at}` } };
    writeCopies(
      folder,
      await (at === 2 ? frame : frame.blur(2)).withExif(exif).jpeg().toBuffer(),
      `shot ${at}.jpg`,
    );
  }
  const app = await launch({ args: [folder] });
  const { page } = app;
  await openReview(page);
  await button(page, /^Series and related/).click();
  await groupRows(page).first().dblclick();
  const shots = page.getByRole('list', { name: 'All shots' }).getByRole('listitem');
  await expect(shots).toHaveText([/^shot 1/, /Suggested.*shot 2/, /^shot 3/]);
  await expect(page.getByText('0 of 3 marked')).toBeVisible();

  const widths = () =>
    page.getByAltText(/^Picture of/).evaluateAll((images) => images.map((image) => image.clientWidth));
  await page.keyboard.press('z');
  await expect.poll(widths).toEqual([900, 900, 900]);

  await shots.first().getByRole('button', { name: 'Mark' }).click();
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('m');
  await expect(shots).toHaveText([/Marked.*shot 1/, /Suggested.*shot 2/, /Marked.*shot 3/]);
  await expectAccessibleInBothThemes(page);
  await page.keyboard.press('m');
  await expect(page.getByText('1 of 3 marked')).toBeVisible();

  await page.keyboard.press('v');
  await shots.first().getByRole('button', { name: 'Pick for side by side' }).click();
  await expect(side(page, 1)).toContainText('shot 3.jpg');
  await expect(side(page, 2)).toContainText('shot 1.jpg');
  await page.keyboard.press('g');
  await expect(shots).toHaveCount(3);
  await expectReachableAtEverySize(app);
  await page.keyboard.press('k');
  await expect(page.getByRole('contentinfo')).toContainText('2 files marked');
});

test('the keyboard goes through the groups to a clean-up that moves a keeper, and Undo restores it', async ({
  launch,
  folder,
}) => {
  const files = await writeLookAlikes(folder);
  const { page } = await launch({ args: [folder] });
  await showLookAlikes(page);
  const press = async (key: string, heading: string | RegExp) => {
    await page.keyboard.press(key);
    await expect(page.getByRole('heading', { name: heading })).toBeVisible();
  };
  await page.getByRole('listbox').focus();
  await press('Enter', '1 of 3');
  await press('n', '1 of 2');
  await press('ControlOrMeta+z', '1 of 3');
  await press('b', '2 of 3');
  await press('ControlOrMeta+z', '1 of 3');
  await expect(side(page, 2)).toContainText('coast.jpg');
  await expect(side(page, 2)).not.toContainText('Marked');
  await press('b', '2 of 3');
  await press('ArrowLeft', '1 of 3');
  await expect(side(page, 2)).toContainText('Marked');
  await press('a', '2 of 3');
  await page.keyboard.press('p');
  await expect(button(page, /under this name and folder/)).toHaveAttribute('aria-pressed', 'true');
  await press('ArrowRight', '3 of 3');
  await page.keyboard.press('ArrowDown');
  const kept = `sent/${await side(page, 2).getByRole('heading').textContent()}`;
  await press('2', 'That was the last group');
  await expect(page.getByRole('contentinfo')).toContainText('3 files marked');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('listbox')).toBeFocused();
  await expect(chosenGroup(page).getByRole('heading')).toContainText('lake');

  await page.keyboard.press('c');
  await button(page, 'Other ways').click();
  await page.getByRole('radio', { name: /^Quarantine/ }).check();
  await expect(page.getByRole('dialog')).toContainText(`moves to ${join(folder, 'album/holiday.jpg')}`);
  await button(page, 'Move 3 files to quarantine').click();
  await button(page, 'Show in History').click();
  await expect(page.getByRole('list', { name: 'Files of this clean-up' })).toContainText(
    /moved to .*holiday\.jpg/i,
  );
  expect(Object.keys(files).filter((name) => existsSync(join(folder, name)))).toEqual([
    'phone/coast.heic',
    'sent/coast.jpg',
    'album/holiday.jpg',
    kept,
  ]);
  expect(readFileSync(join(folder, 'album/holiday.jpg')).equals(files['phone/hills.jpg'])).toBe(true);
  await button(page, /^Undo \d files$/).click();
  await button(page, 'Done').click();
  for (const [name, bytes] of Object.entries(files))
    expect(readFileSync(join(folder, name)).equals(bytes), name).toBe(true);
});

test('look-alikes are marked only on request, and the slider regroups them', async ({
  launch,
  folder,
  dataDir,
}) => {
  await writeLookAlikes(folder);
  writeCopies(dataDir, JSON.stringify({ action: 'delete', keep: ['newest'] }), 'settings.json');
  const { page } = await launch({ args: [folder] });
  await openReview(page);
  await button(page, 'Marks').click();
  await page.getByRole('menuitem', { name: /^Mark all/ }).click();
  await expect(page.getByText('No marks changed. 4 files stay: alike, but not identical.')).toBeVisible();
  await showLookAlikes(page);
  await expect(groupRows(page).last()).toContainText('3 look-alikes');
  await expectAccessibleInBothThemes(page);
  await page.getByRole('slider', { name: 'How alike' }).press('Home');
  await expect(groupRows(page).last()).toContainText('2 look-alikes');
  await button(page, 'Keep the best in all 3 groups shown').click();
  await expect(page.getByRole('contentinfo')).toContainText('3 files marked');
  // Neither setting reaches look-alikes: no smaller copy is the best, and none is promised to Delete.
  await expect(groupRows(page).filter({ hasText: 'Higher resolution' })).toHaveCount(0);
  await expect(button(page, 'Clean up…')).toBeVisible();
});
