/** What the names of a folder's entries alone tell. */
import { extname } from 'node:path';
import { extensionOf, kindByName, type Kind } from '../../../shared/media.ts';
import type { Use } from '../../../shared/scan.ts';
import { hintsAtCompanions } from './companions.ts';

/** Those of Vegas, Movie Studio, After Effects, InDesign, FL Studio and the first Movie Maker. */
export const BINARY_PROJECT = /\.(veg|vf|aep|indd|flp|mswmm)$/i;

/** By the end of a name. Takeout translates an album's `metadata.json`; a picture's JSON has a digit or a second dot. */
const REFERRER_NAMES: [RegExp, Use['app']][] = [
  [/\.(m3u8?|pls|cue|wpl|zpl|asx|xspf)$|^(itunes )?(music )?library\.xml$/i, 'playlist'],
  [/\.(kdenlive|mlt|osp|wlmp|fcpxml|prproj|sesx|rpp|aup|als|ardour|pto|aepx|pds|drp)$/i, 'project'],
  [BINARY_PROJECT, 'project'],
  [/\.(html?|md)$|^descript\.ion$/i, 'page'],
  [/^[^\d.]{1,24}(\(\d+\))?\.json$/i, 'album'],
  [/^\.?picasa\.ini$/i, 'picasa'],
  [/\.lrcat$/i, 'lightroom'],
  [/^digikam4\.db$/i, 'digikam'],
  [/^library\.db$/i, 'darktable'],
];

let lastEnding = { text: '/', kind: 'other' as Kind, hints: false };

/** What a name's extension says. Neighbours mostly share one, so the last answer is kept. */
export function endingOf(name: string): typeof lastEnding {
  if (name.endsWith(lastEnding.text)) return lastEnding;
  const text = extensionOf(name) ? name.slice(name.lastIndexOf('.')) : '/';
  return (lastEnding = {
    text,
    kind: kindByName(name),
    hints: hintsAtCompanions(name),
  });
}

export const hints = (name: string): boolean => endingOf(name).hints;

/** What a file of this name may be to the files around it. */
export const referrerOf = (name: string): Use['app'] | undefined =>
  endingOf(name).kind === 'other' ? REFERRER_NAMES.find(([pattern]) => pattern.test(name))?.[1] : undefined;

/** As Kodi, Plex and Jellyfin name it: `poster.jpg` for a folder's film, or `Film-poster.jpg`, where `Film` is the first group. */
export const ARTWORK =
  /^(?:(.+)-)?(?:poster|fanart|backdrop|banner|landscape|thumb|keyart|clearart|clearlogo|discart|folder|cover)\d?\.(?:jpe?g|png)$/i;

export const isSubtitleFolder = (name: string): boolean => /^(subs?|subtitles?|vobsubs)$/i.test(name);

/** Besides subtitles: those of Capture One, Nikon's programs, gThumb and Picasa. */
export const isSidecarFolder = (name: string): boolean =>
  isSubtitleFolder(name) ||
  /^(captureone|nksc_param|\.comments|\.picasaoriginals|\.?sidecars?|xmp)$/i.test(name);

/** An album's or a year's folder in one part of a Takeout: the folder of all the parts, this part, and the rest. */
export const TAKEOUT_FOLDER =
  /^(.*?[\\/])(takeout[^\\/]*)((?:[\\/]takeout)?[\\/]google[^\\/]+[\\/][^\\/]+)$/is;

const SPELLINGS: Record<string, string> = {
  '.jpeg': '.jpg',
  '.jpe': '.jpg',
  '.jfif': '.jpg',
  '.tiff': '.tif',
  '.heif': '.heic',
};

/** In any of its spellings, so that either file can have the other's name. */
export function haveOneExtension(a: string, b: string): boolean {
  const [first, second] = [a, b]
    .map((path) => extname(path).toLowerCase())
    .map((one) => SPELLINGS[one] ?? one);
  return first === second;
}
