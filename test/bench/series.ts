/** Whether the one good frame of a burst is the one that is suggested. The bursts are made from camera photos. */
import { existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { half, REAL, realFiles } from './real-media.ts';
import { scanSimilar } from './scoring.ts';
import { atLeast, note } from './verdicts.ts';
import { inWorkspace } from './workspace.ts';

const raw = { width: 1200, height: 900, channels: 3 } as const;
/** How far the camera may drift between two frames, in pixels. */
const DRIFT = 24;

type Random = () => number;
type Fault = (frame: Buffer, random: Random) => Promise<Buffer> | Buffer;

function randomFrom(seed: number): Random {
  let state = seed * 7919 + 104_729;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** A straight shake of 4 to 10 pixels, at any angle. */
const shaken: Fault = (frame, random) => {
  const [length, angle] = [4 + 6 * random(), Math.PI * random()];
  const side = 2 * Math.ceil(length / 2) + 1;
  const kernel = new Array(side * side).fill(0);
  for (let step = -20; step <= 20; step++) {
    const [x, y] = [Math.cos(angle), Math.sin(angle)].map((way) => Math.round((way * length * step) / 40));
    kernel[(y + (side >> 1)) * side + x + (side >> 1)]++;
  }
  return sharp(frame, { raw }).convolve({ width: side, height: side, kernel }).raw().toBuffer();
};

const unfocused: Fault = (frame, random) =>
  sharp(frame, { raw })
    .blur({ sigma: 0.9 + 1.6 * random(), minAmplitude: 0.05 })
    .raw()
    .toBuffer();

function withNoise(frame: Buffer, random: Random, sigma: number): Buffer {
  const noisy = new Uint8ClampedArray(frame.length);
  for (let at = 0; at < frame.length; at += 3) {
    const grain = 2 * sigma * (random() + random() + random() - 1.5);
    for (let band = at; band < at + 3; band++) noisy[band] = frame[band] + grain;
  }
  return Buffer.from(noisy.buffer);
}

const noisy: Fault = (frame, random) => withNoise(frame, random, 5 + 10 * random());

/** By 1.3 to 2 stops. */
const exposed =
  (sign: number): Fault =>
  (frame, random) =>
    sharp(frame, { raw })
      .linear(2 ** ((sign * (1.3 + 0.7 * random())) / 2.2), 0)
      .raw()
      .toBuffer();

const thenNoisy =
  (blur: Fault): Fault =>
  async (frame, random) =>
    noisy(await blur(frame, random), random);

/** Each series is a good frame and these. */
const SERIES: Record<string, Fault[]> = {
  motion: [shaken, shaken],
  focus: [unfocused, unfocused],
  noise: [noisy, thenNoisy(unfocused), thenNoisy(shaken)],
  exposure: [exposed(-1), exposed(1)],
};

/** Each kind goes into a folder of its own, as `PHOTO-FRAME-good.jpg` or `PHOTO-FRAME-bad.jpg`. */
export async function writeSeries(folder: string, photos: string[]): Promise<void> {
  for (const [index, photo] of photos.entries()) {
    const random = randomFrom(index);
    const { data, info } = await sharp(photo)
      .resize(raw.width + DRIFT, raw.height + DRIFT)
      .toColourspace('srgb')
      .raw()
      .toBuffer({ resolveWithObject: true });
    for (const [kind, faults] of Object.entries(SERIES)) {
      mkdirSync(join(folder, kind), { recursive: true });
      const frames = faults.toSpliced(Math.floor(random() * (faults.length + 1)), 0, undefined);
      for (const [at, fault] of frames.entries()) {
        const [left, top] = [random(), random()].map((share) => Math.floor(share * DRIFT));
        const frame = await sharp(data, { raw: info })
          .extract({ left, top, width: raw.width, height: raw.height })
          .raw()
          .toBuffer();
        // A sensor adds its own grain after the lens has blurred.
        await sharp(withNoise(fault ? await fault(frame, random) : frame, random, 1.5), { raw })
          .withExif({
            IFD0: { Model: `Camera ${index}` },
            IFD2: { DateTimeOriginal: `2024:05:01 10:${10 + index}:0${at}` },
          })
          .jpeg({ quality: 90, optimiseCoding: false })
          .toFile(join(folder, kind, `${index}-${at}-${fault ? 'bad' : 'good'}.jpg`));
      }
    }
  }
}

export async function run(): Promise<void> {
  if (!existsSync(REAL)) return console.log(`        NOT RUN: ${REAL} is absent.`);
  const photos = half(realFiles('camera/*'));
  await inWorkspace(1e8, async (folder) => {
    await writeSeries(folder, photos);
    const right: Record<string, number> = {};
    for (const kind of Object.keys(SERIES)) {
      const { groups } = scanSimilar(folder, join(folder, kind)).report;
      const suggested: string[] = groups.flatMap(({ files }) =>
        files.filter(({ best }) => best).map(({ path }) => basename(path)),
      );
      // A series that was not found, or in which a bad frame is suggested too, is a miss.
      const picks = photos.map((_, index) => suggested.filter((name) => name.startsWith(`${index}-`)));
      const isRight = (names: string[]) => names.length === 1 && names[0].includes('good');
      right[kind] = picks.filter(isRight).length;
      for (const [index, names] of picks.entries())
        if (!isRight(names))
          console.log(
            `        missed: ${kind}, ${basename(photos[index])}: ${names.join(' ') || 'no series'}`,
          );
    }
    note(`right, of ${photos.length} series each`, right);
    const sharpOnes = right.motion + right.focus + right.noise;
    atLeast('the sharp frame is suggested', (100 * sharpOnes) / (3 * photos.length), 95, '%');
  });
}
