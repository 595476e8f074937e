/** Loads each decoder, for a bug report. */
import { isMainThread } from 'node:worker_threads';
import { libheifVersion } from './heic.ts';
import { magickVersion } from './magick.ts';
import { loadSharp } from './open-picture.ts';

function versionOf(load: () => string): string | null {
  try {
    return load();
  } catch {
    return null;
  }
}

/** Null for one that does not load. */
export async function decoderVersions(): Promise<Record<string, string | null>> {
  return {
    libvips: versionOf(() => `${loadSharp().versions.vips}${isMainThread ? '' : ' (WebAssembly)'}`),
    libheif: versionOf(libheifVersion),
    ImageMagick: await magickVersion().catch(() => null),
  };
}

declare module './decoder.ts' {
  interface DecodeJobs {
    versions: typeof decoderVersions;
  }
}
