/** The entry of the utility process that the engine runs in. Its one argument is the data folder. */
import { reasonOf } from '../../engine/base/errors.ts';
import { openService } from '../../engine/api.ts';
import type { Outcome } from '../../preload/channels.ts';
import { logError, openLog } from '../log.ts';
import type { Call, EngineMessage } from './messages.ts';

const [dataDir = ''] = process.argv.slice(2);
openLog(dataDir, 'the engine');

function send(message: EngineMessage): void {
  process.parentPort.postMessage(message);
}

const opening = openService(dataDir, (name, event) => send({ name, event }));

async function answer({ name, argument }: Omit<Call, 'id'>): Promise<Outcome> {
  try {
    const service = await opening;
    return { value: await service[name](argument as never) };
  } catch (error) {
    return { error: reasonOf(error) };
  }
}

process.parentPort.on('message', ({ data }: { data: Call }) => {
  void answer(data).then((outcome) => send({ id: data.id, outcome }));
});

// The page will ask for these first, and is still loading. It meets any failure when it does.
for (const name of ['list-scans', 'list-cleanups'] as const) void answer({ name, argument: undefined });

// Since version 37 Electron only warns of these, which would leave a scan hanging. A restart is cleaner.
process.on('unhandledRejection', (error) => {
  console.error(error);
  logError('Uncaught error in the engine', error);
  process.exit(1);
});
