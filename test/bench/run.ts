/** `npm run bench -- [PART...]`. Each part is a module here with a `run` function. */
import { spawnSync } from 'node:child_process';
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
  // Each in a process of its own, since one that loads the engine's decoder takes formats from sharp that others draw with.
  const script = `import(${JSON.stringify(new URL(`${part}.ts`, import.meta.url))}).then(({ run }) => run())`;
  if (spawnSync(process.execPath, ['--eval', script], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
