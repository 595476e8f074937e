import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { reason } from '../../../../shared/reason.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { toNative } from '../../base/paths.ts';
import { openDecodePool } from '../../formats/decode/decoder.ts';
import { seededRandom, type SamplePicture } from './paint.ts';

const RATE = 22_050;
const NOTES = 24;
const NOTE_SECONDS = 0.28;
const RING_SECONDS = 1.2;
/** Semitones of a pentatonic scale, in which any order of notes sounds like a tune. */
const SCALE = [0, 2, 4, 7, 9, 12, 14, 16];

function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const header = Buffer.from(type.padEnd(8));
  header.writeUInt32LE(body.length, 4);
  return Buffer.concat([header, body, Buffer.alloc(body.length % 2)]);
}

function musicBox(seed: number): Float32Array {
  const random = seededRandom(seed);
  const sound = new Float32Array(Math.ceil((NOTES * NOTE_SECONDS + RING_SECONDS) * RATE));
  for (let note = 0, step = 2; note < NOTES; note++) {
    step = Math.max(0, Math.min(SCALE.length - 1, step + Math.floor(random() * 5) - 2));
    const turn = (2 * Math.PI * 330 * 2 ** ((SCALE[step] ?? 0) / 12)) / RATE;
    const start = Math.floor(note * NOTE_SECONDS * RATE);
    for (let i = 0; i < RING_SECONDS * RATE; i++) {
      const loudness = Math.min(1, i / 80) * (1 - i / (RING_SECONDS * RATE)) ** 4;
      sound[start + i]! += 0.3 * loudness * (Math.sin(i * turn) + 0.3 * loudness * Math.sin(2 * i * turn));
    }
  }
  return sound;
}

/** About eight seconds of music box, as a tagged WAV file. */
export function tuneWav(seed: number, title: string): Buffer {
  const sound = musicBox(seed);
  const samples = Buffer.alloc(sound.length * 2);
  sound.forEach((value, i) => samples.writeInt16LE(Math.round(Math.tanh(value) * 32_000), i * 2));
  const format = Buffer.alloc(16);
  format.writeUInt16LE(1, 0); // PCM
  format.writeUInt16LE(1, 2); // channels
  format.writeUInt32LE(RATE, 4);
  format.writeUInt32LE(RATE * 2, 8); // bytes a second
  format.writeUInt16LE(2, 12); // bytes a sample
  format.writeUInt16LE(16, 14); // bits a sample
  const tags = chunk('LIST', Buffer.from('INFO'), chunk('INAM', Buffer.from(`${title}\0`)));
  return chunk('RIFF', Buffer.from('WAVE'), chunk('fmt ', format), tags, chunk('data', samples));
}

/** What is made once, and its paths: the original, then its copies, each made later than the last. */
export interface SampleFile {
  content: SamplePicture | { seed: number; title: string };
  taken: string;
  paths: string[];
}

const WIDE = { width: 1600, height: 1067 };
const TALL = { width: 1067, height: 1600 };

function picture(
  seed: number,
  look: Omit<SamplePicture, 'seed'>,
  taken: string,
  ...paths: string[]
): SampleFile {
  return { content: { seed, ...look }, taken, paths };
}

const ICELAND = 'Photos/2019 Iceland';
const MOROCCO = 'Photos/2021 Morocco';
const WEEKENDS = 'Photos/2022 Weekends';
const LAPTOP = 'Old laptop/Pictures';
const PHONE = 'Phone backup/DCIM/Camera';

