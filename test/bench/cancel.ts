/** From Cancel until the engine has stopped and saved its work, in every stage of a scan and in a clean-up. */
import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { createService } from '../../electron/engine/jobs/window/service.ts';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { DEFAULT_SCAN_OPTIONS, STAGES, type Scan, type ScanOptions, type Stage } from '../../shared/scan.ts';
import { SLOW_LIBRARIES, writeHugePair } from './cancel-libraries.ts';
import { put } from './libraries.ts';
import { median } from './measure.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

/** Each round presses Cancel this long after the first word of progress. */
const DELAYS_MS = [0, 20, 40, 60, 80];

/** The window's engine, with a user who presses Cancel once told of a stage or a kind of work. */
function openEngine(dataDir: string) {
  let awaited: { stage: Stage | 'clean'; press(): void } | undefined;
  let onEnded = (scan: Scan): void => void scan;
  const service = createService(dataDir, (name, event) => {
    if (name === 'scan-ended') onEnded(event as Scan);
    if (!event || !awaited || awaited.stage !== (Reflect.get(event, 'stage') ?? Reflect.get(event, 'work')))
      return;
    // A clean-up first checks its plan again. Cancel is slowest once it has begun on the files.
    if (name === 'work-progress' && Reflect.get(event, 'bytes') === 0) return;
    awaited.press();
    awaited = undefined;
  });
  return {
    service,
    async scan(options: Partial<ScanOptions>): Promise<Scan> {
      const ended = new Promise<Scan>((resolve) => (onEnded = resolve));
      await service['start-scan']({ ...DEFAULT_SCAN_OPTIONS, useCache: false, ...options });
      return ended;
    },
    /** Counts from when the press was due, so that time for which the engine is deaf to it counts too. */
    secondsToCancel: (stage: Stage | 'clean', delay: number) =>
      new Promise<number>((resolve) => {
        const press = () => {
          const due = performance.now() + delay;
          setTimeout(async () => {
            await service[stage === 'clean' ? 'cancel-work' : 'cancel-scan'](undefined);
            resolve((performance.now() - due) / 1000);
          }, delay);
        };
        awaited = { stage, press };
      }),
  };
}

type Engine = ReturnType<typeof openEngine>;

async function judge(
  what: string,
  delays: number[],
  round: (delay: number) => Promise<number>,
): Promise<void> {
  const times: number[] = [];
  for (const delay of delays) times.push(await round(delay));
  atMost(`Cancel in ${what}`, median(times), 0.5, 's');
  note('the same', { slowest: Math.max(...times) });
}

async function cancelScan(engine: Engine, options: Partial<ScanOptions>, stage: Stage, delay: number) {
  const seconds = engine.secondsToCancel(stage, delay);
  assert.equal((await engine.scan(options)).state, 'cancelled', `the scan ended before Cancel in ${stage}`);
  return seconds;
}

async function cancelClean({ service, secondsToCancel }: Engine, scanId: number, delay: number) {
  const { planId } = await service['plan-clean']({ scanId, action: 'quarantine', removeEmptyFolders: false });
  const seconds = secondsToCancel('clean', delay);
  const { state } = await service['start-clean']({ planId });
  assert.equal(state, 'cancelled', 'the clean-up ended before Cancel');
  return seconds;
}

function writeSmallPairs(root: string): void {
  for (let index = 0; index < 20_000; index++)
    for (const side of ['photos', 'backup'])
      put(join(root, side, `${index % 100}`, `${index}.jpg`), Buffer.from(`${index}`));
}

function withLibrary(
  write: (root: string) => unknown,
  work: (engine: Engine, roots: string[]) => Promise<void>,
) {
  return inWorkspace(1e9, async (folder) => {
    const root = join(folder, 'library');
    mkdirSync(root);
    await write(root);
    settle(folder);
    const engine = openEngine(join(folder, 'data'));
    await work(engine, [root]).finally(() => engine.service.close());
  });
}

export async function measureScans(names = Object.keys(SLOW_LIBRARIES), delays = DELAYS_MS): Promise<void> {
  for (const { stages, write, ...options } of names.map((name) => SLOW_LIBRARIES[name])) {
    await withLibrary(write, async (engine, roots) => {
      for (const stage of stages)
        await judge(stage, delays, (delay) => cancelScan(engine, { roots, ...options }, stage, delay));
    });
  }
}

export async function measureCleanups(delays = DELAYS_MS): Promise<void> {
  for (const [what, write] of Object.entries({
    'a 4 GB film': writeHugePair,
    'small copies': writeSmallPairs,
  })) {
    await withLibrary(write, async (engine, roots) => {
      const { id } = await engine.scan({ roots });
      await judge(`a clean-up of ${what}`, delays, (delay) => cancelClean(engine, id, delay));
    });
  }
}

export async function run(): Promise<void> {
  await ensureSystemPackages(['ffmpeg']);
  const covered = Object.values(SLOW_LIBRARIES).flatMap(({ stages }) => stages);
  assert.deepEqual(covered.sort(), STAGES.toSorted(), 'every stage needs a library');
  await measureScans();
  await measureCleanups();
}
