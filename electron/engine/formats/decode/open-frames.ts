import { openPicture } from './open-picture.ts';
import { countPages } from './pages.ts';

export interface Frames {
  /** Of one frame. */
  width: number;
  height: number;
  count: number;
  /** Frame after frame, three bytes a pixel. */
  rgb: Uint8Array;
}

/** Every frame or page, upright and flattened on white. Pages of another shape are stretched to the first one's. */
export async function openFrames(path: string, side: number): Promise<Frames> {
  const count = await countPages(path);
  const frames: Uint8Array[] = [];
  let [width, height] = [side, side];
  for (let page = 0; page < count; page++) {
    const { data, info } = await (
      await openPicture(path, side, 'none', page)
    )
      .resize(width, height, page === 0 ? { fit: 'inside', withoutEnlargement: true } : { fit: 'fill' })
      .flatten({ background: 'white' })
      .toColourspace('srgb')
      .raw()
      .toBuffer({ resolveWithObject: true });
    ({ width, height } = info);
    frames.push(new Uint8Array(data));
  }
  return { width, height, count, rgb: Buffer.concat(frames) };
}
