/** Wine reports a symbolic link as made, and makes none. A test that asks for one there is left out. */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { has, needs } from './needs.ts';

if (!has('symlinks')) {
  fs.symlinkSync = () => needs('symlinks');
  fs.promises.symlink = async () => needs('symlinks');
  syncBuiltinESMExports();
}
