/** Ways to see one folder by a second path. */
import fs from 'node:fs';
import { join } from 'node:path';
import { bindfs, mergerfs, overlay, rclone, sh } from './drives.ts';

const LONG_CACHE = 'attr_timeout=600,entry_timeout=600';

function emptyBeside(point: string): string {
  fs.mkdirSync(`${point}-other`, { recursive: true });
  return `${point}-other`;
}

/** Each mounts `disk` at `point`. Those that hide it have nothing in the mount table that names the disk, like a NAS. */
export const VIEWS: Record<string, (disk: string, point: string) => string> = {
  mergerfs: (disk, point) => mergerfs([emptyBeside(point), disk], point),
  // A new trash goes to the drive with the most room. Here both are one, so without NC other tests' writing would decide.
  'mergerfs that hides its drives': (disk, point) =>
    mergerfs(
      [`${emptyBeside(point)}=NC`, disk],
      point,
      'minfreespace=1M,xattr=nosys,cache.attr=600,cache.entry=600',
    ),
  bindfs: (disk, point) => bindfs(disk, point),
  'bindfs that hides its folder': (disk, point) => bindfs(disk, point, '-o', `fsname=nas,${LONG_CACHE}`),
  rclone: (disk, point) => rclone(disk, point),
  'rclone that hides its folder': (disk, point) => rclone(disk, point, '--devname', 'nas'),
  'an rclone union': (disk, point) => rclone(`:union,upstreams='${emptyBeside(point)} ${disk}':`, point),
  overlayfs: overlay,
  'overlayfs that hides its layers'(disk, point) {
    // The table then has a path that is no longer there.
    fs.symlinkSync(disk, `${point}-link`);
    overlay(`${point}-link`, point);
    fs.unlinkSync(`${point}-link`);
    return point;
  },
};

export const PHOTOS = { 'a.jpg': 'the first photo', 'b.jpg': 'the second photo, which is longer' };

/** With the same names and times wherever they are written. */
export function writePhotos(folder: string): string {
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(PHOTOS)) {
    fs.writeFileSync(join(folder, name), content);
    fs.utimesSync(join(folder, name), 1.5e9, 1.5e9);
  }
  // No two copies are made within one tick of the clock.
  sh('sleep', '0.02');
  return folder;
}

/** What the files directly in a folder hold, by name. */
export const contentsOf = (folder: string) =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !/^\.(twinsift-quarantine|twinsift-drive-\w+|Trash-0)$/.test(name))
      .map((entry) => [
        entry.name,
        entry.isFile() ? fs.readFileSync(join(folder, entry.name), 'utf8') : null,
      ]),
  );

/** A report with no more than the released version wrote, which keeps each photo in one folder and marks it in the other. */
export function writeReport(file: string, kept: string, marked: string): string {
  const fileIn = (folder: string, name: string, keep: boolean) => {
    const { size, mtime, ctime } = fs.statSync(join(folder, name));
    return { path: join(folder, name), size, modified: mtime, changed: ctime, keep, protected: false };
  };
  const groups = Object.keys(PHOTOS).map((name) => ({
    match: 'identical',
    files: [fileIn(kept, name, true), fileIn(marked, name, false)],
  }));
  fs.writeFileSync(file, JSON.stringify({ version: 1, roots: [kept, marked], protect: [], groups }));
  return file;
}
