/** Frames of a camera that does not move, without EXIF: as they were filmed, and with one person or none. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import sharp from 'sharp';
import { fromPackage } from './real-media.ts';

const raw = { width: 768, height: 576, channels: 3 } as const;
const BYTES = 3 * raw.width * raw.height;

/** Every `step`th frame of a yard that people cross. */
export async function yardFrames(step: number, count: number): Promise<Buffer[]> {
  const [film] = await fromPackage('opencv-doc', 'examples/data/vtest.avi');
  const filter = ['-vf', `select=not(mod(n\\,${step}))`, '-vsync', '0', '-frames:v', `${count}`];
  const bytes = execFileSync(
    'ffmpeg',
    ['-v', 'error', '-i', film, ...filter, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'],
    { maxBuffer: 2e9 },
  );
  return Array.from({ length: bytes.length / BYTES }, (_, index) =>
    bytes.subarray(index * BYTES, (index + 1) * BYTES),
  );
}

export const asPicture = (frame: Uint8Array) => sharp(frame, { raw });

/** The empty yard, with the window of a frame in which the most has changed. */
function withOnePart(empty: Uint8Array, frame: Buffer, width: number, height: number): Uint8Array {
  const rowsAt = (left: number, top: number) =>
    Array.from({ length: height }, (_, row) => 3 * ((top + row) * raw.width + left));
  let best = { change: -1, rows: [0] };
  for (let top = 0; top + height <= raw.height; top += 12) {
    for (let left = 0; left + width <= raw.width; left += 12) {
      const rows = rowsAt(left, top);
      let change = 0;
      for (const row of rows)
        for (let at = row; at < row + 3 * width; at += 12) change += Math.abs(frame[at] - empty[at]);
      if (change > best.change) best = { change, rows };
    }
  }
  const mixed = empty.slice();
  for (const row of best.rows) mixed.set(frame.subarray(row, row + 3 * width), row);
  return mixed;
}

/** No two of the files show the same. */
export async function writeFixedCamera(folder: string): Promise<void> {
  const [spread, close] = [await yardFrames(33, 24), await yardFrames(1, 7)];
  const tones = new Uint8Array(spread.length);
  const empty = new Uint8Array(BYTES).map(
    (_, at) => (
      spread.forEach((frame, index) => (tones[index] = frame[at])),
      tones.sort()[tones.length >> 1]
    ),
  );
  const parts = spread.map((frame, index) => withOnePart(empty, frame, index % 3 === 2 ? 300 : 60, 110));
  const all = Object.entries({ frame: spread, next: close.slice(1), empty: [empty], one: parts });
  for (const [name, frames] of all)
    for (const [index, frame] of frames.entries())
      await asPicture(frame)
        .jpeg({ quality: 90 })
        .toFile(join(folder, `other-${name}-${index}.jpg`));
}
