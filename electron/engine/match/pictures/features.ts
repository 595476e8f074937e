/** Hashes views of a picture and its light and dark spots, which stay the same spots when it is cropped, framed, turned or resized. */
import {
  contentArea,
  halve,
  MIRROR_X,
  MIRROR_Y,
  render,
  sample,
  soften,
  SWAP,
  WHOLE,
  type Area,
  type Plane,
  type Turn,
} from './plane.ts';

interface Blob {
  /** In pixels of `level`, a copy of the picture blurred to about the blob's size. */
  x: number;
  y: number;
  size: number;
  level: Plane;
  strength: number;
}

/** The blur of each level of an octave. Each is 2^(1/2) times the last. */
const BLURS = [0.85, 1.2, 1.7, 2.4, 3.4];
/** What a picture has from being shrunk. */
const OWN_BLUR = 0.52;
/** Grey levels. Fainter spots are the encoder's, not the picture's. */
const FAINTEST = 0.25;
/** A spot this many times longer than wide slides along its length. */
const LONGEST = 14;

function isExtreme(layers: Float32Array[], at: number, width: number, value: number): boolean {
  for (const context of layers) {
    for (let row = at - width; row <= at + width; row += width) {
      for (let other = row - 1; other <= row + 1; other++)
        if (value > 0 ? context[other]! > value : context[other]! < value) return false;
    }
  }
  return true;
}

function blobsIn(layers: Float32Array[], level: Plane, blur: number, weight: number): Blob[] {
  const [below, middle, above] = layers as [Float32Array, Float32Array, Float32Array];
  const { width, height } = level;
  const ownFirst = [middle, below, above];
  const blobs: Blob[] = [];
  for (let y = 2; y < height - 2; y++) {
    for (let x = 2, at = y * width + 2; x < width - 2; x++, at++) {
      const value = middle[at]!;
      if ((value - middle[at - 1]!) * (value - middle[at + 1]!) < 0 || Math.abs(value) < FAINTEST) continue;
      if (!isExtreme(ownFirst, at, width, value)) continue;
      const xx = middle[at + 1]! + middle[at - 1]! - 2 * value;
      const yy = middle[at + width]! + middle[at - width]! - 2 * value;
      const xy =
        (middle[at + width + 1]! +
          middle[at - width - 1]! -
          middle[at + width - 1]! -
          middle[at - width + 1]!) /
        4;
      const determinant = xx * yy - xy * xy;
      if (determinant <= 0 || (xx + yy) ** 2 > (LONGEST + 2) * determinant) continue;
      // The peak of the parabola through its neighbours, in place and in size.
      const [dx, dy] = [
        (middle[at + 1]! - middle[at - 1]!) / 2,
        (middle[at + width]! - middle[at - width]!) / 2,
      ];
      const grown = (below[at]! - above[at]!) / (2 * (below[at]! + above[at]! - 2 * value)) || 0;
      const size = blur * Math.SQRT2 ** grown;
      const [moveX, moveY] = [(xy * dy - yy * dx) / determinant, (xy * dx - xx * dy) / determinant];
      if (Math.abs(moveX) > 1.5 || Math.abs(moveY) > 1.5) continue;
      blobs.push({ x: x + moveX, y: y + moveY, size, level, strength: Math.abs(value) * weight * size });
    }
  }
  return blobs;
}

/** The extremes of a difference of Gaussians. Larger blobs count as stronger, since a crop keeps them and adds small ones. */
function findBlobs(picture: Plane): Blob[] {
  const blobs: Blob[] = [];
  for (let base = picture, weight = 1; Math.min(base.width, base.height) >= 12; weight *= 2) {
    const levels: Plane[] = [];
    for (const [index, blur] of BLURS.entries()) {
      const finer = levels.at(-1) ?? base;
      levels.push(
        soften({ ...finer, values: finer.values.slice() }, blur ** 2 - (BLURS[index - 1] ?? OWN_BLUR) ** 2),
      );
    }
    const layers = levels.slice(1).map(({ values }, index) => {
      const finer = levels[index]!.values;
      const context = new Float32Array(values.length);
      for (let at = 0; at < context.length; at++) context[at] = finer[at]! - values[at]!;
      return context;
    });
    for (const index of [1, 2])
      blobs.push(...blobsIn(layers.slice(index - 1, index + 2), levels[index - 1]!, BLURS[index]!, weight));
    base = halve(base);
  }
  return blobs.sort((a, b) => b.strength - a.strength);
}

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
/** Half a patch's side, in blob sizes. */
const PATCH_REACH = 5.5;
const SIDE = 16;

