import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

/** Where the database lives: the folder asked for, else `TWINSIFT_DATA_DIR`, else the platform's own place. */
export function dataDir(explicit?: string): string {
  const { TWINSIFT_DATA_DIR, LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  const chosen = explicit || TWINSIFT_DATA_DIR;
  if (chosen) return resolve(chosen);
  switch (process.platform) {
    case 'win32':
      // Not the roaming folder: the cache describes this machine's drives.
      return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'Twinsift');
    case 'darwin':
      return join(homedir(), 'Library', 'Application Support', 'Twinsift');
    default:
      return join(
        XDG_DATA_HOME && isAbsolute(XDG_DATA_HOME) ? XDG_DATA_HOME : join(homedir(), '.local', 'share'),
        'twinsift',
      );
  }
}
