/** What the names of a folder's entries alone tell. */
import { extensionOf, kindByName, type Kind } from '../../../shared/media.ts';
import { hintsAtCompanions } from './companions.ts';

const PLAYLIST = /\.(m3u8?|pls|cue|wpl|xspf)$/i;

let lastEnding = { text: '/', kind: 'other' as Kind, hints: false, isPlaylist: false };

/** What a name's extension says. Neighbours mostly share one, so the last answer is kept. */
export function endingOf(name: string): typeof lastEnding {
  if (name.endsWith(lastEnding.text)) return lastEnding;
  const text = extensionOf(name) ? name.slice(name.lastIndexOf('.')) : '/';
  return (lastEnding = {
    text,
    kind: kindByName(name),
    hints: hintsAtCompanions(name),
    isPlaylist: PLAYLIST.test(name),
  });
}

export const hints = (name: string): boolean => endingOf(name).hints;
