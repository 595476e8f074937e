/** What people do to their photos. Amounts and places vary with the seed, so that none can be tuned for. */
import { readFileSync, writeFileSync } from 'node:fs';
import sharp, { type Sharp } from 'sharp';
import { seeded } from './libraries.ts';
import { crop, sourceOf, type Copier, type Source } from './picture-copies.ts';

type Place = (x: number, y: number) => [number, number];

/** `from` gives each new pixel's place in the source, both counted from the centre. */
function warp({ data, width, height }: Source, across: number, down: number, from: Place, paper = 0) {
  [across, down] = [Math.floor(across), Math.floor(down)];
  const out = Buffer.alloc(3 * across * down, paper);
  for (let y = 0, to = 0; y < down; y++) {
    for (let x = 0; x < across; x++, to += 3) {
      const [u, v] = from(x - across / 2, y - down / 2);
      const [column, row] = [Math.floor(u + width / 2), Math.floor(v + height / 2)];
      if (column < 0 || row < 0 || column > width - 2 || row > height - 2) continue;
      const [right, low] = [u + width / 2 - column, v + height / 2 - row];
      for (let band = 0, at = 3 * (row * width + column); band < 3; band++, at++) {
        const top = data[at] + right * (data[at + 3] - data[at]);
        const bottom = data[at + 3 * width] + right * (data[at + 3 * width + 3] - data[at + 3 * width]);
        out[to + band] = top + low * (bottom - top) + 0.5;
      }
    }
  }
  return sharp(out, { raw: { width: across, height: down, channels: 3 } });
}

function turnedBy(degrees: number): Place {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return (x, y) => [cos * x - sin * y, sin * x + cos * y];
}

const eitherWay = ({ some }: Source, low: number, high: number) =>
  some(low, high) * (some(0, 1) < 0.5 ? -1 : 1);
const pick = <Item>({ some }: Source, items: Item[]) => items[Math.floor(some(0, items.length - 0.001))];

/** Cropped to the largest frame of its shape, as editors do. */
function straightened(source: Source, low: number, high: number) {
  const { width, height } = source;
  const degrees = eitherWay(source, low, high);
  const angle = Math.abs((degrees * Math.PI) / 180);
  const scale = 0.995 / (Math.cos(angle) + Math.max(width / height, height / width) * Math.sin(angle));
  return warp(source, scale * width, scale * height, turnedBy(degrees)).jpeg({ quality: 88 });
}

const svg = (width: number, height: number, body: string) =>
  Buffer.from(`<svg width="${width}" height="${height}" font-family="DejaVu Sans">${body}</svg>`);
const over = ({ picture, width, height }: Source, body: string) =>
  picture()
    .composite([{ input: svg(width, height, body) }])
    .jpeg({ quality: 85 });

const CAPTIONS = [
  'Summer 2014',
  'Happy birthday, Gran!',
  'Greetings from London',
  'Day 3',
  'www.example.org',
];

function caption(source: Source, x: number, y: number, size: number, style: string) {
  const weight = pick(source, ['bold', 'normal']);
  return `<text x="${x}" y="${y}" font-size="${size}" font-weight="${weight}" text-anchor="middle" ${style}>${pick(source, CAPTIONS)}</text>`;
}

/** The picture as wide as a phone's screen, or as tall as the room on it. */
async function onPhone({ picture }: Source, width: number, height: number) {
  const { data, info } = await picture()
    .resize(width, height, { fit: 'inside' })
    .png({ compressionLevel: 0 })
    .toBuffer({ resolveWithObject: true });
  return { input: data, width: info.width, height: info.height };
}

