/** The real window: its launch, a scan of 100,000 groups, and a scan beside the command line's. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Page } from '@playwright/test';
import { hasDisplay } from '../../scripts/electron/display.ts';
import { electronForTests } from '../../scripts/electron/runtime.ts';
import { ensureSystemPackages, VIRTUAL_DISPLAY, WINDOW_LIBRARIES } from '../../scripts/system-packages.ts';
import { formatCount } from '../../shared/format.ts';
import { launchApp } from '../e2e/support/launch.ts';
import { LIBRARIES } from './libraries.ts';
import { median, timed, TWINSIFT } from './measure.ts';
import { warm } from './page-cache.ts';
import { strainOf, untilPainted, type Sight } from './page-timing.ts';
import { groupsInLines } from './peers.ts';
import { plantGroups } from './planted-groups.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const GROUPS = 100_000;
/** Between two actions, as a user would wait. */
const PAUSE_MS = 400;

const listed = (count: number): Sight => ['.group-count', `^${formatCount(count)} group`];
const firstRow = (name: string): Sight => ['.group-slot[aria-posinset="1"]', name];

export async function medians<Figures extends Record<keyof Figures, number>>(
  rounds: number,
  round: () => Promise<Figures>,
) {
  const all: Figures[] = [];
  while (all.length < rounds) all.push(await round());
  const names = Object.keys(all[0]) as (keyof Figures)[];
  return Object.fromEntries(names.map((name) => [name, median(all.map((one) => one[name]))])) as Record<
    keyof Figures,
    number
  >;
}

/** Turns the wheel, then jumps through the whole list as a dragged scroll bar does. */
async function scroll(page: Page): Promise<void> {
  const list = page.locator('.group-list');
  await list.hover();
  for (let turn = 0; turn < 40; turn++) await page.mouse.wheel(0, 600);
  for (let step = 1; step <= 20; step++) {
    await list.evaluate((element, part) => element.scrollTo(0, part * element.scrollHeight), step / 20);
    await setTimeout(100);
  }
  await page.locator(`.group-slot[aria-posinset="${GROUPS}"]`).waitFor();
}

async function review(dataDir: string) {
  const started = Date.now();
  const app = await launchApp({ dataDir });
  const { page } = app;
  const time = async (act: () => Promise<unknown>, ...sights: Sight[]) => {
    await setTimeout(PAUSE_MS);
    return untilPainted(page, act, ...sights);
  };
  const search = (text: string, ...sights: Sight[]) =>
    time(() => page.locator('[type=search]').fill(text), ...sights);
  const markAll = async (item: string, totals: string) => {
    await page.locator('.group-count button', { hasText: 'Marks' }).click();
    return time(() => page.locator('[role=menuitem]', { hasText: item }).click(), ['.bottom-bar', totals]);
  };
  try {
    // The list of earlier scans comes from the engine, so by then everything answers.
    const usable = await page.waitForFunction(() => document.querySelector('.recent-scans') && Date.now());
    const launch = (Number(await usable.jsonValue()) - started) / 1000;
    await setTimeout(PAUSE_MS);
    const summary = await time(
      () => page.locator('.recent-scans .entry').click(),
      ['.summary-headline', 'can go'],
    );
    const open = await time(
      () => page.locator('.result-tab', { hasText: 'Review' }).click(),
      listed(GROUPS),
      firstRow('IMG'),
    );
    const sort = await time(
      () => page.locator('[aria-label="Sort by"]').selectOption('name'),
      firstRow('^IMG_0\\.'),
    );
    const searchFew = await search('img_1234', listed(11), firstRow('^IMG_1234\\.'));
    const searchAll = await search('backup album', listed(GROUPS), firstRow('^IMG_0\\.'));
    await page.locator('[type=search]').fill('');
    await setTimeout(PAUSE_MS);
    const filter = async (label: string, value: string, ...sights: Sight[]) => {
      const choice = page.locator(`select[aria-label="${label}"]`);
      const elapsed = await time(() => choice.selectOption(value), ...sights);
      await choice.selectOption('');
      await page.locator('.group-slot').first().waitFor();
      return elapsed;
    };
    const spread = await filter('Where the copies lie', 'within', ['.group-column', 'Nothing here']);
    await setTimeout(PAUSE_MS);
    await page.locator('.group-slot[aria-posinset="1"]').click();
    const unmarkOne = await time(
      () => page.locator('.detail-column button', { hasText: 'Unmark all' }).click(),
      ['.review-progress', '^1 of'],
      firstRow('Nothing marked'),
    );
    const undecided = await filter('Show', 'undecided', listed(GROUPS - 1), firstRow('^IMG_1\\.'));
    await setTimeout(PAUSE_MS);
    const unmark = await markAll('Unmark everything', 'Nothing marked');
    const mark = await markAll('Mark all', `${formatCount(1.2 * GROUPS)} files marked`);
    const strain = await strainOf(page, () => scroll(page));
    assert.deepEqual(app.errors, []);
    return {
      launch,
      summary,
      open,
      sort,
      searchFew,
      searchAll,
      spread,
      undecided,
      unmarkOne,
      unmark,
      mark,
      ...strain,
    };
  } finally {
    await app.close();
  }
}

