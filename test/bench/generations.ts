/** Whether real detail ranks first, and not the bit rate: a copy must beat its re-encode with more bits, and lose to a finer encoding of its master. */
import { mkdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { realFiles } from './real-media.ts';
import { scanSimilar } from './scoring.ts';
import { realSongs } from './songs.ts';
import { atLeast } from './verdicts.ts';
import { ffmpeg, writeFilm } from './video-copies.ts';
import { footage } from './videos.ts';
import { inWorkspace } from './workspace.ts';

/** An extension and ffmpeg's options, for a coarse encoding and then a fine one. */
type Step = [coarse: [string, string], fine: [string, string]];

const mp3 = (options: string): [string, string] => ['mp3', `-c:a libmp3lame ${options}`];
const aac = (rate: number): [string, string] => ['m4a', `-c:a aac -aac_coder fast -b:a ${rate}k`];
const SOUND_STEPS: Step[] = [
  [mp3('-b:a 128k'), mp3('-b:a 320k')],
  [mp3('-q:a 4'), mp3('-b:a 256k')],
  [aac(128), mp3('-b:a 320k')],
  [['ogg', '-c:a libvorbis -q:a 3'], aac(256)],
  [['opus', '-c:a libopus -b:a 96k'], mp3('-b:a 256k')],
];

const h264 = (options: string): [string, string] => ['mp4', `-c:v libx264 -preset veryfast ${options}`];
const VIDEO_STEPS: Step[] = [
  [h264('-crf 23'), h264('-crf 12')],
  [h264('-crf 28'), h264('-crf 20')],
  [['mkv', '-c:v libx265 -preset ultrafast -x265-params log-level=none -crf 28'], h264('-crf 16')],
  [['avi', '-c:v mpeg4 -q:v 7'], h264('-crf 14')],
  [h264('-crf 25'), ['avi', '-c:v mjpeg -q:v 2']],
];

/** Each master takes `each` of the steps, in turn. Gives the shares of pairs that the right file leads, in percent. */
function rank(
  folder: string,
  masters: string[],
  steps: Step[],
  each: number,
): [source: number, finer: number] {
  const right = { source: 0, finer: 0 };
  for (let round = 0; round < each; round++)
    for (const winner of ['source', 'finer'] as const) {
      const root = join(folder, 'pairs');
      mkdirSync(root);
      masters.forEach((master, index) => {
        const [[ending, coarse], [fineEnding, fine]] = steps[(index + round) % steps.length];
        const source = join(root, `${index}-source.${ending}`);
        ffmpeg(['-i', master], coarse, [source]);
        ffmpeg(['-i', winner === 'source' ? source : master], fine, [
          join(root, `${index}-finer.${fineEnding}`),
        ]);
      });
      const { groups } = scanSimilar(folder, root).report;
      const leaders: string[] = groups.map(({ files }) => basename(files[0].path));
      right[winner] += leaders.filter((name) => name.includes(winner)).length;
      for (const name of leaders.filter((name) => !name.includes(winner)))
        console.log(`        wrongly first: ${name}, in round ${round}`);
      rmSync(root, { recursive: true });
    }
  return [right.source, right.finer].map((count) => (100 * count) / (each * masters.length)) as [
    number,
    number,
  ];
}

function report(what: string, pairs: number, [source, finer]: [number, number]): void {
  atLeast(`${pairs} ${what} before their re-encodes with more bits`, source, 98, '%');
  atLeast(`${pairs} finer encodings of their masters before them`, finer, 98, '%');
}

async function songs(folder: string): Promise<void> {
  const masters = (await realSongs()).map((song, index) => {
    const master = join(folder, `${index}.wav`);
    // The songs are lossy themselves. At another speed, their frames no longer line up with an encoder's.
    ffmpeg(['-i', song], '-t 25 -vn -ac 2 -af aresample=44100,asetrate=45000,aresample=44100', [master]);
    return master;
  });
  report('songs', 2 * masters.length, rank(folder, masters, SOUND_STEPS, 2));
}

async function videos(folder: string): Promise<void> {
  const clips = await Promise.all(
    ['Megamind.avi', 'box.mp4.gz', 'cup.mp4.gz', 'vtest.avi'].map((name) => footage(folder, name)),
  );
  const masters = clips.map((clip, index) => {
    const master = join(folder, `${index}.y4m`);
    ffmpeg('-ss 3', ['-i', clip], '-t 4 -r 15 -vf scale=480:360 -pix_fmt yuv420p', [master]);
    return master;
  });
  for (const photo of realFiles('camera/*').filter((_, index) => index % 8 === 3)) {
    masters.push(join(folder, `${masters.length}.y4m`));
    writeFilm(masters.at(-1), [[photo, 4]], { width: 480, rate: 15, coding: '-pix_fmt yuv420p' });
  }
  report(
    'videos',
    VIDEO_STEPS.length * masters.length,
    rank(folder, masters, VIDEO_STEPS, VIDEO_STEPS.length),
  );
}

export async function run(): Promise<void> {
  await ensureSystemPackages(['ffmpeg']);
  for (const part of [songs, videos]) await inWorkspace(5e8, part);
}
