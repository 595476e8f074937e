import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const TWINSIFT = [process.execPath, fileURLToPath(new URL('../../bin/twinsift.cjs', import.meta.url))];

/** A checkout that has been built, to race against. */
export const AGAINST = process.env.TWINSIFT_BENCH_AGAINST;
/** Building sets `TWINSIFT_OUT`, which would make it run our bundles. */
export const OTHER_BUILD = AGAINST && [
  'env',
  '-u',
  'TWINSIFT_OUT',
  process.execPath,
  resolve(AGAINST, 'bin/twinsift.cjs'),
];

export interface Run {
  seconds: number;
  peakMegabytes: number;
  output: string;
}

/** Times a whole process, with its output going to a file in `folder`. */
export function timed(folder: string, command: string[]): Run {
  const [outputFile, memoryFile] = [join(folder, 'output'), join(folder, 'memory')];
  const output = openSync(outputFile, 'w');
  const started = performance.now();
  const { status, stderr } = spawnSync('/usr/bin/time', ['-f', '%M', '-o', memoryFile, ...command], {
    cwd: folder,
    stdio: ['ignore', output, 'pipe'],
    maxBuffer: 1e9,
  });
  const seconds = (performance.now() - started) / 1000;
  closeSync(output);
  if (status !== 0) throw new Error(`${command.join(' ')} ended with ${status}: ${stderr}`);
  return {
    seconds,
    peakMegabytes: (Number(readFileSync(memoryFile, 'utf8')) * 1024) / 1e6,
    output: readFileSync(outputFile, 'utf8'),
  };
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Each contender's median of five. They take turns, so a noisy moment hits all alike. */
export function race<Name extends string>(
  contenders: Record<Name, () => number>,
  beforeEach = () => {},
): Record<Name, number> {
  const entries = Object.entries<() => number>(contenders);
  const rounds = Array.from({ length: 5 }, () => entries.map(([, run]) => (beforeEach(), run())));
  return Object.fromEntries(
    entries.map(([name], index) => [name, median(rounds.map((round) => round[index]))]),
  ) as Record<Name, number>;
}
