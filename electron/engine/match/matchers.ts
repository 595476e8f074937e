/** Every matcher beyond exact copies. A new one is added here. */
import type { Matcher } from './matcher.ts';
import { similarPictures } from './pictures/similar-pictures.ts';
import { sameContent, sameStreams } from './same-content/same-content.ts';
import { similarSound } from './sound/similar-sound.ts';
import { similarVideos } from './video/similar-videos.ts';

/** Quickest first. */
export const MATCHERS: Matcher[] = [sameContent, similarPictures, sameStreams, similarSound, similarVideos];
