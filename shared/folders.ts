import type { Reason } from './reason.ts';
import type { Kind } from './media.ts';

/** `contained`: all of `a` is in `b`. */
export type Relation = 'identical' | 'contained' | 'overlap';
export type Side = 'a' | 'b';

/** Two folders compared by content, whatever the names and the layout inside. */
export interface FolderPair {
  id: number;
  relation: Relation;
  a: string;
  b: string;
  /** Files of `a` that have a copy in `b`. */
  sharedFiles: number;
  sharedBytes: number;
  onlyInA: number;
  onlyInB: number;
  onlyInABytes: number;
  onlyInBBytes: number;
  /** Files and folders on each side that could not be examined. With any, that side is never called contained. */
  unknownInA: number;
  unknownInB: number;
  /** Nothing known speaks against `contained` or `identical`, but something could not be examined. */
  notKnown: boolean;
  /** A clean-up has since removed files from it, so the figures are those of the scan. */
  outdated: boolean;
}

/** What a thumbnail needs. */
export interface Picture {
  id: number;
  kind: Kind;
}

export interface PicturedPair extends FolderPair {
  /** A few of its files, by preference those that both sides have. */
  pictures: Picture[];
}

export interface FolderFile {
  path: string;
  size: number;
  previewId?: number;
  /** Why it could not be examined, if it could not. */
  problem?: Reason;
}

/** Where the extra copies lie: one folder and those directly in it, for a treemap. */
export interface WasteMap {
  folder: string | null;
  bytes: number;
  /** Largest first. `path` is `folder` itself for the files that lie directly in it, and null for many small rests. */
  parts: { path: string | null; bytes: number; files: number; hasFolders: boolean }[];
  kinds: { kind: Kind; bytes: number; files: number }[];
}
