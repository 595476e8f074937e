import { createRequire } from 'node:module';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import type { Pixels } from '../bmp.ts';
import { heifLayout, heifPageIds, heifPrimaryRanges } from '../heif.ts';
import { damaged, gapsIn, type Ranges, type Reader } from '../reader.ts';
import { unsupported } from './undecodable.ts';

/** libheif's C interface. Its JavaScript wrapper offers neither thumbnails nor the reason for a failure. */
type Libheif = { HEAPU8: Uint8Array; HEAPU32: Uint32Array } & Record<
  | '_malloc'
  | '_free'
  | `_heif_context_${'alloc' | 'free' | 'read_from_memory_without_copy' | 'get_primary_image_handle' | 'get_image_handle'}`
  | `_heif_image_handle_${'get_width' | 'get_height' | 'has_alpha_channel' | 'decode_image_tile' | 'release'}`
  | `_heif_image_handle_get_${'list_of_thumbnail_IDs' | 'thumbnail'}`
  | `_heif_image_${'get_width' | 'get_height' | 'get_plane_readonly' | 'release'}`
  | '_heif_get_version_number'
  | '_heif_decode_image',
  (...values: number[]) => number
>;

const COLORSPACE_RGB = 1;
const CHROMA_BY_CHANNELS = { 3: 10, 4: 11 };
const INTERLEAVED = 10;
const MOST_THUMBNAILS = 8;
/** `heif_error_Memory_allocation_error` with no subcode. With one, the file asks for more than is allowed. */
const ALLOCATION_ERROR = 6;
/** An unsupported file type or feature, and a codec that is not built in. */
const UNSUPPORTED_ERRORS = [3, 4, 11];
const END_OF_DATA = 100;
/** An encoder pads a picture to whole blocks, of at most this size. */
const LARGEST_BLOCK = 64;
const OUT_OF_MEMORY = reason('decoder-out-of-memory');

let library: Libheif | undefined;
const BUNDLE = 'libheif-js/wasm-bundle';
const loadLibheif = (): Libheif => (library ??= createRequire(import.meta.url)(BUNDLE) as Libheif);

/** After a trap its memory cannot be trusted, so the next file gets a new instance. */
function discardLibheif(): void {
  const load = createRequire(import.meta.url);
  delete load.cache[load.resolve(BUNDLE)];
  library = undefined;
}

export const libheifVersion = (): string =>
  [24, 16, 8].map((shift) => (loadLibheif()._heif_get_version_number() >> shift) & 0xff).join('.');

/** One file in libheif's memory. */
class HeifFile {
  private readonly heif = loadLibheif();
  private readonly releases: (() => void)[] = [];
  private readonly reader: Reader;
  // A C function that returns an error struct takes its address first, and writes its result to `out`.
  private readonly error = this.allocate(12);
  private readonly out = this.allocate(4);
  private bytes = 0;
  private context = 0;

  constructor(reader: Reader) {
    this.reader = reader;
  }

  private own(pointer: number, release: (pointer: number) => void): number {
    if (!pointer) throw new UserError(OUT_OF_MEMORY);
    this.releases.unshift(() => release(pointer));
    return pointer;
  }

  private allocate(length: number): number {
    return this.own(this.heif._malloc(length), this.heif._free);
  }

  private word(pointer: number): number {
    return this.heif.HEAPU32[pointer >>> 2] ?? 0;
  }

  private get failed(): boolean {
    return this.word(this.error) !== 0;
  }

  private check(): void {
    if (!this.failed) return;
    const [code, subcode] = [this.word(this.error), this.word(this.error + 4)];
    if (code === ALLOCATION_ERROR) throw new UserError(subcode ? reason('picture-too-large') : OUT_OF_MEMORY);
    if (UNSUPPORTED_ERRORS.includes(code)) throw unsupported('heic');
    throw subcode === END_OF_DATA ? damaged() : new UserError(reason('picture-undecodable'));
  }

  private result(release: (pointer: number) => void): number {
    this.check();
    return this.own(this.word(this.out), release);
  }

  private sides(handle: number): [number, number] {
    return [this.heif._heif_image_handle_get_width(handle), this.heif._heif_image_handle_get_height(handle)];
  }

  /** Copies out the image that was just decoded, or the part of it that `crop` chooses, and frees it. */
  private takePixels(channels: 3 | 4, crop?: (width: number, height: number) => number[]): Pixels {
    const { heif, out } = this;
    this.check();
    const image = this.word(out);
    try {
      const whole = [
        heif._heif_image_get_width(image, INTERLEAVED),
        heif._heif_image_get_height(image, INTERLEAVED),
      ] as const;
      const [left = 0, top = 0, width = whole[0], height = whole[1]] = crop?.(...whole) ?? [];
      const plane = heif._heif_image_get_plane_readonly(image, INTERLEAVED, out) >>> 0;
      const data = new Uint8Array(width * height * channels);
      for (let y = 0; y < height; y++) {
        const row = plane + (top + y) * this.word(out) + left * channels;
        data.set(heif.HEAPU8.subarray(row, row + width * channels), y * width * channels);
      }
      return { data, width, height, channels };
    } finally {
      heif._heif_image_release(image);
    }
  }

  /** Reads all of the file but `left`, which `load` can add later. */
  open(left: Ranges = []): void {
    this.bytes = this.allocate(this.reader.size);
    this.load(gapsIn(left, 0, this.reader.size));
    this.parse();
  }

  private parse(): void {
    const { heif, reader } = this;
    this.context = this.own(heif._heif_context_alloc(), heif._heif_context_free);
    heif._heif_context_read_from_memory_without_copy(this.error, this.context, this.bytes, reader.size, 0);
    this.check();
  }

