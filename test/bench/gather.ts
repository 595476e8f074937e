/** Gathering against a plain copy, on many files, and from large archives. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { race, timed, TWINSIFT } from './measure.ts';
import { realFiles } from './real-media.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const ARCHIVE_BYTES = Number(process.env.TWINSIFT_BENCH_ARCHIVE_GB ?? 5) * 1e9;

/** Each has an ending of its own, so no two are equal. */
function plant(folder: string, originals: Buffer[], count: number): void {
  for (let index = 0; index < count; index++) {
    const parent = join(folder, 'source', String(Math.floor(index / 200)));
    if (index % 200 === 0) mkdirSync(parent, { recursive: true });
    const ending = Buffer.from(String(index).padEnd(8 + (index % 997)));
    writeFileSync(
      join(parent, `IMG_${index}.jpg`),
      Buffer.concat([originals[index % originals.length], ending]),
    );
  }
  settle(folder);
}

function clear(folder: string): void {
  for (const name of ['library', 'data']) rmSync(join(folder, name), { recursive: true, force: true });
  settle(folder);
}

const gather = (source: string): string[] => [
  ...TWINSIFT,
  ...`--data-dir data gather ${source} --into library --match identical --yes --format json`.split(' '),
];

function gathered(folder: string, command: string[], files: number) {
  const result = timed(folder, command);
  const { copied } = JSON.parse(result.output).summary;
  if (copied !== files) throw new Error(`${copied} of ${files} files were copied`);
  return result;
}

function againstCopy(folder: string, photos: Buffer[]): void {
  plant(folder, photos, 1000);
  // Dropping the copy's pages makes the reading back come from the drive, as Twinsift's does.
  const plain =
    'cp -r source library && sync -f library && vmtouch -qe library && find library -type f -exec cat {} + >/dev/null';
  const seconds = race(
    {
      twinsift: () => gathered(folder, gather('source'), 1000).seconds,
      cp: () => timed(folder, ['sh', '-c', plain]).seconds,
    },
    () => (clear(folder), execFileSync('vmtouch', ['-qt', join(folder, 'source')])),
  );
  note('1,000 camera photos, seconds', seconds);
  atMost('Against cp -r, sync and one read back', seconds.twinsift / seconds.cp, 2, 'times');
}

function many(folder: string, count: number): number {
  plant(folder, [Buffer.from('a small file')], count);
  const { seconds, peakMegabytes } = gathered(folder, gather('source'), count);
  note(`${count} small files`, { seconds, peakMegabytes });
  return seconds;
}

function fromArchives(folder: string, photos: Buffer[]): void {
  const count = Math.ceil(
    (ARCHIVE_BYTES * photos.length) / photos.reduce((sum, { length }) => sum + length, 0),
  );
  const makers = { 'all.zip': 'zip -qr1 all.zip source', 'all.tgz': 'tar c source | gzip -1 >all.tgz' };
  for (const [name, make] of Object.entries(makers)) {
    plant(folder, photos, count);
    execFileSync('sh', ['-c', `${make} && rm -r source`], { cwd: folder });
    const trace = [
      'strace',
      '-f',
      '--seccomp-bpf',
      '-o',
      'reads',
      '-e',
      'trace=read,pread64',
      '-P',
      join(folder, name),
    ];
    const { peakMegabytes, seconds } = gathered(folder, [...trace, ...gather(name)], count);
    const read = [...readFileSync(join(folder, 'reads'), 'latin1').matchAll(/= (\d+)$/gm)].reduce(
      (sum, [, bytes]) => sum + Number(bytes),
      0,
    );
    const { size } = statSync(join(folder, name));
    note(name, { gigabytes: size / 1e9, seconds });
    // A ZIP's index and headers are small, and read more often.
    atMost(`${name} is read`, Number((read / size).toFixed(1)), 2, 'times');
    atMost(`Memory for ${name}`, peakMegabytes, 400, 'MB');
    rmSync(join(folder, name));
    clear(folder);
  }
}

export async function run(): Promise<void> {
  await ensureSystemPackages(['vmtouch', 'strace', 'zip']);
  const photos = realFiles('camera/*').map((path) => readFileSync(path));
  await inWorkspace(3e9, (folder) => againstCopy(folder, photos));
  const few = await inWorkspace(1e8, (folder) => many(folder, 10_000));
  atMost(
    '100,000 files against 10,000',
    (await inWorkspace(1e9, (folder) => many(folder, 100_000))) / few,
    12,
    'times',
  );
  await inWorkspace(2 * ARCHIVE_BYTES, (folder) => fromArchives(folder, photos));
}
