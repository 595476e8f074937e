/** `npm run faults -- [COUNT] [SEED]`: seeded faults in real clean-ups, shared among the cores. See docs/safety.md. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { enableCompileCache } from 'node:module';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { JOBS, KINDS, LIBRARIES, stepsOf, survive, type Fault } from '../support/faults.ts';

/** Each share has a process of its own, so none grows old. */
const SHARE = 2000;

async function surviveApart(faults: Fault[]): Promise<string[]> {
  const child = fork(fileURLToPath(import.meta.url), ['share']);
  let harm: string[] | undefined;
  child.on('message', (found: string[]) => ((harm = found), child.disconnect())).send(faults);
  await once(child, 'exit');
  return harm ?? [`a process ended before its ${faults.length} faults were checked`];
}

async function draw(count = 100_000, seed = 1): Promise<void> {
  // Every process that is killed would otherwise strip the engine's types anew.
  process.env.NODE_COMPILE_CACHE ??= enableCompileCache().directory;
  const jobs = JOBS.flatMap((job) =>
    (job.place ? [0] : [...LIBRARIES.keys()]).map((library) => ({ ...job, library })),
  );
  const places = jobs.flatMap((job) => stepsOf(job).map((_, step) => ({ ...job, step })));
  const drawn = fc.tuple(
    fc.nat(places.length - 1),
    fc.constantFrom(...KINDS),
    fc.constantFrom(1, 2, 5, 1000),
  );
  const faults: Fault[] = fc
    .sample(drawn, { seed, numRuns: count, unbiased: true })
    .map(([place, kind, lasting]) => ({ ...places[place], kind, lasting }))
    .sort((a, b) => a.kind.localeCompare(b.kind));

  const cores = availableParallelism();
  const size = Math.min(SHARE, Math.ceil(count / cores));
  const waiting = [...faults];
  let [checked, harmed] = [0, 0];
  async function work(): Promise<void> {
    while (waiting.length > 0) {
      const share = waiting.splice(-size);
      const harm = await surviveApart(share);
      harmed += harm.length;
      checked += share.length;
      console.error([...harm, `${checked} of ${count}`].join('\n'));
    }
  }
  await Promise.all(Array.from({ length: cores }, work));

  const counts = KINDS.map((kind) => `${faults.filter((fault) => fault.kind === kind).length} ${kind}`);
  const moving = faults.filter(({ place }) => place).length;
  console.log(
    `${checked} faults (${counts.join(', ')}; ${moving} with a keeper that moves) over ${places.length} steps, seed ${seed}: ${harmed} did harm.`,
  );
  process.exitCode = harmed > 0 ? 1 : 0;
}

if (process.argv[2] === 'share') {
  process.on('message', (faults: Fault[]) => {
    // The first run loads modules, which would shift the steps.
    stepsOf(faults[0]);
    process.send?.(survive(faults));
  });
} else await draw(...process.argv.slice(2).map(Number));
