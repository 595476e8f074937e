import { join } from 'node:path';
import { createControl } from '../../electron/engine/base/control.ts';
import { checkBackup } from '../../electron/engine/jobs/backup/check.ts';
import { recordCatalog } from '../../electron/engine/jobs/backup/record-catalog.ts';
import { openEngine } from './scanning.ts';
import { writeTree } from './scratch.ts';
import { nameBelow } from './slashes.ts';
import { worded } from './worded.ts';

/** The backup check in this process. Paths go in and come out relative to a scratch folder. */
export function openBackup(files: Parameters<typeof writeTree>[1] = {}) {
  const engine = openEngine();
  const { root, library } = engine;
  writeTree(root, files);
  const at = (name: string) => join(root, name);
  async function check(sources = ['card'], backups = ['disk'], catalogs: string[] = [], versions = false) {
    const options = { sources: sources.map(at), backups: backups.map(at), catalogs, versions };
    const result = worded(await checkBackup(library, options, { control: createControl() }));
    return {
      ...result,
      names: result.missing.map(({ path }) => nameBelow(root, path)),
      skips: Object.fromEntries(result.unknown.map(({ path, reason }) => [nameBelow(root, path), reason])),
    };
  }
  const record = (name: string, folder: string, control = createControl()) =>
    recordCatalog(library, { name, root: at(folder) }, { control });
  return { ...engine, at, check, record };
}
