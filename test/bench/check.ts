/** The check for damage: what a first look finds in real files, and what a repeated one costs. */
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { judge } from '../../electron/engine/formats/integrity/integrity.ts';
import { zeroRunFinder } from '../../electron/engine/formats/integrity/zero-runs.ts';
import { bufferReader } from '../../electron/engine/formats/reader.ts';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { race, timed, TWINSIFT } from './measure.ts';
import { evict } from './page-cache.ts';
import { fromPackage, half, realFiles } from './real-media.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const SECTOR = 4096;
const PLACES = [0.07, 0.21, 0.36, 0.5, 0.64, 0.79, 0.93];

function isFound(name: string, bytes: Buffer): boolean {
  const finder = zeroRunFinder();
  finder.add(bytes);
  return judge(bufferReader(bytes), name, finder.end()).finding !== undefined;
}

/** Camera files as they are, and a real film and song in each further format. */
async function corpus(folder: string): Promise<string[]> {
  const [film] = await fromPackage('opencv-doc', 'vtest.avi');
  const songs = (await fromPackage('drascula-music', 'audio/*.ogg')).sort().slice(0, 2);
  const convert = (source: string, options: string, extensions: string) =>
    extensions.split(' ').map((extension) => {
      const path = join(folder, `made.${extension}`);
      execFileSync('ffmpeg', ['-v', 'error', '-i', source, ...options.split(' '), path]);
      return path;
    });
  return [
    ...[
      ...half(realFiles('camera/*')),
      ...half(realFiles('receipts/*')).slice(0, 8),
      ...realFiles('formats/*'),
      film,
      ...songs,
    ],
    ...convert(film, '-t 5 -c:v libx264 -preset veryfast', 'mp4 mkv mts'),
    ...convert(film, '-frames:v 1', 'gif'),
    ...convert(songs[0], '-t 20', 'flac mp3 m4a opus wav'),
  ];
}

async function accuracy(folder: string): Promise<void> {
  const trials: { kind: string; format: string; found: boolean }[] = [];
  let alarms = 0;
  for (const path of await corpus(folder)) {
    const [bytes, format] = [readFileSync(path), extname(path).toLowerCase()];
    alarms += Number(isFound(path, bytes));
    for (const place of PLACES) {
      const at = Math.floor(place * bytes.length);
      const from = at - (at % SECTOR);
      const zeroed = Buffer.from(bytes).fill(0, from, Math.min(bytes.length, from + SECTOR));
      trials.push({ kind: 'cuts', format, found: isFound(path, bytes.subarray(0, at)) });
      if (!zeroed.equals(bytes))
        trials.push({ kind: 'zeroed sectors', format, found: isFound(path, zeroed) });
    }
  }
  const percent = (some: typeof trials) => (100 * some.filter(({ found }) => found).length) / some.length;
  for (const [kind, some] of Map.groupBy(trials, (trial) => trial.kind)) {
    const formats = [...Map.groupBy(some, ({ format }) => format)].map(([format, own]) => [
      format,
      percent(own),
    ]);
    note(`${some.length} ${kind}, % found`, { all: percent(some), ...Object.fromEntries(formats) });
  }
  atLeast('cuts and zeroed sectors found at first sight', percent(trials), 95, '%');
  atMost('false alarms', alarms, 0, 'files');
}

function speed(folder: string): void {
  const [root, photos] = [join(folder, 'library'), realFiles('camera/*').map((path) => readFileSync(path))];
  const check = (path: string) =>
    timed(folder, [...TWINSIFT, 'check', path, '--data-dir', join(folder, 'data')]);
  for (const part of ['a', 'b', 'c', 'd']) {
    mkdirSync(join(root, part), { recursive: true });
    for (let index = 0; index < 100; index++)
      writeFileSync(
        join(root, part, `${index}.jpg`),
        Buffer.concat([photos[index % photos.length], randomBytes(2.5e6)]),
      );
  }
  settle(folder);
  const [quarter, first] = [check(join(root, 'a')), check(root)];
  const read = ['sh', '-c', 'cat library/*/* > /dev/null'];
  const seconds = race({ check: () => check(root).seconds, read: () => timed(folder, read).seconds }, () =>
    evict(root),
  );
  note('400 photos, seconds', { first: first.seconds, ...seconds });
  atMost('a repeated check, against reading the files', seconds.check / seconds.read, 1.5, 'times');
  note('peak MB', { '100 photos': quarter.peakMegabytes, '400 photos': first.peakMegabytes });
  atMost('memory for 400 photos, against 100', first.peakMegabytes / quarter.peakMegabytes, 1.25, 'times');
}

export async function run(): Promise<void> {
  if (realFiles('camera/*').length === 0) return console.log('        NOT RUN: the real files are absent.');
  await ensureSystemPackages(['ffmpeg', 'vmtouch']);
  await inWorkspace(1e8, accuracy);
  await inWorkspace(1.5e9, speed);
}
