/** A finished scan of many groups, stored as a scan stores it. Its files do not exist. */
import type { NewFile } from '../../electron/engine/rules/grouping.ts';
import { openLibrary } from '../../electron/engine/store/library.ts';
import { openScanWriter } from '../../electron/engine/store/scans/writer.ts';
import { DEFAULT_SCAN_OPTIONS } from '../../shared/scan.ts';
import { seeded } from './libraries.ts';

const PLACES = ['Pictures', 'Backup of the old laptop/Pictures', 'Phone/DCIM'];

/** Each has two copies, and every fifth three. Names, sizes and dates follow no common order. */
export function plantGroups(dataDir: string, root: string, count: number): void {
  const library = openLibrary(dataDir, console.error);
  const writer = openScanWriter(library, { ...DEFAULT_SCAN_OPTIONS, roots: [root], match: 'similar' });
  const random = seeded('groups');
  for (let index = 0; index < count; index++) {
    const [size, modified] = [random.between(500_000, 9_000_000), 1000 * random.between(1e9, 1.7e9)];
    const name = `year ${index % 20}/album ${index % 1000}/IMG_${(index * 7919) % count}.jpg`;
    const files = PLACES.slice(0, index % 5 === 0 ? 3 : 2).map((place, position): NewFile => {
      const time = BigInt(modified + position) * 1_000_000n;
      return {
        path: `${root}/${place}/${name}`,
        size,
        modified: modified + position,
        keep: position === 0,
        protected: false,
        reason: 'exact copy',
        links: 1,
        media: { kind: 'image', format: 'jpeg', width: 4032, height: 3024 },
        inode: BigInt(3 * index + position),
        mtime: time,
        ctime: time,
      };
    });
    writer.summary.files += files.length;
    const hash = random.bytes(32).toString('hex');
    writer.addGroup({ match: 'identical', kind: 'image', hash, files, why: 'oldest copy' });
  }
  writer.save('done');
  library.close();
}