export const SAMPLE_FILES: SampleFile[] = [
  picture(
    0,
    WIDE,
    '2019-09-14T19:42:10Z',
    `${ICELAND}/IMG_2041.jpg`,
    `${LAPTOP}/Iceland/IMG_2041.jpg`,
    `${LAPTOP}/Copy of IMG_2041.jpg`,
    'Downloads/IMG_2041 (1).jpg',
  ),
  picture(
    1,
    WIDE,
    '2019-09-15T11:08:31Z',
    `${ICELAND}/IMG_2077.jpg`,
    `${LAPTOP}/Iceland/IMG_2077.jpg`,
    'Desktop/wallpaper.jpg',
  ),
  picture(
    2,
    WIDE,
    '2019-09-16T23:51:02Z',
    `${ICELAND}/IMG_2130.jpg`,
    `${LAPTOP}/Iceland/IMG_2130.jpg`,
    'Downloads/northern lights.jpg',
  ),
  picture(8, TALL, '2019-09-17T00:20:47Z', `${ICELAND}/IMG_2138.jpg`, `${LAPTOP}/Iceland/IMG_2138.jpg`),
  picture(13, WIDE, '2019-09-18T19:15:26Z', `${ICELAND}/IMG_2204.jpg`),
  picture(5, WIDE, '2021-10-03T15:27:55Z', `${MOROCCO}/DSC_0412.jpg`, `${MOROCCO}/DSC_0412 - Copy.jpg`),
  picture(11, TALL, '2021-10-03T18:04:13Z', `${MOROCCO}/DSC_0468.jpg`),
  picture(
    3,
    WIDE,
    '2021-10-07T18:49:38Z',
    `${MOROCCO}/DSC_0590.jpg`,
    'Downloads/DSC_0590.jpg',
    'Downloads/DSC_0590 (1).jpg',
  ),
  picture(
    4,
    WIDE,
    '2022-05-21T06:33:09Z',
    `${WEEKENDS}/Misty forest.jpg`,
    `${PHONE}/IMG_20220521_063309.jpg`,
  ),
  picture(7, TALL, '2022-08-13T18:58:44Z', `${WEEKENDS}/Summit.jpg`, `${PHONE}/IMG_20220813_185844.jpg`),
  picture(
    6,
    WIDE,
    '2022-11-05T17:21:30Z',
    `${WEEKENDS}/Harbour lights.jpg`,
    `${PHONE}/IMG_20221105_172130.jpg`,
    'Desktop/Copy of Harbour lights.jpg',
  ),
  picture(
    9,
    WIDE,
    '2023-04-09T06:12:51Z',
    `${PHONE}/IMG_20230409_061251.jpg`,
    `${PHONE}/IMG_20230409_061251 (1).jpg`,
  ),
  picture(10, TALL, '2023-10-14T17:40:18Z', `${PHONE}/IMG_20231014_174018.jpg`),
  picture(12, TALL, '2023-12-31T21:05:42Z', `${PHONE}/IMG_20231231_210542.jpg`),
  picture(
    13,
    { ...WIDE, edit: 'smaller' },
    '2019-09-21T09:02:11Z',
    'Phone backup/Messages/IMG-20190921-0004.jpg',
  ),
  picture(13, { ...WIDE, edit: 'black-and-white' }, '2020-01-12T16:44:05Z', 'Desktop/Print for the hall.jpg'),
  picture(6, { ...WIDE, edit: 'cropped' }, '2022-11-20T10:15:48Z', `${WEEKENDS}/Harbour lights, closer.jpg`),
  picture(11, { ...TALL, edit: 'smaller' }, '2021-10-12T20:31:09Z', `${MOROCCO}/Best of/Dunes.jpg`),
  picture(12, { ...TALL, edit: 'retagged' }, '2024-01-06T11:27:33Z', 'Photos/2023 New Year/Last light.jpg'),
  {
    content: { seed: 1, title: 'Music Box' },
    taken: '2020-03-22T14:10:00Z',
    paths: ['Music/Music Box.wav', 'Old laptop/Music/Music Box.wav', 'Downloads/Music Box (1).wav'],
  },
  {
    content: { seed: 2, title: 'Evening Chimes' },
    taken: '2020-04-05T20:30:00Z',
    paths: ['Music/Evening Chimes.wav', 'Old laptop/Music/Track 02.wav'],
  },
];

/** Each copy is dated 97 days and some hours after the one before it. */
const COPY_INTERVAL = (97 * 24 + 5.3) * 3_600_000;

/** Whole or not at all, since a later call takes any file that exists for finished. */
async function place(path: string, bytes: Uint8Array, date: Date): Promise<void> {
  const draft = toNative(`${path}.${randomUUID()}.part`);
  await mkdir(toNative(dirname(path)), { recursive: true });
  try {
    await writeFile(draft, bytes);
    await utimes(draft, date, date);
    await rename(draft, toNative(path));
  } finally {
    await rm(draft, { force: true });
  }
}

/** Fills a folder with painted photos, tunes and copies of them. A file that is already there is left alone. */
export async function makeSampleLibrary(folder: string, files = SAMPLE_FILES): Promise<void> {
  const pool = openDecodePool();

  async function addMissing({ content, taken, paths }: SampleFile): Promise<void> {
    let bytes: Uint8Array | undefined;
    for (const [copy, name] of paths.entries()) {
      const path = join(folder, name);
      if (existsSync(toNative(path))) continue;
      bytes ??= 'title' in content ? tuneWav(content.seed, content.title) : await pool.run('paint', content);
      await place(path, bytes, new Date(Date.parse(taken) + copy * COPY_INTERVAL));
    }
  }

  const work = files.map(addMissing);
  try {
    await Promise.all(work);
  } catch (error) {
    throw new UserError(reason('sample-not-made', { folder, reason: reasonOf(error) }));
  } finally {
    await pool.close();
    await Promise.allSettled(work);
  }
}

/** Runs `work` on a temporary folder whose `photos` hold one picture, an exact copy of it and a smaller one. */
export async function withTinyLibrary<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'twinsift-'));
  const look = { width: 900, height: 600 };
  try {
    await makeSampleLibrary(join(folder, 'photos'), [
      picture(13, look, '2019-09-18T19:15:26Z', 'a.jpg', 'copy.jpg'),
      picture(13, { ...look, edit: 'smaller' }, '2019-09-21T09:02:11Z', 'small.jpg'),
    ]);
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
