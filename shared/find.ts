/** Where a picture, film or song is. */
import type { MediaInfo } from './media.ts';
import type { Reason } from './reason.ts';
import type { Group, Skip } from './scan.ts';

export interface FindOptions {
  /** The folders, files and archives to look in. */
  places: string[];
  exclude: string[];
  /** Also open the archives that lie in the folders. */
  archives: boolean;
  useCache: boolean;
}

export interface FoundCopy {
  path: string;
  size: number;
  media: MediaInfo;
  match: Group['match'];
  /** How it differs from the asked file. */
  differences: Reason[];
  archive?: string | undefined;
}

export interface AskedFile {
  path: string;
  size?: number;
  media?: MediaInfo;
  /** The best copy first. */
  matches: FoundCopy[];
  /** The file itself lies in one of the places, which is no match. */
  isInside: boolean;
  /** Why it could not be compared, or only in part. With this, an empty `matches` says nothing. */
  problem?: Reason | undefined;
}

export interface FindResult {
  places: string[];
  files: AskedFile[];
  /** The parts of the places that could not be examined. */
  skipped: Skip[];
}

export const outcomeOf = ({ matches, problem }: AskedFile): 'found' | 'not-found' | 'unknown' =>
  matches.length > 0 ? 'found' : problem ? 'unknown' : 'not-found';

export const MOST_PASTED_BYTES = 200 * 1024 ** 2;

/** The window's answer, with the ids of the pictures. */
export interface FindAnswer extends AskedFile {
  places: string[];
  /** Null for a pasted picture, which has no file any more. */
  previewId: number | null;
  matches: (FoundCopy & { previewId: number })[];
  /** The first of `skips`. */
  skipped: Skip[];
  skips: number;
}
