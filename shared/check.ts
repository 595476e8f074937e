/** A check for damage: what it is asked, and what it finds. */
import type { Cleanup } from './clean.ts';
import type { Reason } from './reason.ts';
import type { Skip } from './scan.ts';

export type Damage = 'empty' | 'cut-off' | 'corrupt' | 'changed-silently';

export interface Finding {
  damage: Damage;
  reason: Reason;
}

export interface CheckOptions {
  paths: string[];
  /** Further folders and archives in which to look for good copies. */
  sources: string[];
  protect: string[];
  exclude: string[];
  /** Also play video and sound through ffmpeg. */
  decode: boolean;
  standIns: boolean;
  /** Read everything, even if the last check of these paths was stopped half way. */
  restart: boolean;
}

export const DEFAULT_CHECK_OPTIONS: Omit<CheckOptions, 'paths'> = {
  sources: [],
  protect: [],
  exclude: [],
  decode: false,
  standIns: true,
  restart: false,
};

export interface GoodCopy {
  path: string;
  archive?: string;
  size: number;
  hash: string;
  /** Why it is the same file. */
  proof: Reason;
}

export interface DamagedFile extends Finding {
  path: string;
  size: number;
  goodCopy: GoodCopy | null;
  /** Drives that are not here and hold a good copy. Without a remembered hash, only its name and size say so. */
  catalogs: { name: string; path: string; isCertain: boolean }[];
  /** Something like it, which is never used to repair. */
  standIn?: { path: string; difference: Reason };
  /** Why its good copy cannot be, or was not, put in its place. */
  refusal?: Reason;
  repaired: boolean;
}

export const isRepairable = ({ goodCopy, refusal, repaired }: DamagedFile): boolean =>
  goodCopy !== null && !refusal && !repaired;

export interface CheckSummary {
  files: number;
  bytes: number;
  /** Among `files`: compared with a remembered hash, and read by an earlier check that was stopped. */
  compared: number;
  resumed: number;
  /** Among `files`: in a format whose structure is not known, so that only a later check can tell. */
  hashedOnly: number;
  damaged: number;
  repairable: number;
  repaired: number;
  accepted: number;
  skipped: number;
}

export interface CheckResult {
  options: CheckOptions;
  summary: CheckSummary;
  damaged: DamagedFile[];
  /** Silent changes that are now the remembered state. */
  accepted: string[];
  skipped: Skip[];
  cleanup: Cleanup | null;
}

/** A result as the window holds it. It asks for the lists by the page. */
export interface CheckOverview extends Pick<CheckResult, 'options' | 'summary' | 'cleanup'> {
  id: number;
}

export interface ShownDamage extends DamagedFile {
  /** Its place in the result, by which the page names it. */
  index: number;
  previewId: number;
  /** Of the good copy, or else of the stand-in. */
  otherPreviewId: number | null;
}
