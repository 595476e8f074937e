/** What the page and the desktop around it say to each other. */
import type { Action } from './clean.ts';

/** The jobs that have a screen of their own. Each is a menu command too. */
export const JOB_NAMES = ['gather', 'backup', 'check', 'find-picture'] as const;
export type JobName = (typeof JOB_NAMES)[number];

/** Entries of the application menu that the page carries out. */
export const MENU_COMMANDS = [
  'new-scan',
  'add-folders',
  'export',
  'find',
  'undo',
  'redo',
  'clean',
  'history',
  ...JOB_NAMES,
  'settings',
  'shortcuts',
  'doctor',
  'about',
] as const;
export type MenuCommand = (typeof MENU_COMMANDS)[number];

/** As the menu takes them, and as the shortcut sheet shows them. */
export function menuKeys(
  platform: string,
): Record<Exclude<MenuCommand, 'clean' | 'doctor' | 'about'>, string> {
  const mod = platform === 'darwin' ? 'Cmd' : 'Ctrl';
  return {
    'new-scan': `${mod}+N`,
    'add-folders': `${mod}+O`,
    export: `${mod}+E`,
    find: `${mod}+F`,
    undo: `${mod}+Z`,
    redo: platform === 'win32' ? 'Ctrl+Y' : `${mod}+Shift+Z`,
    // Cmd+H hides the app.
    history: platform === 'darwin' ? 'Cmd+Y' : 'Ctrl+H',
    gather: `${mod}+G`,
    backup: `${mod}+B`,
    check: `${mod}+K`,
    'find-picture': `${mod}+Shift+F`,
    settings: `${mod}+,`,
    // On Linux, Ctrl+/ selects all.
    shortcuts: platform === 'darwin' ? 'Cmd+/' : 'F1',
  };
}

export interface About {
  version: string;
  /** Of what it is built on, by name. */
  versions: Record<string, string>;
  dataFolder: string;
  logFile: string;
}

/** What `twinsift doctor` finds. A version is null for a part that does not load, and a problem null for one that works. */
export interface Diagnosis {
  versions: Record<string, string | null>;
  decoders: Record<string, string | null>;
  ffmpeg: { path: string; version: string | null } | null;
  dataFolder: string;
  scanProblem: string | null;
  folder: { isHome: boolean; filesystem: string | null };
  actions: { action: Action; problem: string | null }[];
}
