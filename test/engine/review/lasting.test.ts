import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { chooseKeeper } from '../../../electron/engine/jobs/review/entry-marking.ts';
import { applyKeepRules, regroup } from '../../../electron/engine/jobs/review/marking.ts';
import { ffmpeg } from '../../support/media-files.ts';
import { jpeg, picture } from '../../support/pictures.ts';
import { library } from './scanned-tree.ts';

describe('keepers that may not last', () => {
  const HOME = 'Pictures/2019/a long way down/IMG_1.jpg';

  test.each(['card/DCIM/100CANON', 'card/PRIVATE/AVCHD/STREAM', 'tmp', 'app/Cache'])(
    'a copy in %s loses to any rule of age or path',
    async (folder) => {
      const lib = library({ [`${folder}/IMG_1.jpg`]: 'photo', [HOME]: 'photo' });
      for (const keep of [[], ['oldest'], ['shortest-path']]) {
        expect(await lib.scan({ keep })).toEqual([`${folder}/IMG_1.jpg`]);
        expect(lib.warnings()).toEqual([]);
      }
      chooseKeeper(lib.engine.library, lib.file(`${folder}/IMG_1.jpg`).id);
      expect(lib.warnings()).toEqual([
        expect.stringContaining(`${HOME} fragile-keeper: the only copy that stays`),
      ]);
    },
  );

  test('a preferred card keeps its copy, and a preferred cache does not', async () => {
    const lib = library({ [HOME]: 'photo', 'card/DCIM/100CANON/a.jpg': 'photo', 'cache/a.jpg': 'photo' });
    expect(await lib.scan({ keep: [`prefer:${lib.at('card')}`] })).toEqual([HOME, 'cache/a.jpg']);
    expect(await lib.scan({ keep: [`prefer:${lib.at('cache')}`] })).not.toContain(HOME);
  });

  test.each([
    ['Pictures/DCIM/100CANON/a.jpg', 'Desktop/a.jpg'],
    ['tmp/one/a.jpg', 'tmp/two/a.jpg'],
    ['card/DCIM/100CANON/a.jpg', 'card/DCIM/101CANON/a.jpg'],
  ])('%s is as good a keeper as %s', async (older, newer) => {
    const lib = library({ [older]: 'photo', [newer]: 'photo' });
    expect(await lib.scan()).toEqual([newer]);
    expect(lib.warnings()).toEqual([]);
  });
});

describe('damaged files', () => {
  const cut = (bytes) => bytes.subarray(0, Math.floor(bytes.length * 0.8));

  test('no rule or protection puts a cut-off picture first, and no plan leaves it alone', async () => {
    const whole = await jpeg(1, 900, 600);
    const lib = library({ 'best/a.jpg': cut(whole), 'other/a.jpg': whole });
    const keep = [`prefer:${lib.at('best')}`, 'oldest'];
    const first = () => lib.engine.read(lib.scanId()).groups[0].files[0];
    const INTACT = { path: lib.at('other/a.jpg'), reason: 'intact' };
    await lib.scan({ match: 'similar', protect: [lib.at('best')] });
    expect(first()).toMatchObject(INTACT);
    await lib.scan({ match: 'similar', keep });
    expect(first()).toMatchObject(INTACT);
    applyKeepRules(lib.engine.library, lib.scanId(), keep);
    expect(first()).toMatchObject(INTACT);
    regroup(lib.engine.library, lib.scanId(), 4);
    lib.markAll(true, { match: 'similar' });
    expect(lib.marked()).toEqual(['best/a.jpg']);
    expect(lib.plan().summary.files).toBe(1);

    chooseKeeper(lib.engine.library, lib.file('best/a.jpg').id);
    lib.markAll(true, { match: 'similar' });
    expect(lib.marked()).toEqual([]);
    lib.mark({ fileId: lib.file('other/a.jpg').id });
    expect(lib.plan().refused).toEqual([
      { path: INTACT.path, reason: 'it is intact, and the copy to keep is damaged' },
    ]);
  });

  test.each([
    ['mkv', '-f lavfi -i testsrc2=d=12:s=320x240:r=10 -g 10'],
    ['mp3', '-f lavfi -i aevalsrc=sin(2*PI*t*(300+90*mod(floor(t*3)*floor(t*3)\\,11))):d=20'],
  ])('a cut-off %s in the preferred folder is not the best', async (format, options) => {
    const whole = fs.readFileSync(ffmpeg(`a.${format}`, options));
    const lib = library({ [`best/a.${format}`]: cut(whole), [`other/a.${format}`]: whole });
    await lib.scan({ match: 'similar', keep: [`prefer:${lib.at('best')}`] });
    lib.markAll(true, { match: 'similar' });
    expect(lib.marked()).toEqual([`best/a.${format}`]);
  });

  const VIDEO = '-f lavfi -i testsrc=d=2:s=160x120';
  const SOUND = '-f lavfi -i anoisesrc=d=2';
  test.each([
    ...['jpeg', 'png', 'webp', 'gif'].map((format) => [format, () => picture(1).toFormat(format).toBuffer()]),
    ...['mp4', 'mkv', 'avi'].map((format) => [format, () => fs.readFileSync(ffmpeg(`a.${format}`, VIDEO))]),
    ...['mp3', 'flac', 'wav', 'ogg', 'm4a'].map((format) => [
      format,
      () => fs.readFileSync(ffmpeg(`a.${format}`, SOUND)),
    ]),
  ])('a report that does not say so cannot keep only a cut-off %s', async (format, make) => {
    const whole = await make();
    const [broken, good, spare] = ['cut', 'good', 'spare'].map((name) => join(name, `a.${format}`));
    const { site } = library({ [broken]: cut(whole), [good]: whole, [spare]: whole });
    const plan = (marks) => site.plan(marks, 'quarantine');
    expect(plan(site.marks([[broken, good]], 'similar')).refused).toEqual([
      { path: site.at(good), reason: 'it is intact, and the copy to keep is damaged' },
    ]);
    expect(plan(site.marks([[good, broken]], 'similar')).summary.files).toBe(1);
    expect(plan(site.marks([[good, spare]], 'similar')).summary.files).toBe(1);
  });
});
