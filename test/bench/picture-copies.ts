/** The ways in which a picture gets copied. Sizes and places vary with the seed, so that none can be tuned for. */
import sharp, { type Sharp } from 'sharp';
import { seeded } from './libraries.ts';

export interface Source {
  /** RGB. */
  data: Buffer;
  picture(): Sharp;
  width: number;
  height: number;
  /** A fraction from `low` to `high`. */
  some(low: number, high: number): number;
}

export type Copier = (source: Source) => Sharp | Promise<Sharp>;

export function crop(
  { picture, width, height }: Source,
  across: number,
  down: number,
  left = 0.5,
  top = 0.5,
): Sharp {
  const size = { width: Math.floor(across * width), height: Math.floor(down * height) };
  return picture().extract({
    ...size,
    left: Math.floor(left * (width - size.width)),
    top: Math.floor(top * (height - size.height)),
  });
}

/** The extension of each is the format that it is saved in. */
export const EVERYDAY: Record<string, Copier> = {
  'half.jpg': ({ picture, width }) =>
    picture()
      .resize(Math.max(320, width >> 1))
      .jpeg(),
  '320.jpg': ({ picture }) => picture().resize(320, 320, { fit: 'inside' }).jpeg(),
  'quality-30.jpg': ({ picture }) => picture().jpeg({ quality: 30 }),
  'format.webp': ({ picture }) => picture().webp({ effort: 0 }),
  'turned.jpg': ({ picture, some }) =>
    picture()
      .rotate(90 * Math.floor(some(1, 3.99)))
      .jpeg(),
  'tag.jpg': ({ picture }) => picture().rotate(270).withMetadata({ orientation: 6 }).jpeg(),
  'mirrored.jpg': ({ picture }) => picture().flop().jpeg(),
  'brightened.jpg': ({ picture, some }) => picture().linear(some(1.1, 1.35), some(0, 15)).jpeg(),
  'grey.jpg': ({ picture }) => picture().greyscale().jpeg(),
};

export const HARD: Record<string, Copier> = {
  'watermark.jpg': ({ picture, width, height, some }) => {
    const [x, y, size] = [some(0.03, 0.45) * width, some(0.4, 0.95) * height, some(0.04, 0.08) * width];
    const text = `<text x="${x}" y="${y}" font-family="DejaVu Sans" font-weight="bold" font-size="${size}" fill="white" opacity="${some(0.5, 1)}">© SAMPLE 2026</text>`;
    return picture()
      .composite([{ input: Buffer.from(`<svg width="${width}" height="${height}">${text}</svg>`) }])
      .jpeg();
  },
  'border.jpg': ({ picture, width, some }) => {
    const [side, end] = [Math.round(some(0.02, 0.1) * width), Math.round(some(0.02, 0.1) * width)];
    return picture()
      .extend({
        left: side,
        right: side,
        top: end,
        bottom: end,
        background: some(0, 1) < 0.5 ? 'white' : 'black',
      })
      .jpeg();
  },
  'centre.jpg': (source) => {
    const side = source.some(0.72, 0.92);
    return crop(source, side, side).jpeg();
  },
  'square.jpg': (source) => {
    const side = Math.min(source.width, source.height) * 0.999;
    return crop(source, side / source.width, side / source.height).jpeg();
  },
  'off-centre.jpg': (source) => {
    const area = source.some(0.7, 0.8);
    const across = source.some(area, 1);
    return crop(source, across, area / across, Math.round(source.some(0, 1)), source.some(0, 1)).jpeg();
  },
};

export async function sourceOf(photo: Sharp, seed: string): Promise<Source> {
  const { data, info } = await photo
    .removeAlpha()
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { width, height, channels } = info;
  const random = seeded(seed);
  return {
    data,
    width,
    height,
    picture: () => sharp(data, { raw: { width, height, channels } }),
    some: (low, high) => low + (random.between(0, 1000) / 1000) * (high - low),
  };
}

/** Writes `original.jpg`, at most 1,600 px, and every copy of it, each after `prefix`. */
export async function writeCopies(
  photo: string,
  prefix: string,
  seed: string,
  ways = { ...EVERYDAY, ...HARD },
): Promise<void> {
  const source = await sourceOf(
    sharp(photo, { autoOrient: true }).resize(1600, 1600, { fit: 'inside', withoutEnlargement: true }),
    seed,
  );
  await source.picture().jpeg({ quality: 94 }).toFile(`${prefix}original.jpg`);
  for (const [name, copy] of Object.entries(ways)) await (await copy(source)).toFile(prefix + name);
}
