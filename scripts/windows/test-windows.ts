/** `npm run test:windows`: vitest as a Windows program, under Wine. */
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { buildIfStale } from '../build.ts';
import { run, type Command } from '../programs.mjs';
import { ensureSystemPackages, WINE_PACKAGES } from '../system-packages.ts';
import { copyCheckout } from './checkout-copy.ts';
import { LEFT_OUT } from './left-out.ts';
import { wineProgram, withWindows } from './wine.ts';

/** A whole run with fewer fails, so that tests cannot drop out of it unnoticed. */
const LEAST_PASSED = 400;
const MOST_SHARDS = 4;

/** A Windows Node cannot write to a pipe of Linux, so it writes to a file, which is shown as it grows. */
async function runThroughFile(command: Command, file: string, cwd: string, env: NodeJS.ProcessEnv) {
  const [output, input] = [openSync(file, 'a'), openSync(file, 'r')];
  function show(): void {
    const chunk = Buffer.alloc(1 << 16);
    const length = readSync(input, chunk);
    if (length === 0) return;
    process.stdout.write(chunk.subarray(0, length));
    show();
  }
  const timer = setInterval(show, 250);
  try {
    return await run(command, { cwd, env, stdio: ['ignore', output, output] });
  } finally {
    clearInterval(timer);
    show();
    for (const fd of [output, input]) closeSync(fd);
  }
}

function runVitest(scope: 'whole' | 'filtered', args: string[]): Promise<{ status: number; passed: number }> {
  return withWindows(async ({ driveC, log, env }) => {
    const checkout = join(driveC, 'twinsift');
    const node = await copyCheckout(checkout);
    const vitest: Command = [
      wineProgram(),
      node,
      'node_modules/vitest/vitest.mjs',
      'run',
      '--maxWorkers=1',
      // Starting a process and loading the engine for each file would take a third of the run.
      '--no-isolate',
      ...args,
    ];
    const variables = { NO_COLOR: '1', TWINSIFT_WINE: scope, TWINSIFT_SECOND_DRIVE: 'D:\\' };
    const status = await runThroughFile(vitest, log, checkout, { ...env, ...variables });
    return { status, passed: Number(/^ +Tests .*?(\d+) passed/m.exec(readFileSync(log, 'utf8'))?.[1] ?? 0) };
  });
}

export async function testWindows(args: string[]): Promise<number> {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('This needs Linux on x64. On Windows itself, run: npm test');
  }
  await ensureSystemPackages(WINE_PACKAGES);
  await buildIfStale();
  if (args.some((word) => !word.startsWith('-'))) return (await runVitest('filtered', args)).status;

  for (const [cause, files] of Object.entries(LEFT_OUT))
    console.log(`NOT RUN, because ${cause}:\n${files.map((file) => `  test/${file}`).join('\n')}`);
  const excluded = Object.values(LEFT_OUT).flatMap((files) => files.map((file) => `--exclude=test/${file}`));
  // All programs of one Windows queue at its one server, so each worker gets a Windows of its own.
  const count = Math.min(availableParallelism(), MOST_SHARDS);
  const running = Array.from({ length: count }, (_, at) =>
    runVitest('whole', [`--shard=${at + 1}/${count}`, ...excluded, ...args]),
  );
  await Promise.allSettled(running);
  const shards = await Promise.all(running);
  const passed = shards.reduce((sum, shard) => sum + shard.passed, 0);
  console.log(`${passed} tests passed under Wine, in ${count} shards. At least ${LEAST_PASSED} must.`);
  return Math.max(...shards.map(({ status }) => status), passed < LEAST_PASSED ? 1 : 0);
}
