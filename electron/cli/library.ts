import type { Command } from 'commander';
import { dataDir } from '../engine/base/data-dir.ts';
import type { Library } from '../engine/store/library.ts';
import { tell } from './exit.ts';

export function dataDirOf(command: Command): string {
  return dataDir(command.optsWithGlobals<{ dataDir?: string }>().dataDir);
}

/** Runs work on the database that `--data-dir` names. */
export async function inLibrary<T>(command: Command, work: (library: Library) => Promise<T>): Promise<T> {
  const { withLibrary } = await import('../engine/store/library.ts');
  return withLibrary(dataDirOf(command), tell, work);
}
