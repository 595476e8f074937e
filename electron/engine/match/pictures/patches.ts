/** Finds a part that was blurred or pixelated. The sharp picture has edges there that the other lacks, just as if it had a stamp. */
import type { Region } from './changes.ts';
import { lightestAt, vividnessAt, type Layer, type Layers } from './layers.ts';
import type { ToneFit } from './tones.ts';

/** Only slanting edges count as detail, since a mosaic has steep level and upright ones of its own. */
const slantAt = (values: Float32Array, at: number, width: number): number =>
  Math.abs((values[at + 1]! - values[at - 1]!) * (values[at + width]! - values[at - width]!));

/** White letters with a black outline also gain as much light as they lose. A scene seldom has both so pure. */
function isOutlinedText({ rgb }: Layer, regions: Region[]): boolean {
  const changed = regions.flatMap(({ pixels }) => pixels);
  const white = changed.filter((at) => lightestAt(rgb, at) - vividnessAt(rgb, at) > 230).length;
  const black = changed.filter((at) => lightestAt(rgb, at) < 50).length;
  return white > 0.1 * changed.length && black > 0.03 * changed.length;
}

/**
 * The layer in which the regions are hidden, if they are. Blurring only moves light about: what one pixel gains its
 * neighbours lose, and few stay as they were. Ink moves the tones one way, and leaves those between its strokes alone.
 */
export function hiddenIn(
  { width, valid, both }: Layers,
  { target, predicted, noise }: ToneFit,
  regions: Region[],
): 0 | 1 | undefined {
  const [actual, expected] = [both[target].grey.values, predicted.values];
  const detail: [number, number] = [0, 0];
  let [net, moved, untouched, count] = [0, 0, 0, 0];
  for (const { left, right, top, bottom } of regions) {
    const step = Math.ceil(Math.sqrt(((right - left) * (bottom - top)) / 4000));
    let sum = 0;
    for (let y = top; y < bottom; y += step) {
      for (let at = y * width + left; at < y * width + right; at += step) {
        if (!valid[at]) continue;
        const change = actual[at]! - expected[at]!;
        sum += change * step * step;
        moved += Math.abs(change) * step * step;
        count++;
        if (Math.abs(change) < 0.7 + noise) untouched++;
        for (const side of [0, 1] as const) detail[side] += slantAt(both[side].grey.values, at, width);
      }
    }
    net += Math.abs(sum);
  }
  if (count === 0 || net > 0.45 * moved || untouched > 0.35 * count) return undefined;
  const hidden = detail[0] < 0.6 * detail[1] ? 0 : detail[1] < 0.6 * detail[0] ? 1 : undefined;
  return hidden === undefined || isOutlinedText(both[1 - hidden]!, regions) ? undefined : hidden;
}
