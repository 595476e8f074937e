/** What a catalog of 500,000 pictures adds to a scan in which every one of them has a copy. */
import { closeSync, linkSync, mkdirSync, openSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createControl } from '../../electron/engine/base/control.ts';
import { readCatalog } from '../../electron/engine/store/photo-managers/photo-managers.ts';
import { PHOTO_MANAGERS } from '../../shared/metadata.ts';
import { writeCatalog, type CatalogPicture } from '../support/photo-managers.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import { inWorkspace } from './workspace.ts';

const PICTURES = 500_000;
const PER_FOLDER = 250;

const picture = (index: number): CatalogPicture => ({
  path: `${2000 + Math.floor(index / 20_000)}/event ${Math.floor(index / PER_FOLDER)}/IMG_${index % 10_000}.CR2`,
  size: 20_000_000 + index,
  rating: index % 6,
  keywords: [`subject ${index % 500}`, `place ${index % 70}`],
  ...(index % 5 === 0 && { people: [`person ${index % 90}`], albums: [`album ${index % 300}`] }),
  ...(index % 10 === 0 && { caption: `caption ${index}`, latitude: 48.85, longitude: 2.35 }),
});

/** Only the names are read, and hard links are the quickest to make. */
function plant(paths: string[]): void {
  paths.forEach((path, index) => {
    if (index % PER_FOLDER > 0) return linkSync(paths[index - 1], path);
    mkdirSync(dirname(path), { recursive: true });
    closeSync(openSync(path, 'w'));
  });
}

export async function run(): Promise<void> {
  await inWorkspace(1e9, (folder) => {
    const pictures = Array.from({ length: PICTURES }, (_, index) => picture(index));
    const root = join(folder, 'Pictures');
    const wanted = [root, join(folder, 'Backup')].flatMap((top) =>
      pictures.map(({ path, size }) => ({ path: join(top, path), size: size! })),
    );
    const catalogs = PHOTO_MANAGERS.map((app) => writeCatalog(app, join(folder, app), { root, pictures }));
    function measure(where: string, catalog: string, index: number): void {
      const [started, cpu] = [performance.now(), process.cpuUsage()];
      const { used } = readCatalog(catalog, wanted, createControl())!;
      const [seconds, { user, system }] = [(performance.now() - started) / 1000, process.cpuUsage(cpu)];
      const what = `${PHOTO_MANAGERS[index]}, ${where}`;
      atMost(`${what}, a catalog of 500,000 pictures`, seconds, 5, 's');
      atLeast(`${what}, found in use`, used.size, PICTURES, 'files');
      note(what, { 'CPU seconds': (user + system) / 1e6, MB: statSync(catalog).size / 1e6 });
    }
    catalogs.forEach((catalog, index) => measure('by tail', catalog, index));
    plant(wanted.slice(0, PICTURES).map(({ path }) => path));
    catalogs.forEach((catalog, index) => measure('in place', catalog, index));
  });
}
