import sharp from 'sharp';
import { paint } from '../../electron/engine/jobs/sample/paint.ts';

// libvips would keep the files that it has read open, and Windows could then not remove them.
sharp.cache({ files: 0 });

/** A painted landscape, different for each seed. Choose a format on it: `picture(1).png().toBuffer()`. */
export function picture(seed: number, width = 120, height = 80) {
  return sharp(paint({ seed, width, height }), { raw: { width, height, channels: 3 } });
}

export function jpeg(seed: number, width = 120, height = 80) {
  return picture(seed, width, height).jpeg().toBuffer();
}

/** The mean difference of two pictures, from 0 to 255, at a small common size. */
export async function difference(a: Uint8Array, b: Uint8Array) {
  const [left, right] = await Promise.all(
    [a, b].map((bytes) =>
      sharp(bytes, { autoOrient: true }).resize(16, 16, { fit: 'fill' }).removeAlpha().raw().toBuffer(),
    ),
  );
  return left.reduce((sum, value, i) => sum + Math.abs(value - right[i]), 0) / left.length;
}
