/** `npm run bench -- [PART...]`. Each part is a module here with a `run` function. */
import { availableParallelism, cpus, totalmem } from 'node:os';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';

const PARTS = [
  'scanning',
  'million',
  'extremes',
  'folders',
  'metadata',
  'photo-managers',
  'cleaning',
  'gather',
  'check',
  'window',
  'cancel',
  'pictures',
  'real-pictures',
  'real-files',
  'series',
  'picture-speed',
  'time-lapse',
  'many-pictures',
  'find',
  'songs',
  'generations',
  'many-songs',
  'videos',
  'many-videos',
];

const asked = process.argv.slice(2);
const unknown = asked.find((part) => !PARTS.includes(part));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are: ${PARTS.join(', ')}.`);
  process.exit(2);
}

await ensureSystemPackages(['time']);
console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`,
);
for (const part of asked.length > 0 ? asked : PARTS) {
  console.log(`\n${part}`);
  await (await import(`./${part}.ts`)).run();
}
