import type { Action } from './clean.ts';
import { DEFAULT_LAYOUT } from './gather.ts';
import type { Language, Locale } from './locale.ts';
import type { Kind } from './media.ts';
import { MEDIA_KINDS, type KeepRule } from './scan.ts';

export const THEMES = ['system', 'light', 'dark'] as const;
type Theme = (typeof THEMES)[number];

export interface Settings {
  /** These five are what a new scan in the window starts with. */
  exclude: string[];
  minSize: number;
  maxSize: number | null;
  kinds: Kind[];
  keep: KeepRule[];
  /** What a clean-up offers first. */
  action: Action;
  theme: Theme;
  /** A language's code, or null to follow the system. */
  language: string | null;
  /** The folder that the user means to end with. */
  library: string | null;
  /** Where in it gathering puts a file. */
  layout: string;
  /** The program, or null to look for it. */
  ffmpeg: string | null;
  /** Those of the latest scan. */
  lastFolders: { path: string; protected: boolean }[];
}

export const DEFAULT_SETTINGS: Settings = {
  exclude: [],
  minSize: 0,
  maxSize: null,
  kinds: MEDIA_KINDS,
  keep: [],
  action: 'trash',
  theme: 'system',
  language: null,
  library: null,
  layout: DEFAULT_LAYOUT,
  ffmpeg: null,
  lastFolders: [],
};

/** Every launch reads them, and people drop thousands of single files at once. */
export const MOST_LAST_FOLDERS = 200;

export interface LoadedSettings {
  settings: Settings;
  /** What is wrong with the file, in sentences. */
  problems: string[];
  file: string;
  locale: Locale;
  language: Language;
}

export interface FfmpegStatus {
  /** Null when none was found. */
  path: string | null;
  /** What the environment or the setting names, whether it is there or not. */
  named: string | null;
  source: 'environment' | 'setting' | 'installed';
  install: string;
}

/** In bytes. */
export interface CacheSize {
  hashes: number;
  previews: number;
}
