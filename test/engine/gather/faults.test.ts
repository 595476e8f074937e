import { expect, test } from 'vitest';
import { openGathering, takeoutJson } from '../../support/gathering.ts';
import { has } from '../../support/needs.ts';
import { jpeg } from '../../support/pictures.ts';
import { failure, whileHooked, withHook } from '../../support/system-calls.ts';

const TREE = {
  'card/a.jpg': await jpeg(1),
  'card/a.mov': 'film',
  'card/a.jpg.json': takeoutJson(),
  'lib/old.jpg': 'old',
};
const CHANGING = /^(commit|fsync|link|mkdir|rename|rmdir|unlink|writeFile)$/;
/** Off Linux a fault takes far longer. The long tests try every step. */
const STRIDE = process.platform !== 'linux' ? 7 : has('time') ? 1 : 3;

/** Fails from that step on. If everything fails, nothing more reaches the disk, as after a kill. */
function failing(from: number, kind: 'kill' | 'ENOSPC') {
  const seen = { steps: 0 };
  const hook = (call: string) => {
    if (!CHANGING.test(call) || seen.steps++ < from) return;
    if (kind === 'kill' || !/unlink|rmdir/.test(call)) throw failure(kind === 'kill' ? 'EIO' : kind);
  };
  return { seen, hook };
}

test.each(['kill', 'ENOSPC'] as const)(
  'after a %s at any step, files are whole, Undo works, and gathering goes on',
  async (kind) => {
    const site = openGathering(TREE);
    const [plan, before] = [await site.plan(), site.contents()];
    const counting = failing(Infinity, kind);
    const { cleanup } = await whileHooked(counting.hook, () => site.run(plan));
    const whole = site.contents();
    expect([Object.keys(whole).length, counting.seen.steps > 20]).toEqual([4, true]);
    site.undo(cleanup.id);

    for (let step = 0; step < counting.seen.steps; step += STRIDE) {
      const result = await whileHooked(failing(step, kind).hook, () => site.run(plan)).catch(() => undefined);
      const named = Object.entries(site.contents()).filter(([name]) => !name.includes('.twinsift-'));
      expect(whole, `step ${step}`).toMatchObject(Object.fromEntries(named));
      if (result?.safe.length) expect(named).toHaveLength(4);
      site.recover();
      expect(whole, `step ${step}`).toMatchObject(site.contents());
      if (step % 8 === 0) expect([(await site.gather()).safe, site.contents()]).toEqual([['card'], whole]);
      for (const { id } of site.history()) expect(site.undo(id).refused).toEqual([]);
      expect(site.contents()).toEqual(before);
    }
  },
);

test('a kill at any step of Undo leaves a gathering that can still be taken back', async () => {
  const site = openGathering(TREE);
  const [plan, before] = [await site.plan(), site.contents()];
  for (let step = 0, isOver = false; !isOver; step += STRIDE) {
    const { cleanup } = await site.run(plan);
    const { seen, hook } = failing(step, 'kill');
    try {
      withHook(hook, () => site.undo(cleanup.id));
    } catch (error) {
      expect(String(error)).toMatch(/EIO/);
    }
    isOver = seen.steps <= step;
    expect([site.undo(cleanup.id).refused, site.contents()]).toEqual([[], before]);
  }
});
