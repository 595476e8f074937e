/** The npm scripts. `bootstrap.mjs` starts this on the pinned Node, in the checkout, with packages installed. */
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { build, buildIfStale } from './build.ts';
import { OUT, ROOT } from './checkout.mjs';
import { hasDisplay } from './electron/display.ts';
import { downloadOfficial, electronForTests, offlineWanted } from './electron/runtime.ts';
import { run, type Command } from './programs.mjs';
import { start } from './start.ts';
import {
  DRIVE_PACKAGES,
  ensureSystemPackages,
  TEST_PACKAGES,
  VIRTUAL_DISPLAY,
  WINDOW_LIBRARIES,
  WINE_PACKAGES,
} from './system-packages.ts';

const TOOLS = {
  depcruise: 'dependency-cruiser/bin/dependency-cruiser.mjs',
  knip: 'knip/bin/knip.js',
  eslint: 'eslint/bin/eslint.js',
  playwright: '@playwright/test/cli.js',
  prettier: 'prettier/bin/prettier.cjs',
  tsc: 'typescript/bin/tsc',
  vitest: 'vitest/vitest.mjs',
};

function tool(name: keyof typeof TOOLS, ...args: string[]): Command {
  return [process.execPath, `node_modules/${TOOLS[name]}`, ...args];
}

// The package's test always has a display of its own, where it types into the save dialog.
const ALL_PACKAGES = [...TEST_PACKAGES, ...WINDOW_LIBRARIES, ...VIRTUAL_DISPLAY, 'xdotool', 'git'];
if (process.getuid?.() === 0) ALL_PACKAGES.push(...DRIVE_PACKAGES);

async function prepareTests(): Promise<void> {
  await ensureSystemPackages(ALL_PACKAGES);
  await buildIfStale();
}

async function windowTests(args: string[]): Promise<Command> {
  console.error(`The window tests run on ${(await electronForTests()).description}.`);
  const playwright = tool('playwright', 'test', ...args);
  return hasDisplay() ? playwright : ['xvfb-run', '-a', '-s', '-screen 0 1920x1200x24', ...playwright];
}

/** The second's output is held back until the first has ended, so that each reads as a whole. */
async function sideBySide(first: Command, second: () => Promise<Command>): Promise<number> {
  const held = join(OUT, 'window-tests.log');
  const log = openSync(held, 'w');
  console.error(
    `The window tests run beside vitest, and write to ${relative(ROOT, held)} until both have ended.`,
  );
  const firstEnded = run(first);
  const secondEnded = second().then((command) => run(command, { stdio: ['ignore', log, log] }));
  await Promise.allSettled([firstEnded, secondEnded]);
  closeSync(log);
  process.stdout.write(readFileSync(held));
  return Math.max(await firstEnded, await secondEnded);
}

async function test(args: string[]): Promise<number> {
  await prepareTests();
  const vitest = tool('vitest', 'run', ...args);
  // Arguments pick among vitest's tests; `npm run e2e` picks among Playwright's.
  if (args.length > 0) return run(vitest);
  async function playwright(): Promise<Command> {
    if (!offlineWanted()) await downloadOfficial();
    return windowTests([]);
  }
  // One window at a time leaves cores idle. On a real display, though, another test's window would take its keyboard.
  if (!hasDisplay()) return sideBySide(vitest, playwright);
  return Math.max(await run(vitest), await run(await playwright()));
}

const TASKS: Record<string, (args: string[]) => Promise<number>> = {
  start,
  test,
  'test:windows': async (args) => (await import('./windows/test-windows.ts')).testWindows(args),
  e2e: (args) => prepareTests().then(async () => run(await windowTests(args))),
  build: () => build().then(() => 0),
  prepare: () => buildIfStale().then(() => 0),
  'system-packages': () => ensureSystemPackages([...ALL_PACKAGES, ...WINE_PACKAGES]).then(() => 0),
  package: async (args) => (await import('./package/package.ts')).packageApp(args),
  bench: (args) => buildIfStale().then(() => run([process.execPath, 'test/bench/run.ts', ...args])),
  faults: (args) => run([process.execPath, 'test/bench/faults.ts', ...args]),
  lint: async (args) =>
    Math.max(
      await run(tool('eslint', '--max-warnings=0', ...args)),
      await run(tool('depcruise', 'electron', 'renderer', 'shared')),
      await run(tool('knip')),
    ),
  typecheck: async () =>
    Math.max(await run(tool('tsc', '-p', '.')), await run(tool('tsc', '-p', 'renderer'))),
  format: (args) =>
    run(tool('prettier', '--log-level=warn', args.includes('--check') ? '--check' : '--write', '.')),
};

const [name = '', ...args] = process.argv.slice(2);
try {
  const task = TASKS[name];
  if (!task) throw new Error(`No task "${name}". There are: ${Object.keys(TASKS).join(', ')}.`);
  process.exitCode = await task(args);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
