/** What the names of a folder's entries alone tell. */
import { extensionOf, kindByName, type Kind } from '../../../shared/media.ts';
import type { Use } from '../../../shared/scan.ts';
import { hintsAtCompanions } from './companions.ts';

const PLAYLIST = /\.(m3u8?|pls|cue|wpl|xspf)$/i;

let lastEnding = { text: '/', kind: 'other' as Kind, hints: false, mayRefer: false };

/** What a name's extension says. Neighbours mostly share one, so the last answer is kept. */
export function endingOf(name: string): typeof lastEnding {
  if (name.endsWith(lastEnding.text)) return lastEnding;
  const text = extensionOf(name) ? name.slice(name.lastIndexOf('.')) : '/';
  return (lastEnding = {
    text,
    kind: kindByName(name),
    hints: hintsAtCompanions(name),
    mayRefer: PLAYLIST.test(name) || /\.(json|ini)$/i.test(name),
  });
}

export const hints = (name: string): boolean => endingOf(name).hints;

/** Takeout translates the name of an album's `metadata.json`. A picture's JSON has a digit or a second dot. */
const ALBUM_FILE = /^[^\d.]{1,24}(\(\d+\))?\.json$/i;

/** What a file of this name may be to the files around it. */
export function referrerOf(name: string): Use['app'] | undefined {
  if (!endingOf(name).mayRefer) return undefined;
  if (PLAYLIST.test(name)) return 'playlist';
  if (ALBUM_FILE.test(name)) return 'album';
  return /^\.?picasa\.ini$/i.test(name) ? 'picasa' : undefined;
}

export const isSubtitleFolder = (name: string): boolean => /^(subs?|subtitles?|vobsubs)$/i.test(name);

/** Besides subtitles: those of Capture One, Nikon's programs, gThumb and Picasa. */
export const isSidecarFolder = (name: string): boolean =>
  isSubtitleFolder(name) ||
  /^(captureone|nksc_param|\.comments|\.picasaoriginals|\.?sidecars?|xmp)$/i.test(name);
