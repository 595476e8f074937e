/** Hashes views of a picture and its light and dark spots, which stay the same spots when it is cropped, framed, turned or resized. */
import { compute, put, putPlane, takeFloats, takePlane } from '../../system/kernels.ts';
import {
  contentArea,
  MIRROR_X,
  MIRROR_Y,
  render,
  SWAP,
  WHOLE,
  type Area,
  type Plane,
  type Turn,
} from './plane.ts';

/**
 * A feature is four 32-bit words: a 63-bit hash's low and high halves, its place, and its notes. The hash is the signs
 * of a patch's DCT, after turning and mirroring the patch in a way that its own content decides: a view by quarter
 * turns, and a blob by any angle.
 */
export const FEATURE_WORDS = 4;
/** The index looks a feature up by its lowest bits. Views are so often alike that fewer would find thousands. */
const KEY_BITS = { view: 32, blob: 24 };
/** Notes: the places of the key's least certain bits, five bits each; then the turn; then whether it is a view. */
export const DOUBTFUL_BITS = 4;
const TURN_SHIFT = 5 * DOUBTFUL_BITS;
const VIEW_FLAG = 1 << (TURN_SHIFT + 3);

const MOST_BLOBS = 48;
/** Of a patch. */
const SIDE = 16;

/** Coarse to fine, but those come last whose sign the turning or the blob itself decides. */
const ORDER = Array.from({ length: 63 }, (_, at) => ({ u: (at + 1) & 7, v: (at + 1) >> 3 })).sort((a, b) => {
  const rank = ({ u, v }: typeof a): number =>
    (u + v === 1 || u * v === 1 || (u % 2 === 0 && v % 2 === 0 && u + v <= 4) ? 100 : 0) + u * u + v * v;
  return rank(a) - rank(b);
});

function turnedTerm(terms: Float32Array, u: number, v: number, turn: Turn): number {
  const term = terms[turn & SWAP ? u * 8 + v : v * 8 + u]!;
  return ((turn & MIRROR_X ? u : 0) + (turn & MIRROR_Y ? v : 0)) % 2 === 0 ? term : -term;
}

/** The standard turn first, then those so nearly as good that a copy might come out that way. */
function standardTurns(terms: Float32Array, slack: number): Turn[] {
  const fits = Array.from(
    { length: 8 },
    (_, turn) => 0.924 * turnedTerm(terms, 1, 0, turn) + 0.383 * turnedTerm(terms, 0, 1, turn),
  );
  const best = Math.max(...fits);
  const coarse = Math.hypot(terms[1]!, terms[8]!, terms[9]!, terms[2]!, terms[16]!);
  return [...fits.keys()]
    .filter((turn) => fits[turn]! >= best - slack * coarse)
    .sort((a, b) => fits[b]! - fits[a]!);
}

const toByte = (fraction: number): number => Math.min(255, Math.max(0, Math.round(255 * fraction)));
const packSide = (side: number): number => toByte((Math.log2(side) + 6) / 8);
const SIDES = Float32Array.from({ length: 256 }, (_, byte) => 2 ** ((8 * byte) / 255 - 6));

export function featureArea(word: number): Area {
  const [width, height] = [SIDES[(word >>> 16) & 255]!, SIDES[word >>> 24]!];
  return { x: (word & 255) / 255 - width / 2, y: ((word >>> 8) & 255) / 255 - height / 2, width, height };
}

export const featureTurn = (notes: number): Turn => (notes >>> TURN_SHIFT) & 7;
export const isView = (notes: number): boolean => (notes & VIEW_FLAG) !== 0;

const BLOB_MASK = (1 << KEY_BITS.blob) - 1;

export const keyMask = (notes: number): number => (isView(notes) ? -1 : BLOB_MASK);

/** A blob's place and reach are fractions of the picture's width, its height, and the root of its area. */
export interface Spot {
  x: number;
  y: number;
  reach: number;
  angle: number;
  mirrored: boolean;
}

export const spotOf = (place: number, notes: number): Spot => ({
  x: (place & 255) / 255,
  y: ((place >>> 8) & 255) / 255,
  reach: SIDES[(place >>> 16) & 255]!,
  angle: ((place >>> 24) * Math.PI) / 128,
  mirrored: featureTurn(notes) !== 0,
});

function feature(terms: Float32Array, turn: Turn, place: number[], flag: number): number[] {
  const words = [0, 0];
  const certainty = new Float32Array(flag ? KEY_BITS.view : KEY_BITS.blob);
  ORDER.forEach(({ u, v }, bit) => {
    const value = turnedTerm(terms, u, v, turn);
    if (value > 0) words[bit >> 5]! |= 1 << (bit & 31);
    if (bit < certainty.length) certainty[bit] = Math.abs(value);
  });
  let notes = flag | (turn << TURN_SHIFT);
  for (let index = 0; index < DOUBTFUL_BITS; index++) {
    let least = 0;
    for (let bit = 1; bit < certainty.length; bit++) if (certainty[bit]! < certainty[least]!) least = bit;
    certainty[least] = Infinity;
    notes |= least << (5 * index);
  }
  return [...words, place.reduceRight((word, byte) => (word << 8) | byte), notes];
}

/** The whole, what lies inside its borders, and its centre square. They carry pictures too smooth to have blobs. */
function viewsOf(picture: Plane): Area[] {
  const inner = contentArea(picture);
  const side = Math.min(picture.width, picture.height);
  const [width, height] = [side / picture.width, side / picture.height];
  const others = [inner, { x: (1 - width) / 2, y: (1 - height) / 2, width, height }];
  return [WHOLE, ...others.filter((area) => area.width * area.height < 0.97)];
}

/** One feature, or up to four when it is not clear which way the view should be turned. */
export function viewFeatures(picture: Plane, area: Area): number[] {
  const patch = render(picture, area, SIDE, SIDE, 0.5);
  const terms = compute((kernels) => takeFloats(kernels.cosineTransform(put(patch.values)), 64));
  const { x, y, width, height } = area;
  const place = [toByte(x + width / 2), toByte(y + height / 2), packSide(width), packSide(height)];
  return standardTurns(terms, 0.08)
    .slice(0, 4)
    .flatMap((turn) => feature(terms, turn, place, VIEW_FLAG));
}

/** `row` is one of `describeBlobs` in `kernels/blobs.ts`. */
function blobFeature(row: Float32Array): number[] {
  const terms = row.subarray(4);
  const place = [
    toByte(row[0]!),
    toByte(row[1]!),
    packSide(row[2]!),
    Math.round((row[3]! * 128) / Math.PI) & 255,
  ];
  return feature(terms, terms[9]! < 0 ? MIRROR_Y : 0, place, 0);
}

export function featuresOf(picture: Plane): Uint32Array {
  const words = viewsOf(picture).flatMap((area) => viewFeatures(picture, area));
  const { width, values } = compute((kernels) =>
    takePlane(kernels.describeBlobs(putPlane(picture), MOST_BLOBS)),
  );
  for (let at = 0; at < values.length; at += width)
    words.push(...blobFeature(values.subarray(at, at + width)));
  return Uint32Array.from(words);
}