/** The extension of each is the format that it is saved in. */
export const EDITS: Record<string, Copier> = {
  'levelled.jpg': (source) => straightened(source, 0.5, 3),
  'straightened.jpg': (source) => straightened(source, 3, 10),
  'tilted.jpg': (source) =>
    warp(
      source,
      source.width,
      source.height,
      turnedBy(eitherWay(source, 1, 10)),
      pick(source, [0, 255]),
    ).jpeg(),
  'perspective.jpg': (source) => {
    const { width, height } = source;
    const [across, down] = [eitherWay(source, 0, 0.1) / width, eitherWay(source, 0.08, 0.22) / height];
    return warp(source, 0.86 * width, 0.86 * height, (x, y) => {
      const depth = 1 + across * x + down * y;
      return [x / depth, y / depth];
    }).jpeg({ quality: 88 });
  },
  'scan.jpg': async (source) => {
    const { width, height, some } = source;
    const { data, info } = await warp(
      source,
      1.08 * width,
      1.1 * height,
      turnedBy(eitherWay(source, 0.3, 2.5)),
      245,
    )
      .resize(Math.round(some(0.7, 0.9) * width))
      .blur(some(0.7, 1.4))
      .linear(
        [some(0.85, 0.95), some(0.82, 0.9), some(0.72, 0.85)],
        [some(12, 25), some(10, 20), some(8, 20)],
      )
      .raw()
      .toBuffer({ resolveWithObject: true });
    const grain = seeded('grain').bytes(data.length);
    return sharp(
      Uint8ClampedArray.from(data, (value, at) => value + (grain[at] - 128) / 16),
      { raw: info },
    ).jpeg({ quality: 85 });
  },
  'screenshot.png': async (source) => {
    const [paper, ink] = pick(source, [
      ['#000', '#fff'],
      ['#fff', '#111'],
    ]);
    const { input, width, height } = await onPhone(source, 1080, 1500);
    const icons = [140, 400, 680, 940].map(
      (x) => `<circle cx="${x}" cy="2200" r="30" fill="none" stroke="${ink}" stroke-width="6"/>`,
    );
    const screen = `<rect width="100%" height="100%" fill="${paper}"/><g fill="${ink}" font-size="40"><text x="50" y="70">9:41</text><text x="880" y="70">87%</text><text x="50" y="200">‹ Albums</text><text x="420" y="200">14 June 2019</text></g>${icons.join('')}`;
    const top = Math.round(300 + source.some(0.2, 0.7) * (1750 - height));
    return sharp(svg(1080, 2340, screen))
      .composite([{ input, left: (1080 - width) >> 1, top }])
      .removeAlpha()
      .png({ compressionLevel: 1 });
  },
  'filter.jpg': async (source) => {
    const { width, height, some } = source;
    const side = Math.min(width, height) * 0.999;
    const square = await crop(source, side / width, side / height, some(0.2, 0.8), some(0.2, 0.8))
      .resize(1080, 1080)
      .gamma(1, some(1, 1.3))
      .modulate({ saturation: some(0.5, 1.5) })
      .linear([some(1, 1.2), some(0.95, 1.1), some(0.8, 1)], [some(-10, 15), some(-10, 10), some(0, 25)])
      .png({ compressionLevel: 0 })
      .toBuffer();
    const vignette = `<radialGradient id="v" r="0.72"><stop offset="0.4" stop-opacity="0"/><stop offset="1" stop-opacity="${some(0.1, 0.55)}"/></radialGradient><rect width="100%" height="100%" fill="url(#v)"/>`;
    return sharp(square)
      .composite([{ input: svg(1080, 1080, vignette) }])
      .jpeg({ quality: 82 });
  },
  'story.jpg': async (source) => {
    const small = await source.picture().resize(108, 192).blur(source.some(2, 5)).png().toBuffer();
    const { input } = await onPhone(source, Math.round(pick(source, [1, 0.9]) * 1080), 1500);
    return sharp(small)
      .resize(1080, 1920)
      .linear(source.some(0.7, 1))
      .composite([{ input }])
      .jpeg({ quality: 82 });
  },
  'text.jpg': (source) => {
    const { width, height, some } = source;
    const style = `fill="${pick(source, ['white', 'white', 'yellow', 'red', 'black'])}"`;
    return over(
      source,
      caption(source, some(0.4, 0.6) * width, some(0.15, 0.95) * height, some(0.03, 0.07) * width, style),
    );
  },
  'meme.jpg': (source) => {
    const { width, height, some } = source;
    const size = some(0.05, 0.075) * width;
    const style = `fill="white" stroke="black" stroke-width="${size / 10}" paint-order="stroke"`;
    return over(
      source,
      [0.13, 0.94].map((y) => caption(source, width / 2, y * height, size, style)).join(''),
    );
  },
  'bar-over.jpg': (source) => {
    const { width, height, some } = source;
    const tall = some(0.07, 0.16) * height;
    const top = pick(source, [height - tall, height - tall, some(0.5, 0.75) * height]);
    const bar = `<rect y="${top}" width="100%" height="${tall}" opacity="${pick(source, [1, 0.6])}"/>`;
    return over(
      source,
      bar +
        caption(source, width / 2, top + 0.65 * tall, Math.min(0.45 * tall, 0.06 * width), 'fill="white"'),
    );
  },
  'bar-below.jpg': (source) => {
    const { picture, width, height, some } = source;
    const tall = Math.round(some(0.1, 0.25) * height);
    const [paper, ink] = pick(source, [
      ['black', 'white'],
      ['white', 'black'],
    ]);
    const words = caption(
      source,
      width / 2,
      0.62 * tall,
      Math.min(0.4 * tall, 0.06 * width),
      `fill="${ink}"`,
    );
    const isBelow = some(0, 1) < 0.7;
    return picture()
      .extend({ [isBelow ? 'bottom' : 'top']: tall, background: paper })
      .composite([{ input: svg(width, tall, words), left: 0, top: isBelow ? height : 0 }])
      .jpeg({ quality: 85 });
  },
  'crop.jpg': (source) =>
    crop(source, source.some(0.7, 0.95), source.some(0.7, 0.95), source.some(0, 1), source.some(0, 1)).jpeg(),
  'tight-crop.jpg': (source) =>
    crop(
      source,
      source.some(0.5, 0.7),
      source.some(0.5, 0.7),
      source.some(0.2, 0.8),
      source.some(0.2, 0.8),
    ).jpeg(),
  'thumbnail.jpg': ({ picture, some }) => {
    const side = Math.round(some(128, 256));
    return picture().resize(side, side, { fit: 'inside' }).jpeg({ quality: 75 });
  },
};

