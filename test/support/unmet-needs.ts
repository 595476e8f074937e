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
  for (const name of ['spawn', 'spawnSync', 'execFileSync', 'fork']) {
    const start = childProcess[name];
    childProcess[name] = (program: string, ...rest: unknown[]) => {
      if (Object.hasOwn(PROGRAMS, program)) needs(PROGRAMS[program]);
      try {
        return start(program, ...rest);
      } catch (error) {
        // Once in thousands of times, Wine 8 fails to start a program that it starts at the next try.
        if (!process.env.TWINSIFT_WINE || error.code !== 'UNKNOWN') throw error;
        return start(program, ...rest);
      }
    };
  }
}

syncBuiltinESMExports();