const COSINES = Float32Array.from({ length: 8 * SIDE }, (_, at) =>
  Math.cos((Math.PI * ((at % SIDE) + 0.5) * Math.floor(at / SIDE)) / SIDE),
);

/** Coarse to fine, but those come last whose sign the turning or the blob itself decides. */
const ORDER = Array.from({ length: 63 }, (_, at) => ({ u: (at + 1) & 7, v: (at + 1) >> 3 })).sort((a, b) => {
  const rank = ({ u, v }: typeof a): number =>
    (u + v === 1 || u * v === 1 || (u % 2 === 0 && v % 2 === 0 && u + v <= 4) ? 100 : 0) + u * u + v * v;
  return rank(a) - rank(b);
});

function cosineTransform(patch: Float32Array): Float32Array {
  const rows = new Float32Array(8 * SIDE);
  const terms = new Float32Array(64);
  for (const [source, out, count] of [
    [patch, rows, SIDE],
    [rows, terms, 8],
  ] as const) {
    for (let wave = 0; wave < 8; wave++) {
      for (let line = 0; line < count; line++) {
        let sum = 0;
        for (let at = 0; at < SIDE; at++) sum += source[line * SIDE + at]! * COSINES[wave * SIDE + at]!;
        out[wave * count + line] = sum;
      }
    }
  }
  return terms;
}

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
  const terms = cosineTransform(render(picture, area, SIDE, SIDE, 0.5).values);
  const { x, y, width, height } = area;
  const place = [toByte(x + width / 2), toByte(y + height / 2), packSide(width), packSide(height)];
  return standardTurns(terms, 0.08)
    .slice(0, 4)
    .flatMap((turn) => feature(terms, turn, place, VIEW_FLAG));
}

const patch = new Float32Array(SIDE * SIDE);
/** From the patch's centre, in halves of its side. */
const offsetOf = (index: number): number => (2 * index + 1) / SIDE - 1;
const WINDOW = patch.map((_, at) =>
  Math.max(0, 1 - offsetOf(at % SIDE) ** 2 - offsetOf(Math.floor(at / SIDE)) ** 2),
);

function fillPatch({ x, y, size, level }: Blob, angle: number): void {
  const [cos, sin] = [PATCH_REACH * size * Math.cos(angle), PATCH_REACH * size * Math.sin(angle)];
  for (let row = 0, at = 0; row < SIDE; row++) {
    const v = offsetOf(row);
    for (let column = 0; column < SIDE; column++) {
      const u = offsetOf(column);
      patch[at++] = sample(level, x + cos * u - sin * v, y + sin * u + cos * v);
    }
  }
}

/** Turned so that its lighter side lies to the right. */
function blobFeature(blob: Blob): number[] {
  fillPatch(blob, 0);
  let across = 0;
  let down = 0;
  for (let at = 0; at < patch.length; at++) {
    across += WINDOW[at]! * patch[at]! * offsetOf(at % SIDE);
    down += WINDOW[at]! * patch[at]! * offsetOf((at / SIDE) | 0);
  }
  const angle = Math.atan2(down, across);
  fillPatch(blob, angle);
  const terms = cosineTransform(patch);
  const {
    x,
    y,
    size,
    level: { width, height },
  } = blob;
  const reach = (PATCH_REACH * size) / Math.sqrt(width * height);
  const place = [
    toByte((x + 0.5) / width),
    toByte((y + 0.5) / height),
    packSide(reach),
    Math.round((angle * 128) / Math.PI) & 255,
  ];
  return feature(terms, terms[9]! < 0 ? MIRROR_Y : 0, place, 0);
}

export function featuresOf(picture: Plane): Uint32Array {
  // A patch that hangs far over the edge would differ in a copy that shows more.
  const isInside = ({ x, y, size, level }: Blob): boolean =>
    Math.min(x, y, level.width - 1 - x, level.height - 1 - y) >= 0.75 * PATCH_REACH * size;
  return Uint32Array.from([
    ...viewsOf(picture).flatMap((area) => viewFeatures(picture, area)),
    ...findBlobs(picture).filter(isInside).slice(0, MOST_BLOBS).flatMap(blobFeature),
  ]);
}