/** Hides a part near the middle, as one hides a face or a number plate. */
async function hidden(
  { picture, width, height, some }: Source,
  hide: (part: Sharp, side: number) => Promise<Sharp>,
) {
  const side = Math.round(some(0.15, 0.28) * Math.min(width, height));
  const [left, top] = [Math.round(some(0.25, 0.55) * width), Math.round(some(0.3, 0.6) * height)];
  const part = await hide(picture().extract({ left, top, width: side, height: side }), side);
  return picture()
    .composite([{ input: await part.png({ compressionLevel: 0 }).toBuffer(), left, top }])
    .jpeg({ quality: 97 });
}

/** Copies that are as large as their original and saved at a higher quality, so that no number in a header gives them away. */
export const RESAVES: Record<string, Copier> = {
  'finer.jpg': ({ picture, some }) => picture().jpeg({ quality: Math.round(some(97, 100)) }),
  'lighter.jpg': ({ picture, some }) => picture().linear(some(1.08, 1.3), some(0, 10)).jpeg({ quality: 98 }),
  'cmyk.jpg': ({ picture }) => picture().toColourspace('cmyk').jpeg({ quality: 96 }),
  'blurred.jpg': (source) =>
    hidden(source, async (part, side) =>
      sharp(await part.resize(40).blur(source.some(1.5, 4)).png().toBuffer()).resize(side),
    ),
  'pixelated.jpg': (source) =>
    hidden(source, async (part, side) =>
      sharp(
        await part
          .resize(Math.round(source.some(6, 14)))
          .png()
          .toBuffer(),
      ).resize(side, side, { kernel: 'nearest' }),
    ),
};

/** Writes a camera's own file as `original.jpg`, and copies of its full size. Half of the JPEGs keep its EXIF, as ImageMagick's do. */
export async function writeResaves(photo: string, prefix: string, seed: string): Promise<void> {
  const bytes = readFileSync(photo);
  const source = await sourceOf(sharp(bytes, { autoOrient: true }), seed);
  const { exif, orientation = 1 } = await sharp(bytes).metadata();
  const ways = {
    ...RESAVES,
    'bar-below.jpg': EDITS['bar-below.jpg'],
    'screenshot.png': EDITS['screenshot.png'],
  };
  let keepsExif = source.some(0, 1) < 0.5;
  for (const [name, copy] of Object.entries(ways)) {
    const saved = await (await copy(source)).toBuffer();
    keepsExif = !keepsExif;
    if (exif && keepsExif && orientation === 1 && name.endsWith('.jpg')) {
      const header = Buffer.of(0xff, 0xd8, 0xff, 0xe1, (exif.length + 2) >> 8, (exif.length + 2) & 255);
      writeFileSync(`${prefix}exif-${name}`, Buffer.concat([header, exif, saved.subarray(2)]));
    } else writeFileSync(prefix + name, saved);
  }
  writeFileSync(`${prefix}original.jpg`, bytes);
}

/** Writes a small `original.jpg` without EXIF, and the copies that are saved again from it. */
export async function writeBareResaves(photo: string, prefix: string, seed: string): Promise<void> {
  const original = await sharp(photo, { autoOrient: true })
    .resize(1000, 1000, { fit: 'inside' })
    .jpeg({ quality: seeded(seed).between(75, 93) })
    .toBuffer();
  writeFileSync(`${prefix}original.jpg`, original);
  const source = await sourceOf(sharp(original), seed);
  for (const [name, copy] of Object.entries(RESAVES)) await (await copy(source)).toFile(prefix + name);
}

/** Writes a cut-out of a photo as `original.png`, and as a program that knows no transparency saves it. */
export async function writeCutOut(photo: string, prefix: string): Promise<void> {
  const shape = svg(
    800,
    600,
    '<ellipse cx="400" cy="290" rx="300" ry="230"/><rect x="330" y="400" width="140" height="190"/>',
  );
  const cutOut = await sharp(photo, { autoOrient: true })
    .resize(800, 600)
    .ensureAlpha()
    .composite([{ input: shape, blend: 'dest-in' }])
    .png({ compressionLevel: 1 })
    .toBuffer();
  await sharp(cutOut).png({ compressionLevel: 1 }).toFile(`${prefix}original.png`);
  await sharp(cutOut).flatten({ background: 'black' }).jpeg({ quality: 85 }).toFile(`${prefix}on-black.jpg`);
}