  load(ranges: Ranges): void {
    for (let index = 0; index < ranges.length; index += 2) {
      const [start, end] = [ranges[index]!, ranges[index + 1]!];
      this.heif.HEAPU8.set(this.reader.read(start, end - start), (this.bytes >>> 0) + start);
    }
  }

  /** The handle of an item, or of the primary one. */
  picture(id?: number): number {
    const { heif, error, context, out } = this;
    if (id === undefined) heif._heif_context_get_primary_image_handle(error, context, out);
    else heif._heif_context_get_image_handle(error, context, id, out);
    return this.result(heif._heif_image_handle_release);
  }

  private channels(handle: number): 3 | 4 {
    return this.heif._heif_image_handle_has_alpha_channel(handle) ? 4 : 3;
  }

  decode(handle: number): Pixels {
    const channels = this.channels(handle);
    this.heif._heif_decode_image(
      this.error,
      handle,
      this.out,
      COLORSPACE_RGB,
      CHROMA_BY_CHANNELS[channels],
      0,
    );
    return this.takePixels(channels);
  }

  /**
   * Samsung states another size for a thumbnail than it codes, which libheif refuses.
   * Asked for it as a tile, it gives what is coded, turned but not cropped.
   */
  private decodePadded(handle: number, id: number, [width, height] = this.sides(handle)): Pixels {
    const { heif, error, out } = this;
    const channels = this.channels(handle);
    heif._heif_image_handle_decode_image_tile(
      error,
      handle,
      out,
      COLORSPACE_RGB,
      CHROMA_BY_CHANNELS[channels],
      0,
      0,
      0,
    );
    return this.takePixels(channels, (codedWidth, codedHeight) => {
      const [across, down] = [codedWidth - width, codedHeight - height];
      if (Math.min(across, down) < 0 || Math.max(across, down) >= LARGEST_BLOCK) throw damaged();
      const { isRight, isBottom } = heifLayout(this.reader, id);
      return [isRight ? across : 0, isBottom ? down : 0, width, height];
    });
  }

  /** Sony codes whole blocks and states only what is shown. libheif takes that once its copy states the blocks. */
  private decodeRestated(handle: number, id: number): Pixels {
    const { sizeAt } = heifLayout(this.reader, id);
    if (sizeAt === undefined) throw damaged();
    const size = Buffer.from(this.reader.read(sizeAt, 8));
    for (const at of [0, 4])
      size.writeUInt32BE(Math.ceil(size.readUInt32BE(at) / LARGEST_BLOCK) * LARGEST_BLOCK, at);
    this.heif.HEAPU8.set(size, (this.bytes >>> 0) + sizeAt);
    this.parse();
    this.heif._heif_image_handle_get_thumbnail(this.error, this.picture(), id, this.out);
    return this.decodePadded(this.result(this.heif._heif_image_handle_release), id, this.sides(handle));
  }

  /** The smallest thumbnail that is long enough and decodes. */
  thumbnail(picture: number, longestSide: number): Pixels | undefined {
    const { heif } = this;
    const [fullWidth, fullHeight] = this.sides(picture);
    const ids = this.allocate(4 * MOST_THUMBNAILS);
    const found = [];
    for (let i = heif._heif_image_handle_get_list_of_thumbnail_IDs(picture, ids, MOST_THUMBNAILS); i-- > 0;) {
      const id = this.word(ids + 4 * i);
      heif._heif_image_handle_get_thumbnail(this.error, picture, id, this.out);
      if (this.failed) continue;
      const handle = this.result(heif._heif_image_handle_release);
      const [width, height] = this.sides(handle);
      // One of another shape is padded, or left over from before an edit.
      const sameShape = Math.abs(width / height / (fullWidth / fullHeight) - 1) < 0.02;
      const hasAlphaToo = this.channels(handle) === this.channels(picture);
      if (sameShape && hasAlphaToo && width < fullWidth && Math.max(width, height) >= longestSide)
        found.push({ id, handle, width });
    }
    for (const { id, handle } of found.sort((a, b) => a.width - b.width)) {
      for (const attempt of [
        () => this.decode(handle),
        () => this.decodePadded(handle, id),
        () => this.decodeRestated(handle, id),
      ]) {
        try {
          return attempt();
        } catch (error) {
          // The picture itself is still there.
          if (!(error instanceof UserError)) throw error;
        }
      }
    }
    return undefined;
  }

  close(): void {
    for (const release of this.releases) release();
  }
}

/** Whoever asks for this much wants the picture itself, even where a camera adds a thumbnail as large. */
const BEYOND_THUMBNAILS = 700;

function primaryRanges(reader: Reader): Ranges {
  try {
    return heifPrimaryRanges(reader);
  } catch {
    // libheif gets all of the file, and says what it makes of it.
    return [];
  }
}

/** One picture of the file, upright; or its thumbnail, when that is at least `longestSide` long. */
export function heicPixels(reader: Reader, longestSide: number, page: number): Pixels {
  const mayUseThumbnail = longestSide < BEYOND_THUMBNAILS;
  // A thumbnail needs a few per cent of the file, so the rest is read only if none serves.
  const unread = mayUseThumbnail && page === 0 ? primaryRanges(reader) : [];
  const file = new HeifFile(reader);
  try {
    file.open(unread);
    const picture = file.picture(page === 0 ? undefined : heifPageIds(reader)[page]);
    const thumbnail = mayUseThumbnail && file.thumbnail(picture, longestSide);
    if (thumbnail) return thumbnail;
    file.load(unread);
    return file.decode(picture);
  } catch (error) {
    if (error instanceof Error && error.name === 'RuntimeError') discardLibheif();
    throw error;
  } finally {
    if (library) file.close();
  }
}
