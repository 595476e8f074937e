/** What the window shows of a file: its picture, or a frame of its video. */
import { join } from 'node:path';
import { PREVIEW_SIZES, type PreviewSize } from '../../../../shared/review.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { archiveAbove } from '../../files/sources/archive-names.ts';
import type { MemberFiles } from '../../files/sources/member-files.ts';
import { openDecoder } from '../../formats/decode/decoder.ts';
import type { Preview } from '../../formats/decode/open-picture.ts';
import { openStills } from '../../formats/ffmpeg/frames.ts';
import { openThumbnailCache } from '../../store/cache/thumbnails.ts';

export type PreviewedFile = Pick<GroupFile, 'path' | 'media'>;

export interface Previews {
  /** Without `second`, a video gives the frame that stands for it. */
  of(file: PreviewedFile, size: PreviewSize, second?: number): Promise<Preview>;
  /** The path itself, or for a member of an archive a temporary copy. */
  onDisk(path: string): Promise<string>;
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

  let members: Promise<MemberFiles> | undefined;

  async function withCopy<Result>(
    archive: string,
    path: string,
    work: (copy: string) => Promise<Result>,
  ): Promise<Result> {
    members ??= import('../../files/sources/member-files.ts').then((loaded) =>
      loaded.openMemberFiles(dataDir),
    );
    return (await members).use(archive, path, work);
  }

  function decode({ path, media }: PreviewedFile, longestSide: number, second?: number): Promise<Preview> {
    const { kind, format, duration } = media;
    if (kind !== 'video') return decoder.preview(path, longestSide);
    const frame = (at: number): Promise<Preview> => stills.take({ path, format, second: at, longestSide });
    if (second !== undefined || !duration) return frame(second ?? 0);
    // A cut-off file may have only its start.
    return frame(POSTER_AT * duration).catch(() => frame(0));
  }

  function make({ path, media }: PreviewedFile, longestSide: number, second?: number): Promise<Preview> {
    const archive = archiveAbove(path);
    if (!archive) return decode({ path, media }, longestSide, second);
    return withCopy(archive, path, async (copy) => {
      const { describeFile } = await import('../../formats/describe.ts');
      return decode(
        { path: copy, media: media.format ? media : (await describeFile(copy)).info },
        longestSide,
        second,
      );
    });
  }

  return {
    async onDisk(path) {
      const archive = archiveAbove(path);
      return archive ? withCopy(archive, path, (copy) => Promise.resolve(copy)) : path;
    },
    of(file, size, second) {
      const side = PREVIEW_SIZES[size];
      if (size !== 'thumbnail') return make(file, side, second);
      return cache.of(file.path, `${side} ${second ?? 'poster'}`, () => make(file, side, second));
    },
    cachedBytes: () => cache.bytes(),
    clearCache: () => cache.clear(),
    async close() {
      await Promise.all([decoder.close(), stills.close(), cache.close()]);
      await (await members)?.close();
    },
  };
}
