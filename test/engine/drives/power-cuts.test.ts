import { join } from 'node:path';
import { expect } from 'vitest';
import { ACTIONS } from '../../../shared/clean.ts';
import { openSite } from '../../support/cleaning.ts';
import { newDrive, sh, testOnDrives, unmount } from '../../support/drives.ts';
import { scratch } from '../../support/scratch.ts';

const cases = (['ext4', 'xfs'] as const).flatMap((format) =>
  [...ACTIONS, 'take-place' as const].flatMap((action) =>
    action === 'reflink' && format === 'ext4' ? [] : { format, action },
  ),
);

testOnDrives.each(cases)(
  'on $format, what the journal says of $action outlasts a power cut',
  ({ format, action }) => {
    const folder = scratch();
    const drive = newDrive(folder, 'disk', format);
    const point = drive.plugIn(join(folder, 'library'));
    const files = { 'new/a.jpg': 'one', 'old/deep/b.jpg': 'one' };
    const site = openSite(folder, files);
    sh('sync', '-f', point);
    /** The files with their inodes. A trash's label is flushed by name only. */
    const listing = () =>
      sh('find', point, '-type', 'f', '-name', '*.jpg', '-printf', '%P %i %s\n').split('\n').sort();
    function cutPower() {
      const before = listing();
      sh('xfs_io', '-x', '-c', 'shutdown', point);
      unmount(point);
      drive.plugIn(point);
      expect(listing()).toEqual(before);
      expect(sh('find', point, '-name', '.twinsift-*.*')).toBe('');
    }
    function clean() {
      const marks = site.marks([Object.keys(files)]);
      marks.groups[0].files[1].givesPlace = action === 'take-place';
      const plan = site.plan(marks, action === 'take-place' ? 'quarantine' : action, true);
      expect(site.carryOut(plan)).toMatchObject({ files: 1, refused: 0 });
      cutPower();
    }

    clean();
    expect(site.undo()).toMatchObject({ files: 1, refused: [] });
    cutPower();
    expect(site.files()).toEqual(files);
    if (action !== 'quarantine') return;
    clean();
    expect(site.empty()).toMatchObject({ files: 1, refused: [] });
    cutPower();
  },
);
