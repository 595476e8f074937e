/** The photo within a screenshot. An app's text and buttons have stronger spots than a photo, and crowd out its features. */
import type { MediaInfo } from '../../../../shared/media.ts';
import { openPicture } from '../../formats/decode/open-picture.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { featuresOf } from './features.ts';
import { smallCopyOf } from './fingerprint.ts';
import { decodePixels, flattened } from './pixels.ts';
import { greyOf, type Area, type Plane } from './plane.ts';

export interface Inset {
  area: Area;
  /** Its width over its height. */
  shape: number;
}

const DECODED_SIDE = 480;
/** A tone is the app's if this share of the pixels have it, and so have their neighbours. */
const LEAST_PAPER = 0.02;
/** Lines of text are mostly paper, so at this price they never pay for being included. */
const PAPER_COST = 1.5;
const SHARES = { least: 0.05, most: 0.9 };

function paperTones({ width, values }: Plane): Uint8Array {
  const flat = new Uint32Array(256);
  for (let at = 0; at < values.length - width - 1; at++) {
    const tone = values[at]!;
    if (Math.abs(tone - values[at + 1]!) + Math.abs(tone - values[at + width]!) < 0.3)
      flat[Math.round(tone)]!++;
  }
  const isPaper = new Uint8Array(256);
  flat.forEach(
    (count, tone) => count > LEAST_PAPER * values.length && isPaper.fill(1, Math.max(0, tone - 1), tone + 2),
  );
  return isPaper;
}

/** The rectangle with the most that is not paper, by Kadane's method over each pair of rows. */
function busiestArea(plane: Plane): Area | undefined {
  const { width, height, values } = plane;
  const isPaper = paperTones(plane);
  if (!isPaper.includes(1)) return undefined;
  const worth = values.map((tone) => (isPaper[Math.round(tone)] ? -PAPER_COST : 1));
  const columns = new Float32Array(width);
  let [most, box] = [0, [0, 0, 0, 0]];
  for (let top = 0; top < height; top += 2) {
    columns.fill(0);
    for (let bottom = top; bottom < height; bottom++) {
      for (let x = 0, left = 0, sum = 0; x < width; x++) {
        if (sum <= 0) {
          sum = 0;
          left = x;
        }
        sum += columns[x]! += worth[bottom * width + x]!;
        if (sum > most) [most, box] = [sum, [left, top, x + 1 - left, bottom + 1 - top]];
      }
    }
  }
  const [x = 0, y = 0, across = 0, down = 0] = box;
  const share = (across * down) / values.length;
  if (share < SHARES.least || share > SHARES.most) return undefined;
  return { x: x / width, y: y / height, width: across / width, height: down / height };
}

/** Null for a picture that has nothing around it. */
export async function printInset({
  path,
  media,
}: {
  path: string;
  media: MediaInfo;
}): Promise<NewFact<Inset | null>> {
  const pixels = await decodePixels(await openPicture(path, DECODED_SIDE), media, DECODED_SIDE, true);
  const plane = greyOf(flattened(pixels, 'white'), pixels.width, pixels.height);
  const area = busiestArea(plane);
  if (!area) return { info: null };
  const small = smallCopyOf(plane, area);
  return {
    info: { area, shape: small.width / small.height },
    keys: new Uint8Array(featuresOf(small).buffer),
  };
}

declare module '../../formats/decode/decoder.ts' {
  interface DecodeJobs {
    inset: typeof printInset;
  }
}
