/**
 * The clean-up thread is synchronous, and so could not end an ffmpeg of its own on Cancel. It asks the
 * thread that started it, and waits.
 */
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { reasonOf, UserError } from '../errors.ts';
import type { Payload } from '../media/payload/payload.ts';
import type { Control } from '../threads/control.ts';

export interface StreamsQuestion {
  streamsOf: string;
  /** Its settings may name the ffmpeg to use. */
  dataDir: string;
}

type Answer = Payload | { failure: string };

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Undefined outside the clean-up thread. */
export const threadDataDir = (): string | undefined => (workerData as { dataDir?: string } | null)?.dataDir;

export function askStreams(path: string, control: Control): Payload | undefined {
  const dataDir = threadDataDir();
  if (!parentPort || dataDir === undefined) return undefined;
  parentPort.postMessage({ streamsOf: path, dataDir } satisfies StreamsQuestion);
  for (;;) {
    const answer = receiveMessageOnPort(parentPort)?.message as Answer | undefined;
    control.checkpoint();
    if (answer && 'failure' in answer) throw new UserError(answer.failure);
    if (answer) return answer;
    Atomics.wait(sleeper, 0, 0, 10);
  }
}

export async function answerStreams(
  { streamsOf, dataDir }: StreamsQuestion,
  control: Control,
): Promise<Answer> {
  try {
    const ffmpeg = (await import('../media/ffmpeg/chosen-ffmpeg.ts')).chosenFfmpeg(dataDir);
    if (!ffmpeg) return { failure: 'comparing its streams with those of the copy to keep needs ffmpeg' };
    const { readStreams } = await import('../media/ffmpeg/streams.ts');
    return await readStreams(ffmpeg, streamsOf, control);
  } catch (error) {
    return { failure: reasonOf(error) };
  }
}
