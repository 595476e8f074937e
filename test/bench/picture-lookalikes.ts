/** Pictures that look alike to a hash and are not copies of one another. */
import { join } from 'node:path';
import sharp from 'sharp';
import { seeded } from './libraries.ts';

function words(seed: string, count: number): string {
  const random = seeded(seed);
  const word = () =>
    Array.from({ length: random.between(2, 8) }, () => 'etaoinshrdlucmwfgyp'[random.between(0, 18)]).join('');
  return Array.from({ length: count }, word).join(' ');
}

const svg = (width: number, height: number, body: string) =>
  sharp(Buffer.from(`<svg width="${width}" height="${height}" font-family="DejaVu Sans">${body}</svg>`));

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('');

export function page(seed: string) {
  const text = lines(
    44,
    (row) =>
      `<text x="110" y="${220 + 32 * row}" font-size="21">${words(`${seed} ${row}`, 20).slice(0, 92)}</text>`,
  );
  return svg(
    1240,
    1754,
    `<rect width="100%" height="100%" fill="white"/><text x="110" y="140" font-size="44">Annual report</text>${text}`,
  );
}

/** One app's window. Only the last `changed` of its twelve rows depend on the seed. */
export function screenshot(seed: string, changed: number, dark = false) {
  const [paper, ink] = dark ? ['#1e1f24', '#ddd'] : ['#fff', '#222'];
  const menu = lines(
    9,
    (row) =>
      `<text x="30" y="${130 + 50 * row}" font-size="18" fill="#fff">${words(`menu ${row}`, 2)}</text>`,
  );
  const rows = lines(12, (row) => {
    const text = words(row < 12 - changed ? `row ${row}` : `${seed} ${row}`, 9);
    return `<circle cx="320" cy="${125 + 60 * row}" r="18" fill="#7a9"/><text x="360" y="${131 + 60 * row}" font-size="17" fill="${ink}">${text}</text>`;
  });
  return svg(
    1440,
    900,
    `<rect width="100%" height="100%" fill="${paper}"/><rect width="260" height="100%" fill="#345"/><rect width="100%" height="64" fill="#27c"/>${menu}${rows}`,
  );
}

export async function writeLookalikes(folder: string): Promise<void> {
  const blank = (background: string | object, channels: 3 | 4 = 3) =>
    sharp({ create: { width: 800, height: 600, channels, background } });
  for (let index = 0; index < 6; index++) {
    const seed = `look-alike ${index}`;
    const shape = `<circle cx="${200 + 80 * index}" cy="300" r="${60 + 20 * index}" fill="white"/>`;
    const pictures = {
      'flat.png': blank({ r: 45 * index, g: 50 * index, b: 255 - 40 * index }),
      'black.jpg': sharp(
        seeded(seed)
          .bytes(800 * 600)
          .map((byte) => byte >> 5),
        { raw: { width: 800, height: 600, channels: 1 } },
      ),
      'clear.png': index === 0 ? blank({ r: 0, g: 0, b: 0, alpha: 0 }, 4) : svg(800, 600, shape),
      'page.png': page(seed),
      'screenshot.png': screenshot(seed, [12, 12, 6, 2, 1, 1][index]),
      'dark-screenshot.jpg': screenshot(`dark ${seed}`, [12, 12, 6, 2, 1, 1][index], true),
    };
    for (const [name, picture] of Object.entries(pictures))
      await picture.toFile(join(folder, `other-${index}-${name}`));
  }
}

/** One chart. Only its labels depend on the seed. */
export function chart(seed: string) {
  const bars = lines(5, (bar) => {
    const [x, tall] = [130 + 150 * bar, 120 + ((bar * 173) % 330)];
    return `<rect x="${x}" y="${560 - tall}" width="100" height="${tall}" fill="#37a"/><text x="${x}" y="590" font-size="16">${words(`${seed} ${bar}`, 1)}</text>`;
  });
  return svg(
    960,
    640,
    `<rect width="100%" height="100%" fill="white"/><path d="M90 60V560H900" fill="none" stroke="black"/><text x="380" y="45" font-size="24">Sales by region</text>${bars}`,
  );
}

/** A speech bubble to lay over a picture. Only its words depend on the seed. */
export function bubble(seed: string): Promise<Buffer> {
  const text = lines(
    2,
    (row) =>
      `<text x="130" y="${62 + 26 * row}" font-size="18" text-anchor="middle">${words(`${seed} ${row}`, 4).slice(0, 16)}</text>`,
  );
  return svg(
    260,
    140,
    `<ellipse cx="130" cy="70" rx="125" ry="65" fill="white" stroke="black" stroke-width="3"/>${text}`,
  )
    .png()
    .toBuffer();
}
