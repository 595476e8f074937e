import fs from 'node:fs';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { repairer } from '../../../electron/engine/change/repairing.ts';
import { repairOf } from '../../../electron/engine/jobs/check/check.ts';
import { journalled } from '../../../electron/engine/jobs/journalled.ts';
import { word } from '../../../shared/messages/word.ts';
import { cut, openChecking, zeroed } from '../../support/checking.ts';
import { jpeg } from '../../support/pictures.ts';
import { failure, whileHooked, withHook } from '../../support/system-calls.ts';

const [A, B] = await Promise.all([1, 2].map((seed) => jpeg(seed, 600, 400)));
const TREE = { 'lib/a.jpg': zeroed(A), 'lib/b.jpg': cut(B), 'backup/1.jpg': A, 'backup/2.jpg': B };
const reasons = ({ refused }) => refused.map(({ reason }) => word(reason));

test('protected files, and those where either side has changed since the check, are left alone', async () => {
  const site = openChecking({ ...TREE, 'lib/safe/c.jpg': cut(A), 'lib/x.photoslibrary/d.jpg': cut(A) });
  const { repair, summary } = await site.check({ protect: [site.at('lib/safe')] });
  expect(summary).toMatchObject({ damaged: 4, repairable: 2 });
  site.put('backup/1.jpg', zeroed(A, 5000));
  fs.writeFileSync(site.at('lib/b.jpg'), 'edited');
  expect((await repair()).damaged.map(({ refusal }) => word(refusal)).join()).toMatch(
    /copy has changed.*it has changed.*protected.*protected/,
  );
  expect([site.read('lib/a.jpg').equals(zeroed(A)), site.names()]).toEqual([
    true,
    ['a.jpg', 'b.jpg', 'safe', 'x.photoslibrary'],
  ]);
});

test('Undo spares an edit and a last good copy, and emptying needs a whole copy', async () => {
  const site = openChecking(TREE);
  await (await site.check()).repair();
  fs.writeFileSync(site.at('lib/a.jpg'), 'edited');
  fs.rmSync(site.at('backup'), { recursive: true });
  expect(reasons(site.undo()).join()).toMatch(/last whole one.*was edited/);
  expect(site.empty()).toMatchObject({ files: 1, refused: [{ path: site.at('lib/a.jpg') }] });
  expect([site.undo().files, site.read('lib/b.jpg').equals(B), String(site.read('lib/a.jpg'))]).toEqual([
    0,
    true,
    'edited',
  ]);
});

const CHANGING = /^(chmod|commit|copyFile|fsync|link|mkdir|rename|rmdir|unlink|writeFile)$/;
/** Off Linux a fault takes far longer. */
const STRIDE = process.platform === 'linux' ? 1 : 5;

/** Fails from that step on. If everything fails, nothing more reaches the disk, as after a kill. */
function failing(from: number, kind: string) {
  const seen = { steps: 0 };
  const hook = (call: string) => {
    if (call === 'link' && kind === 'kill without links') throw failure('ENOTSUP');
    if (!CHANGING.test(call) || seen.steps++ < from) return;
    if (kind !== 'ENOSPC') throw failure('EIO');
    if (!/unlink|rmdir/.test(call)) throw failure(kind);
  };
  return { seen, hook };
}

test.each(['kill', 'kill without links', 'ENOSPC', 'kill in Undo'])(
  'after a %s at any step, the path is whole and Undo works',
  async (kind) => {
    const site = openChecking({ 'lib/a.jpg': zeroed(A), 'backup/1.jpg': A });
    const { damaged, checked } = await site.check();
    const planned = repairOf(damaged[0], checked.cases.get(damaged[0]));
    const setting = { ...checked.grounds, control: site.setting().control, advance() {} };
    // Without the job's threads, which would take most of the time.
    const repair = async () => {
      checked.cleanup = await journalled(
        site.library,
        setting.control,
        'repair',
        async (journal, cleanup) => {
          await repairer({ ...setting, journal, cleanup })(planned, () => Readable.from([A]));
        },
      );
    };
    for (let step = 0, id = 1, isOver = false; !isOver; step += STRIDE) {
      const { seen, hook } = failing(step, kind);
      checked.cleanup = null;
      if (kind === 'kill in Undo') {
        await repair();
        await Promise.resolve()
          .then(() => withHook(hook, () => site.undo(id)))
          .catch(() => {});
      } else await whileHooked(hook, repair).catch(() => {});
      isOver = seen.steps <= step;
      expect(
        [A, zeroed(A)].some((bytes) => bytes.equals(site.read('lib/a.jpg'))),
        `step ${step}`,
      ).toBe(true);
      if (checked.cleanup) expect(site.undo((id = checked.cleanup.id)).refused, `step ${step}`).toEqual([]);
      if (checked.cleanup) id++;
      expect([site.read('lib/a.jpg').equals(zeroed(A)), site.names()], `step ${step}`).toEqual([
        true,
        ['a.jpg'],
      ]);
    }
  },
);
