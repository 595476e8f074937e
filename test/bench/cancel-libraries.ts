/** Libraries that keep a scan in each of its stages for long enough to be cancelled there. */
import { execFileSync } from 'node:child_process';
import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import type { MatchLevel, Stage } from '../../shared/scan.ts';
import { archive } from '../support/archives.ts';
import { picture } from '../support/pictures.ts';
import { put, writeMixed } from './libraries.ts';

export interface SlowLibrary {
  match: MatchLevel;
  folders?: boolean;
  archives?: boolean;
  stages: Stage[];
  write(root: string): void | Promise<void>;
}

function ffmpeg(options: string, output: string, input?: string): void {
  execFileSync('ffmpeg', ['-v', 'error', ...(input ? ['-i', input] : []), ...options.split(' '), output]);
}

function putSparse(path: string, start: string, size: number): void {
  put(path, Buffer.from(start));
  truncateSync(path, size);
}

export function writeHugePair(root: string): void {
  for (const name of ['a', 'b']) putSparse(join(root, `${name}.mp4`), 'film', 4e9);
}

/** A WAV file of 4 GB that takes no room on the disk. */
function putLongSilence(path: string, title: string): void {
  const bytes = 4e9;
  ffmpeg(`-f lavfi -i anullsrc -t 0.01 -metadata title=${title}`, path);
  const short = readFileSync(path);
  const header = short.subarray(0, short.indexOf('data') + 8);
  header.writeUInt32LE(header.length - 8 + bytes, 4);
  header.writeUInt32LE(bytes, header.length - 4);
  put(path, header);
  truncateSync(path, header.length + bytes);
}

/** One recording at many lengths, so that every pair has to be compared. */
function writeCuts(root: string, extension: string, source: string, seconds: number, count: number): void {
  const whole = join(root, `whole.${extension}`);
  ffmpeg(`-f lavfi -i ${source} -t ${seconds}`, whole);
  for (let cut = 1; cut < count; cut++)
    ffmpeg(`-c copy -t ${seconds - cut / 2}`, join(root, `${cut}.${extension}`), whole);
}

const MELODY = 'sin(2*PI*t*220*pow(2\\,mod(pow(floor(3*t)\\,2)\\,37)/12))/2';

export const SLOW_LIBRARIES: Record<string, SlowLibrary> = {
  sameSize: {
    match: 'identical',
    stages: ['walk', 'partial-hash'],
    write(root) {
      for (let index = 0; index < 80_000; index++)
        putSparse(join(root, `${index % 800}`, `${index}.jpg`), `${index}`, 200_000);
    },
  },
  pairs: {
    match: 'identical',
    stages: ['side-by-side'],
    write(root) {
      for (let index = 0; index < 1000; index++)
        putSparse(join(root, `${index}.jpg`), 'photo', 30_000_000 + Math.floor(index / 2));
    },
  },
  folders: {
    match: 'identical',
    folders: true,
    stages: ['folders'],
    write: (root) => writeMixed(root, 200_000, 16, 400),
  },
  huge: { match: 'identical', stages: ['full-hash'], write: writeHugePair },
  archives: {
    match: 'identical',
    archives: true,
    stages: ['archives'],
    write(root) {
      const packed = archive('tgz', { 'a.jpg': Buffer.alloc(100_000_000, 'a photo of some length ') });
      for (let index = 0; index < 100; index++) put(join(root, `${index}.tgz`), packed);
    },
  },
  retagged: {
    match: 'same-content',
    stages: ['payload'],
    write: (root) => ['one', 'another'].forEach((title) => putLongSilence(join(root, `${title}.wav`), title)),
  },
  pictures: {
    match: 'similar',
    stages: ['fingerprint-pictures', 'compare-pictures', 'look-closely', 'rank-pictures'],
    async write(root) {
      for (let seed = 0; seed < 20; seed++) {
        const original = await picture(seed, 800, 600).jpeg().toBuffer();
        for (const width of [400, 600, 800, 1600, 2400])
          put(join(root, `${seed}-${width}.jpg`), await sharp(original).resize(width).toBuffer());
      }
    },
  },
  songs: {
    match: 'similar',
    stages: ['fingerprint-sound', 'compare-sound'],
    write: (root) => writeCuts(root, 'mp3', `aevalsrc=${MELODY}:s=16000`, 150, 120),
  },
  videos: {
    match: 'similar',
    stages: ['fingerprint-videos', 'compare-videos'],
    write: (root) => writeCuts(root, 'mp4', 'mandelbrot=s=320x180:r=5:maxiter=200', 30, 20),
  },
};
