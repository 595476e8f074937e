/** The close look: decodes two candidates so large that a digit or a face shows, and compares all their pages. It runs on a decoder. */
import type { MediaInfo } from '../../../../shared/media.ts';
import type { Reason } from '../../../../shared/reason.ts';
import { reasonOf, UserError } from '../../base/errors.ts';
import { openFrames, type Frames } from '../../formats/decode/open-frames.ts';
import { openPicture } from '../../formats/decode/open-picture.ts';
import { undecodableReason } from '../../formats/decode/undecodable.ts';
import { align, pyramidOf } from './align.ts';
import { guessPlaces } from './candidates.ts';
import { featuresOf } from './features.ts';
import { smallCopyOf, type PictureFacts } from './fingerprint.ts';
import type { Homography } from './homography.ts';
import type { Picture } from './layers.ts';
import { compareClosely, type Likeness } from './likeness.ts';
import { decodePixels, flattened, plainJpegPixels, type Pixels } from './pixels.ts';
import { greyOf, type Area } from './plane.ts';
import { ROUGH_SIDES, type Background } from './small-copy.ts';

export interface Subject {
  /** Differs whenever the path or the stamp does. */
  id: string;
  path: string;
  facts: PictureFacts;
}

export interface CloseVerdict {
  /** Missing when they are different pictures at every setting. */
  likeness?: Likeness | undefined;
  /** They share their first frame or page, and not all the others, as far as can be told. */
  otherPages?: true;
}

/** Roots of the areas that are compared. */
const SIDES = { photo: 660, plain: 1100, frame: 400 };

function pictureOf(rgb: Uint8Array, width: number, height: number, part?: Area): Picture {
  if (!part) return { width, height, rgb, pyramid: pyramidOf(greyOf(rgb, width, height)) };
  const [left, top] = [Math.ceil(part.x * width), Math.ceil(part.y * height)];
  const [across, down] = [Math.floor(part.width * width) - 1, Math.floor(part.height * height) - 1];
  const rows = Array.from({ length: down }, (_, y) =>
    rgb.subarray(3 * ((top + y) * width + left), 3 * ((top + y) * width + left + across)),
  );
  return pictureOf(Buffer.concat(rows), across, down);
}

async function decode(
  { path, facts }: Subject,
  side: number,
  background: Background,
  page = 0,
): Promise<Picture> {
  async function bySharp(): Promise<Pixels> {
    const picture = await openPicture(path, facts.byThumbnail ? Infinity : side, 'none', page);
    const shown: MediaInfo = page === 0 ? facts.media : { kind: 'image', format: null };
    return decodePixels(picture, shown, side).catch((cause: unknown) => {
      throw new UserError(undecodableReason(path, cause), { cause });
    });
  }
  const pixels = (page === 0 && plainJpegPixels(path, facts.media, side)) || (await bySharp());
  return pictureOf(flattened(pixels, background), pixels.width, pixels.height, facts.remains);
}

/** A picture is mostly compared with several others in a row. The least lately used comes first. */
const recent = new Map<string, Picture>();
const RECENT_PIXELS = 10_000_000;

async function load(subject: Subject, side: number, background: Background): Promise<Picture> {
  const key = `${subject.id} ${side} ${background}`;
  const picture = recent.get(key) ?? (await decode(subject, side, background));
  recent.delete(key);
  recent.set(key, picture);
  let pixels = [...recent.values()].reduce((sum, { width, height }) => sum + width * height, 0);
  for (const [oldest, { width, height }] of recent) {
    if (pixels <= RECENT_PIXELS) break;
    recent.delete(oldest);
    pixels -= width * height;
  }
  return picture;
}

/** From the pictures themselves, for when a thumbnail was left over from before an edit. */
function guessAgain(a: Picture, b: Picture): Homography[] {
  const [ours, theirs] = [smallCopyOf(a.pyramid.levels[0]!), smallCopyOf(b.pyramid.levels[0]!)];
  const of = (plane: typeof ours): Parameters<typeof guessPlaces>[0] => ({
    words: featuresOf(plane),
    shape: plane.width / plane.height,
  });
  return guessPlaces(of(ours), of(theirs))
    .flatMap(({ place }) => align(pyramidOf(theirs), pyramidOf(ours), place, ROUGH_SIDES) ?? [])
    .map(({ place }) => place);
}

/** A blank page has nothing to align, so its tones alone are compared. */
function isSamePage(a: Picture, b: Picture, first: Likeness): boolean {
  const isBlank = ({ pyramid }: Picture): number | undefined => {
    const { values } = pyramid.levels[1] ?? pyramid.levels[0]!;
    return values.every((tone) => Math.abs(tone - values[0]!) < 6) ? values[0] : undefined;
  };
  const [ours, theirs] = [isBlank(a), isBlank(b)];
  if (ours !== undefined && theirs !== undefined) return Math.abs(ours - theirs) < 12;
  const page = compareClosely(a, b, first.place);
  return (
    page !== undefined &&
    page.level <= Math.max(1, first.level) &&
    page.a.stamped === first.a.stamped &&
    page.b.stamped === first.b.stamped
  );
}

/** With more, each is compared at a smaller size, as the frames of an animation are. */
const MOST_LARGE_PAGES = 40;

async function haveSamePages(a: Subject, b: Subject, side: number, first: Likeness): Promise<boolean> {
  const count = a.facts.pages ?? 1;
  if (count !== (b.facts.pages ?? 1)) return false;
  if (count === 1) return true;
  const frameOf = ({ rgb, width, height }: Frames, page: number): Picture =>
    pictureOf(rgb.subarray(3 * width * height * page, 3 * width * height * (page + 1)), width, height);
  try {
    const isSmall = count > MOST_LARGE_PAGES || [a, b].some(({ facts }) => facts.media.format !== 'tiff');
    const frames = isSmall
      ? [await openFrames(a.path, SIDES.frame), await openFrames(b.path, SIDES.frame)]
      : [];
    for (let page = 1; page < count; page++) {
      const ours = frames[0] ? frameOf(frames[0], page) : await decode(a, side, 'white', page);
      const theirs = frames[1] ? frameOf(frames[1], page) : await decode(b, side, 'white', page);
      if (!isSamePage(ours, theirs, first)) return false;
    }
    return true;
  } catch (error) {
    // Pages that no decoder shows may differ.
    if (error instanceof UserError) return false;
    throw error;
  }
}

export interface CloseTask {
  a: Subject;
  b: Subject;
  /** Roughly where `b` lies in `a`. */
  guess: Homography;
  background: Background;
}

/** Or which of the two could not be decoded, and why. */
type Outcome = CloseVerdict | { failed: 'a' | 'b'; reason: Reason };

export async function lookClosely({ a, b, guess, background }: CloseTask): Promise<Outcome> {
  const side = a.facts.isPlain && b.facts.isPlain ? SIDES.plain : SIDES.photo;
  const first = await load(a, side, background).catch(reasonOf);
  if (typeof first === 'string') return { failed: 'a', reason: first };
  const second = await load(b, side, background).catch(reasonOf);
  if (typeof second === 'string') return { failed: 'b', reason: second };
  let likeness = compareClosely(first, second, guess);
  if (!likeness && (a.facts.byThumbnail || b.facts.byThumbnail))
    for (const again of guessAgain(first, second)) likeness ??= compareClosely(first, second, again);
  if (!likeness) return {};
  return (await haveSamePages(a, b, side, likeness)) ? { likeness } : { likeness, otherPages: true };
}

declare module '../../formats/decode/decoder.ts' {
  interface DecodeJobs {
    'close-look': typeof lookClosely;
  }
}
