/** A photo as a screenshot shows it, with an app around it. */
import sharp from 'sharp';

export const CHROMES = ['phone', 'browser'] as const;

const SCREENS = {
  phone: { width: 780, height: 1688, box: [0, 250, 780, 980], paper: '#fff', ink: '#111' },
  browser: { width: 1440, height: 900, box: [260, 130, 900, 660], paper: '#202124', ink: '#e8eaed' },
};

/** Words are drawn as rows of strokes, so that no font is needed. */
function words(x: number, y: number, length: number, size: number, ink: string): string {
  return Array.from({ length }, (_, at) => {
    const tall = size * (0.6 + 0.4 * ((at * 7 + y) % 3 === 0 ? 1 : 0));
    return (at * 5 + y) % 7 === 0
      ? ''
      : `<rect x="${x + 0.6 * size * at}" y="${y - tall}" width="${0.35 * size}" height="${tall}" rx="3" fill="none" stroke="${ink}" stroke-width="${size / 9}"/>`;
  }).join('');
}

export async function screenshotOf(photo: Buffer, chrome: (typeof CHROMES)[number]): Promise<Buffer> {
  const { width, height, box, paper, ink } = SCREENS[chrome];
  const { data, info } = await sharp(photo)
    .resize(box[2], box[3], { fit: 'inside' })
    .toBuffer({ resolveWithObject: true });
  const [left, top, below] = [box[0] + ((box[2] - info.width) >> 1), box[1], box[1] + info.height];
  const dots = (y: number, count: number, step: number, colour: string) =>
    Array.from(
      { length: count },
      (_, at) => `<circle cx="${50 + step * at}" cy="${y}" r="18" fill="${colour}"/>`,
    ).join('');
  const app =
    chrome === 'phone'
      ? words(40, 50, 5, 26, ink) +
        words(600, 50, 9, 26, ink) +
        words(40, 130, 10, 40, ink) +
        dots(200, 1, 0, '#d6249f') +
        words(90, 212, 14, 26, ink) +
        dots(below + 50, 3, 70, ink) +
        [0, 1, 2, 3].map((line) => words(30, below + 120 + 41 * line, 44 - 7 * line, 24, ink)).join('') +
        dots(1620, 5, 170, ink)
      : `<rect width="${width}" height="90" fill="#35363a"/><rect x="180" y="48" width="1100" height="34" rx="17" fill="${paper}"/>` +
        dots(62, 3, 44, '#9aa0a6') +
        words(200, 72, 50, 15, ink) +
        words(30, 26, 24, 14, ink) +
        [0, 1, 2, 3, 4, 5, 6].map((line) => words(30, 170 + 47 * line, 18 - line, 16, ink)).join('') +
        words(left, below + 40, 50, 20, ink) +
        '<rect x="1200" y="130" width="190" height="44" rx="8" fill="#8ab4f8"/>';
  const screen = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><rect width="100%" height="100%" fill="${paper}"/>${app}</svg>`;
  return sharp(Buffer.from(screen))
    .composite([{ input: data, left, top }])
    .removeAlpha()
    .png()
    .toBuffer();
}
