/** A gathering as the window gets it: the totals at once, and the files a page at a time. */
import { GATHER_OUTCOMES, type GatheredFile, type GatherResult, type Shot } from './gather.ts';

export const GATHER_LISTS = [...GATHER_OUTCOMES, 'renamed', 'better'] as const;
export type GatherList = (typeof GATHER_LISTS)[number];

export interface GatherAccount extends Omit<GatherResult, 'files'> {
  /** Of its plan. */
  id: number;
}

export interface ShotMonth {
  month: Shot['month'];
  /** The index of its first shot. */
  first: number;
  count: number;
}

/** The window knows a shot by its index in the order of `months`. */
export interface ShotIndex {
  months: ShotMonth[];
  /** Of each shot, so that ticks are added up without a request. */
  files: number[];
  bytes: number[];
}

export type PicturedShot = Shot & { previewId: number };
export type PicturedFile = GatheredFile & { previewId: number };
