import { homedir } from 'node:os';
import { delimiter, isAbsolute, join } from 'node:path';

/** PATH, then where installers put ffmpeg: an app started from the Dock or the Start menu may not get the shell's PATH. */
export function ffmpegFolders(platform = process.platform, env = process.env): string[] {
  const {
    PATH = '',
    LOCALAPPDATA = '',
    ProgramData = 'C:\\ProgramData',
    ProgramFiles = 'C:\\Program Files',
  } = env;
  const usual =
    platform === 'win32'
      ? [
          join(LOCALAPPDATA, 'Microsoft', 'WinGet', 'Links'),
          join(ProgramData, 'chocolatey', 'bin'),
          join(homedir(), 'scoop', 'shims'),
          join(ProgramFiles, 'ffmpeg', 'bin'),
          'C:\\ffmpeg\\bin',
        ]
      : ['/opt/homebrew/bin', '/usr/local/bin', '/opt/local/bin', '/usr/bin', '/snap/bin'];
  // A relative entry would run a program from whichever folder is being looked at.
  return [...PATH.split(delimiter), ...usual].filter(isAbsolute);
}

export function ffmpegInstallCommand(platform = process.platform, has: (path: string) => boolean): string {
  if (platform === 'win32') return 'winget install Gyan.FFmpeg';
  if (platform === 'darwin') return 'brew install ffmpeg';
  const managers = {
    dnf: 'dnf install ffmpeg-free',
    pacman: 'pacman -S ffmpeg',
    zypper: 'zypper install ffmpeg',
  };
  return `sudo ${Object.entries(managers).find(([name]) => has(`/usr/bin/${name}`))?.[1] ?? 'apt install ffmpeg'}`;
}
