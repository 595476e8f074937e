/** What the window shows of a file: its picture, or a frame of its video. */
import { join } from 'node:path';
import { PREVIEW_SIZES, type PreviewSize } from '../../../../shared/review.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { openDecoder } from '../../formats/decode/decoder.ts';
import type { Preview } from '../../formats/decode/open-picture.ts';
import { openStills } from '../../formats/ffmpeg/frames.ts';
import { openThumbnailCache } from '../../store/cache/thumbnails.ts';

export type PreviewedFile = Pick<GroupFile, 'path' | 'media'>;

export interface Previews {
  /** Without `second`, a video gives the frame that stands for it. */
  of(file: PreviewedFile, size: PreviewSize, second?: number): Promise<Preview>;
  /** Of the thumbnails on disk. */
  cachedBytes(): Promise<number>;
  clearCache(): Promise<void>;
  close(): Promise<void>;
}

/** Films open on black, so the frame that stands for one lies this share of the way in. */
const POSTER_AT = 0.2;

export function openPreviews(dataDir: string): Previews {
  const decoder = openDecoder({ newestFirst: true });
  const stills = openStills(dataDir);
  const cache = openThumbnailCache(join(dataDir, 'thumbnails'));

  function make({ path, media }: PreviewedFile, longestSide: number, second?: number): Promise<Preview> {
    const { kind, format, duration } = media;
    if (kind !== 'video') return decoder.preview(path, longestSide);
    const frame = (at: number): Promise<Preview> => stills.take({ path, format, second: at, longestSide });
    if (second !== undefined || !duration) return frame(second ?? 0);
    // A cut-off file may have only its start.
    return frame(POSTER_AT * duration).catch(() => frame(0));
  }

  return {
    of(file, size, second) {
      const side = PREVIEW_SIZES[size];
      if (size !== 'thumbnail') return make(file, side, second);
      return cache.of(file.path, `${side} ${second ?? 'poster'}`, () => make(file, side, second));
    },
    cachedBytes: () => cache.bytes(),
    clearCache: () => cache.clear(),
    async close() {
      await Promise.all([decoder.close(), stills.close(), cache.close()]);
    },
  };
}
