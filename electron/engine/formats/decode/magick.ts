/** ImageMagick in WebAssembly, for what sharp cannot read: JPEG XL, PSD, JPEG 2000, sensor data and rare JPEG codings. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Library from '@imagemagick/magick-wasm';
import { UserError } from '../../base/errors.ts';
import { damaged } from '../reader.ts';
import { failureOf } from './undecodable.ts';

/** WebAssembly has 4 GiB in all, and the decoders need some beside ImageMagick's own pixels. */
const PIXEL_MEMORY = 1536n * 1024n * 1024n;

const PACKAGE = '@imagemagick/magick-wasm';

let loading: Promise<typeof Library> | undefined;

async function load(): Promise<typeof Library> {
  const require = createRequire(import.meta.url);
  const library = require(PACKAGE) as typeof Library;
  // Given the bytes, it fetches nothing.
  await library.initializeImageMagick(readFileSync(require.resolve(`${PACKAGE}/magick.wasm`)));
  library.ResourceLimits.memory = PIXEL_MEMORY;
  // Its disk is more memory.
  library.ResourceLimits.disk = 0n;
  return library;
}

const loadMagick = (): Promise<typeof Library> => (loading ??= load());

/** A trap, or an exception of LibRaw's, leaves memory taken or spoilt, so the next file gets a new instance. */
function failed(error: unknown, format: string): UserError {
  if (!(error instanceof UserError) && !(error instanceof Error && 'severity' in error)) {
    const require = createRequire(import.meta.url);
    delete require.cache[require.resolve(PACKAGE)];
    loading = undefined;
  }
  return failureOf(error, format);
}

export async function magickVersion(): Promise<string> {
  return (await loadMagick()).Magick.imageMagickVersion.split(' ')[1] ?? '';
}

/** Always named, so that no content can choose another of its many coders. */
const CODERS: Record<string, Library.MagickFormat> = {
  jxl: 'JXL',
  psd: 'PSD',
  jp2: 'JP2',
  jpeg: 'JPEG',
  avif: 'AVIF',
  heic: 'HEIC',
  tiff: 'TIFF',
};

function settingsFor({ MagickReadSettings }: typeof Library, format: string): Library.MagickReadSettings {
  // LibRaw reads every camera's format under this name.
  const settings = new MagickReadSettings({ format: CODERS[format] ?? 'DNG' });
  settings.setDefine('dng:use-camera-wb', 'true');
  // Bilinear, the fastest: the picture is shrunk afterwards.
  settings.setDefine('dng:interpolation-quality', '0');
  return settings;
}

/** An uncompressed TIFF carries the colour profile to sharp, which applies it as for any other picture. */
function uprightTiff({ ColorSpace, CompressionMethod }: typeof Library, image: Library.IMagickImage): Buffer {
  image.autoOrient();
  for (const name of image.profileNames) if (name !== 'icc') image.removeProfile(name);
  if (image.colorSpace === ColorSpace.Lab) {
    image.removeProfile('icc');
    image.colorSpace = ColorSpace.sRGB;
  }
  image.depth = 8;
  image.settings.compression = CompressionMethod.NoCompression;
  return image.write('TIFF', (bytes) => Buffer.from(bytes));
}

/** One page, upright, as a TIFF. The first of a PSD is its merged picture. */
export async function magickPicture(bytes: Buffer, format: string, page = 0): Promise<Buffer> {
  const library = await loadMagick();
  const image = library.MagickImage.create();
  try {
    let isCutOff = false;
    image.onWarning = ({ error }) => (isCutOff ||= /premature end/i.test(error.message));
    image.read(bytes, Object.assign(settingsFor(library, format), { frameIndex: page, frameCount: 1 }));
    if (isCutOff) throw damaged();
    return uprightTiff(library, image);
  } catch (error) {
    throw failed(error, format);
  } finally {
    image.dispose();
  }
}

/** Each frame of an animation, as a TIFF. All are decoded at once, within `PIXEL_MEMORY`. */
export async function* magickFrames(bytes: Buffer, format: string): AsyncGenerator<Buffer> {
  const library = await loadMagick();
  const frames = library.MagickImageCollection.create();
  try {
    frames.read(bytes, settingsFor(library, format));
    for (const frame of frames) yield uprightTiff(library, frame);
  } catch (error) {
    throw failed(error, format);
  } finally {
    frames.dispose();
  }
}

export async function magickFrameCount(bytes: Buffer, format: string): Promise<number> {
  const library = await loadMagick();
  const frames = library.MagickImageCollection.create();
  try {
    frames.read(bytes, settingsFor(library, format));
    return frames.length;
  } catch (error) {
    throw failed(error, format);
  } finally {
    frames.dispose();
  }
}