export async function measureReview(dataDir: string, rounds = 5): Promise<void> {
  // Decisions last, so each round has a copy of its own.
  const copy = `${dataDir}-round`;
  const figures = await medians(rounds, () => {
    cpSync(dataDir, copy, { recursive: true });
    return review(copy).finally(() => rmSync(copy, { recursive: true }));
  });
  atMost('launch to a usable window', figures.launch, 1.5, 's');
  atMost(`the summary of ${GROUPS} entries`, figures.summary, 300, 'ms');
  atMost('their wall', figures.open, 300, 'ms');
  atMost('sorting them', figures.sort, 300, 'ms');
  atMost('a search that finds a few', figures.searchFew, 300, 'ms');
  atMost('a search that finds all', figures.searchAll, 300, 'ms');
  atMost('those within one folder', figures.spread, 300, 'ms');
  atMost('those undecided', figures.undecided, 300, 'ms');
  atMost('unmarking one', figures.unmarkOne, 300, 'ms');
  atMost('marking all', figures.mark, 1000, 'ms');
  atMost('unmarking all', figures.unmark, 1000, 'ms');
  atMost('longest task while scrolling (0: under 50)', figures.longestTask, 100, 'ms');
  atMost('renderer heap while scrolling', figures.heapMegabytes, 150, 'MB');
}

export async function scanBothWays(folder: string, root: string, match = 'identical') {
  const dataDir = join(folder, 'scan-data');
  rmSync(dataDir, { recursive: true, force: true });
  warm(root);
  const command = timed(folder, [
    ...TWINSIFT,
    'scan',
    root,
    '--data-dir',
    dataDir,
    '--match',
    match,
    '--format',
    // Lines of fdupes have no look-alikes.
    match === 'similar' ? 'json' : 'fdupes',
  ]);
  const groups = match === 'similar' ? JSON.parse(command.output).groups : groupsInLines(command.output);
  rmSync(dataDir, { recursive: true });
  warm(root);
  const app = await launchApp({ dataDir });
  const { page } = app;
  try {
    await app.answerOpenDialog(root);
    await page.getByRole('button', { name: 'Add folder' }).click();
    await page.getByText('Options').click();
    await page.getByLabel('Look for').selectOption(match);
    await setTimeout(4 * PAUSE_MS);
    let elapsed = NaN;
    const strain = await strainOf(page, async () => {
      const start = () => page.getByText('Find duplicates', { exact: true }).click();
      elapsed = await untilPainted(page, start, ['.bottom-bar', 'among'], ['.summary-headline', '.']);
    });
    // An entry holds all the groups of one photo, so only exact copies count alike in both.
    if (match === 'identical')
      assert.equal(
        await page.locator('.result-tab .badge').first().textContent(),
        formatCount(groups.length),
      );
    return { window: elapsed / 1000, command: command.seconds, ...strain };
  } finally {
    await app.close();
  }
}

export async function measureScan(folder: string, root: string, rounds = 5): Promise<void> {
  const { window, command, longestTask, heapMegabytes } = await medians(rounds, () =>
    scanBothWays(folder, root),
  );
  note('first scan of many, seconds', { window, 'command line': command });
  atMost('first scan of many from the window', window, 1.2 * command, 's');
  atMost('longest task during it (0: under 50)', longestTask, 100, 'ms');
  atMost('renderer heap during it', heapMegabytes, 150, 'MB');
}

/** Without a display, the part at `url` is run again under a virtual one, and this gives false. */
export async function hasWindow(url: string): Promise<boolean> {
  await ensureSystemPackages(['vmtouch', ...WINDOW_LIBRARIES, ...(hasDisplay() ? [] : VIRTUAL_DISPLAY)]);
  if (hasDisplay()) {
    console.log(`        on ${(await electronForTests()).description}`);
    return true;
  }
  const again = [process.execPath, '--eval', `import(${JSON.stringify(url)}).then(({ run }) => run())`];
  const { status } = spawnSync('xvfb-run', ['-a', '-s', '-screen 0 1920x1200x24', ...again], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
  return false;
}

export async function run(): Promise<void> {
  if (!(await hasWindow(import.meta.url))) return;
  await inWorkspace(LIBRARIES.many.bytes, async (folder) => {
    const [dataDir, root] = [join(folder, 'planted'), join(folder, 'many')];
    plantGroups(dataDir, join(folder, 'library'), GROUPS);
    LIBRARIES.many.write(root);
    settle(folder);
    await measureReview(dataDir);
    await measureScan(folder, root);
  });
}
