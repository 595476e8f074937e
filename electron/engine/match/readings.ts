/** Facts that a worker reads for several files at once. */
import type { Reason } from '../../../shared/reason.ts';
import { Cancelled, errorCode, reasonOf, UserError } from '../base/errors.ts';
import type { NewFact } from '../store/cache/facts.ts';

/** A `failure` is the drive's and not the file's, so it is not remembered. */
export type Reading<Info> = NewFact<Info> | { failure: Reason };

/** The worker's half. */
export async function readEach<Info>(
  paths: string[],
  read: (path: string) => NewFact<Info> | Promise<NewFact<Info>>,
): Promise<Reading<Info>[]> {
  const readings: Reading<Info>[] = [];
  for (const path of paths) {
    try {
      readings.push(await read(path));
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      readings.push(errorCode(error) ? { failure: reasonOf(error) } : { problem: reasonOf(error) });
    }
  }
  return readings;
}

/** Files asked for in one turn of the event loop go to a worker together. */
export function batched<Info>(
  size: number,
  run: (paths: string[]) => Promise<Reading<Info>[]>,
): (file: number, path: string) => Promise<NewFact<Info>> {
  let open: { paths: string[]; readings: Promise<Reading<Info>[]> } | undefined;
  return async (_, path) => {
    if (!open || open.paths.length >= size) {
      const paths: string[] = [];
      const readings = new Promise((resolve) => setImmediate(resolve)).then(() => {
        if (open?.paths === paths) open = undefined;
        return run(paths);
      });
      open = { paths, readings };
    }
    const index = open.paths.push(path) - 1;
    const reading = (await open.readings)[index]!;
    if ('failure' in reading) throw new UserError(reading.failure);
    return reading;
  };
}
