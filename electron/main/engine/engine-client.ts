/** Runs the engine in a utility process, and starts another when it dies. */
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { utilityProcess, type UtilityProcess } from 'electron';
import { reason } from '../../../shared/reason.ts';
import { UserError } from '../../engine/base/errors.ts';
import type { Service } from '../../engine/api.ts';
import type { Outcome } from '../../preload/channels.ts';
import { log } from '../log.ts';
import type { Call, Emit, EngineMessage } from './messages.ts';

/** After this many deaths in this time, no engine is started until the first of them is that long ago. */
const CRASH_LOOP = { deaths: 4, ms: 30_000 };
const CLOSE_WAIT_MS = 5000;
/** Enough to finish one film on a slow drive. After that the drive is taken to hang, and the journal covers the rest. */
const FILE_WAIT_MS = 15 * 60_000;
const CHANGES_FILES = new Set<keyof Service>([
  'start-clean',
  'undo-clean',
  'empty-quarantine',
  'copy-missing-to',
  'run-gathering',
  'repair-damaged',
]);

export interface Engine {
  call<Name extends keyof Service>(
    name: Name,
    argument: Parameters<Service[Name]>[0],
  ): Promise<Awaited<ReturnType<Service[Name]>>>;
  /** While it changes users' files, a promise of the end of that. */
  changingFiles(): Promise<unknown> | undefined;
  /** Lets it finish the file at hand and save its work, then ends it. */
  stop(): Promise<void>;
}

export function startEngine(dataDir: string, emit: Emit): Engine {
  const waiting = new Map<number, (outcome: Outcome) => void>();
  const changing = new Set<Promise<Outcome>>();
  let deaths: number[] = [];
  let lastId = 0;
  let stopping = false;
  let child = spawn();

  function spawn(): UtilityProcess | undefined {
    deaths = deaths.filter((time) => performance.now() - time < CRASH_LOOP.ms);
    if (stopping || deaths.length >= CRASH_LOOP.deaths) return undefined;
    return (
      utilityProcess
        .fork(join(__dirname, 'engine.cjs'), [dataDir], { serviceName: 'Twinsift engine' })
        .on('message', receive)
        // Without a listener, a fatal error in the engine would be thrown here too.
        .on('error', (type, place) => log(`${type} in the engine: ${place}`))
        .once('exit', restart)
    );
  }

  function receive(message: EngineMessage): void {
    if ('name' in message) return emit(message.name, message.event);
    waiting.get(message.id)?.(message.outcome);
    waiting.delete(message.id);
  }

  function restart(exitCode: number): void {
    if (!stopping) log(`The engine stopped unexpectedly, code ${exitCode}`);
    deaths.push(performance.now());
    for (const resolve of waiting.values()) resolve({ error: reason('engine-stopped') });
    waiting.clear();
    child = spawn();
    if (!stopping) emit('engine-restarted', undefined);
  }

  async function call<Reply>(name: keyof Service, argument: unknown): Promise<Reply> {
    child ??= spawn();
    if (!child) throw new UserError(reason('engine-keeps-stopping'));
    const id = ++lastId;
    child.postMessage({ id, name, argument } satisfies Call);
    const answer = new Promise<Outcome>((resolve) => waiting.set(id, resolve));
    if (CHANGES_FILES.has(name)) changing.add(answer);
    const outcome = await answer;
    changing.delete(answer);
    if ('error' in outcome) throw new UserError(outcome.error);
    return outcome.value as Reply;
  }

  async function stop(): Promise<void> {
    stopping = true;
    if (changing.size > 0) {
      await Promise.race([
        Promise.allSettled([call('cancel-work', undefined), call('cancel-job', undefined), ...changing]),
        setTimeout(FILE_WAIT_MS),
      ]);
    }
    await Promise.race([Promise.allSettled([call('close', undefined)]), setTimeout(CLOSE_WAIT_MS)]);
    child?.kill();
  }

  return { call, stop, changingFiles: () => (changing.size > 0 ? Promise.all(changing) : undefined) };
}
