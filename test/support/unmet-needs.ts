/** Off Linux, a test is left out at the moment that it reaches for something that is not there. */
import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { has, needs } from './needs.ts';

// Wine reports a symbolic link as made, and makes none.
if (!has('symlinks')) {
  fs.symlinkSync = () => needs('symlinks');
  fs.promises.symlink = async () => needs('symlinks');
}

const PROGRAMS: Record<string, Need> = {
  ffmpeg: 'ffmpeg',
  npm: 'developer tools',
  git: 'developer tools',
  sh: 'shell',
  bash: 'shell',
  mkfifo: 'FIFOs',
  setfattr: 'Linux tools',
  setfacl: 'Linux tools',
  unshare: 'Linux tools',
};

if (!Object.values(PROGRAMS).every(has)) {
  for (const name of ['spawn', 'spawnSync', 'execFileSync']) {
    const start = childProcess[name];
    childProcess[name] = (program: string, ...rest: unknown[]) => {
      if (Object.hasOwn(PROGRAMS, program)) needs(PROGRAMS[program]);
      return start(program, ...rest);
    };
  }
}

syncBuiltinESMExports();
