import { createRequire } from 'node:module';
import { reason } from '../../../../shared/reason.ts';
import { UserError } from '../../base/errors.ts';
import type { Pixels } from '../bmp.ts';

/** libheif's C interface. Its JavaScript wrapper offers neither thumbnails nor the reason for a failure. */
type Libheif = { HEAPU8: Uint8Array; HEAPU32: Uint32Array } & Record<
  | '_malloc'
  | '_free'
  | `_heif_context_${'alloc' | 'free' | 'read_from_memory_without_copy' | 'get_primary_image_handle'}`
  | `_heif_image_handle_${'get_width' | 'get_height' | 'has_alpha_channel' | 'release'}`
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
const OUT_OF_MEMORY = reason('decoder-out-of-memory');

let library: Libheif | undefined;
const loadLibheif = (): Libheif =>
  (library ??= createRequire(import.meta.url)('libheif-js/wasm-bundle') as Libheif);

export const libheifVersion = (): string =>
  [24, 16, 8].map((shift) => (loadLibheif()._heif_get_version_number() >> shift) & 0xff).join('.');

/** Decodes the primary picture, upright; or its thumbnail, when that is at least `longestSide` long. */
export function heicPixels(file: Buffer, longestSide: number): Pixels {
  const heif = loadLibheif();
  const releases: (() => void)[] = [];
  const own = (pointer: number, release: (pointer: number) => void): number => {
    if (!pointer) throw new UserError(OUT_OF_MEMORY);
    releases.unshift(() => release(pointer));
    return pointer;
  };
  const allocate = (length: number): number => own(heif._malloc(length), heif._free);
  const word = (pointer: number): number => heif.HEAPU32[pointer >>> 2] ?? 0;

  try {
    // A C function that returns an error struct takes its address first, and writes its result to `out`.
    const [error, out, ids] = [allocate(12), allocate(4), allocate(4 * MOST_THUMBNAILS)];
    const check = (): void => {
      if (word(error) === ALLOCATION_ERROR && word(error + 4) === 0) throw new UserError(OUT_OF_MEMORY);
      if (word(error) !== 0) throw new UserError(reason('picture-undecodable'));
    };
    const result = (release: (pointer: number) => void): number => {
      check();
      return own(word(out), release);
    };
    const sides = (handle: number): [number, number] => [
      heif._heif_image_handle_get_width(handle),
      heif._heif_image_handle_get_height(handle),
    ];

    const bytes = allocate(file.length);
    heif.HEAPU8.set(file, bytes);
    const context = own(heif._heif_context_alloc(), heif._heif_context_free);
    heif._heif_context_read_from_memory_without_copy(error, context, bytes, file.length, 0);
    check();
    heif._heif_context_get_primary_image_handle(error, context, out);
    const primary = result(heif._heif_image_handle_release);
    const channels = heif._heif_image_handle_has_alpha_channel(primary) ? 4 : 3;

    let chosen = primary;
    const count = heif._heif_image_handle_get_list_of_thumbnail_IDs(primary, ids, MOST_THUMBNAILS);
    for (let i = 0; i < count; i++) {
      heif._heif_image_handle_get_thumbnail(error, primary, word(ids + 4 * i), out);
      if (word(error) !== 0) continue;
      const thumbnail = result(heif._heif_image_handle_release);
      const [[width, height], [fullWidth, fullHeight]] = [sides(thumbnail), sides(chosen)];
      // One of another shape is padded, or left over from before an edit.
      const sameShape = Math.abs(width / height / (fullWidth / fullHeight) - 1) < 0.02;
      if (sameShape && width < fullWidth && Math.max(width, height) >= longestSide) chosen = thumbnail;
    }

    heif._heif_decode_image(error, chosen, out, COLORSPACE_RGB, CHROMA_BY_CHANNELS[channels], 0);
    const image = result(heif._heif_image_release);
    const width = heif._heif_image_get_width(image, INTERLEAVED);
    const height = heif._heif_image_get_height(image, INTERLEAVED);
    const plane = heif._heif_image_get_plane_readonly(image, INTERLEAVED, out) >>> 0;
    const data = new Uint8Array(width * height * channels);
    for (let y = 0, row = plane; y < height; y++, row += word(out)) {
      data.set(heif.HEAPU8.subarray(row, row + width * channels), y * width * channels);
    }
    return { data, width, height, channels };
  } finally {
    for (const release of releases) release();
  }
}
