/** Where photo managers keep their catalogs, and what they call them. Every scan asks, so this loads no SQLite. */
import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { isFileUse } from '../../../shared/scan.ts';
import { namesOrNone, realPath, toNative } from '../base/paths.ts';
import type { FileTable } from './file-table.ts';

const LARGEST_SETTINGS = 4_000_000;

/** Many programs have a file of darktable's name, so one that cannot be read deserves no warning. */
export const mayBeAnyProgram = (path: string): boolean => /(?<!darktable)[\\/]library\.db$/i.test(path);

/** Lightroom's `Backups/2024-05-01 0930/X.lrcat` tells where the pictures once were. */
const isBackupCatalog = (path: string): boolean =>
  /[\\/]backups[\\/]\d{4}-\d\d-\d\d[^\\/]*[\\/][^\\/]+\.lrcat$/i.test(path);

/** Reading a copy of a database that this process has open would drop its locks. */
export function isOwnDatabase(path: string, dataDir: string): boolean {
  try {
    return realPath(dirname(path)) === realPath(dataDir);
  } catch {
    return false;
  }
}

/** Whether a file with a catalog's name, which nobody named, is to be read. */
export const isLiveCatalog = (path: string, dataDir: string): boolean =>
  !basename(path).startsWith('._') && !isBackupCatalog(path) && !isOwnDatabase(path, dataDir);

/** Undefined for anything but a file that can be reached. */
function fileSize(path: string): number | undefined {
  try {
    const stats = statSync(toNative(path), { throwIfNoEntry: false });
    return stats?.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}

/** The value of a setting in one of KDE's or freedesktop.org's files, where `$HOME` may begin a path. */
function folderSetIn(file: string, setting: RegExp, home: string): string[] {
  if ((fileSize(file) ?? Infinity) > LARGEST_SETTINGS) return [];
  try {
    const [, value = ''] = setting.exec(readFileSync(toNative(file), 'utf8')) ?? [];
    const folder = value
      .trim()
      .replace(/\\([\\s])/g, (_, escaped) => (escaped === 's' ? ' ' : '\\'))
      .replace(/^\$(HOME\b|\{HOME\})/, () => home);
    return isAbsolute(folder) ? [folder] : [];
  } catch {
    // The other usual places are still looked at.
    return [];
  }
}

function settingsFolders(app: string, flatpak: string, home: string): string[] {
  const { XDG_CONFIG_HOME, LOCALAPPDATA } = process.env;
  if (process.platform === 'win32') return [LOCALAPPDATA || join(home, 'AppData/Local')];
  const usual = XDG_CONFIG_HOME || join(home, '.config');
  return process.platform === 'darwin'
    ? [usual, join(home, 'Library/Preferences')]
    : [usual, join(home, '.var/app', flatpak, 'config'), join(home, 'snap', app, 'current/.config')];
}

function picturesFolders(home: string): string[] {
  const { XDG_CONFIG_HOME, OneDrive } = process.env;
  const userDirs = join(XDG_CONFIG_HOME || join(home, '.config'), 'user-dirs.dirs');
  return [
    join(home, 'Pictures'),
    ...(OneDrive ? [join(OneDrive, 'Pictures')] : []),
    ...(process.platform === 'linux' ? folderSetIn(userDirs, /^XDG_PICTURES_DIR="(.*)"/m, home) : []),
  ];
}

/** Lightroom gives each further catalog a folder of its own. */
const lightroomCatalogs = (folder: string, depth: number): string[] =>
  namesOrNone(folder).flatMap((name) => {
    if (/\.lrcat$/i.test(name)) return name.startsWith('._') ? [] : [join(folder, name)];
    return depth > 0 && !/^backups$|\.(lrdata|lrcat-\w+)$/i.test(name)
      ? lightroomCatalogs(join(folder, name), depth - 1)
      : [];
  });

/** The real paths of the catalogs that exist. */
export function usualCatalogs(): string[] {
  const home = homedir();
  const pictures = picturesFolders(home);
  const digikamFolders = settingsFolders('digikam', 'org.kde.digikam', home).flatMap((folder) =>
    [/^Database Name(?:\[\$e\])?=(.*)/m, /^Database File Path(?:\[\$e\])?=(.*)/m].flatMap((setting) =>
      folderSetIn(join(folder, 'digikamrc'), setting, home),
    ),
  );
  const found = [
    ...pictures.flatMap((folder) => lightroomCatalogs(join(folder, 'Lightroom'), 1)),
    ...[...pictures, ...digikamFolders].map((folder) => join(folder, 'digikam4.db')),
    ...settingsFolders('darktable', 'org.darktable.Darktable', home).map((folder) =>
      join(folder, 'darktable/library.db'),
    ),
  ].filter((path) => fileSize(path) !== undefined);
  return [...new Set(found.map(realPath))];
}

/** Those that were named, those in the listed folders, and those in their usual places. */
export const catalogsFor = ({ referrers = [] }: FileTable, named: string[], dataDir: string): string[] => [
  ...new Set([
    ...named,
    ...referrers.flatMap((use) => (!isFileUse(use) && isLiveCatalog(use.path, dataDir) ? use.path : [])),
    ...usualCatalogs(),
  ]),
];
