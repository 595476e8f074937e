import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { createScheduler } from '../../../../electron/engine/match/exact/schedule.ts';
import { DRIVE_KINDS } from '../../../../shared/scan.ts';
import { openEngine } from '../../../support/scanning.ts';
import { noise, writeTree } from '../../../support/scratch.ts';

const inodeOf = (file) => (file * 7919) % 100_003;
const byInode = (a, b) => inodeOf(a) - inodeOf(b);

/** A simulated drive: `wait` milliseconds a file, or `seek` when its one head has to jump. */
function drive(kind, count, { wait = 0, seek = 0, failsAt = -1 } = {}) {
  return { kind, count, wait, seek, failsAt, readers: [], order: [], threads: new Set(), head: 0, free: 0 };
}

/** Two cores and a virtual clock. Each thread reads its batches one after another. */
async function simulate(drives, { cpu = 0.02, crowding = 1, flashReaders = undefined } = {}) {
  const usage = { now: 0, busy: 0, fetched: 0 };
  const threads = Array.from({ length: 32 }, () => ({ free: 0, load: 0 }));
  const events = [];
  const owner = [];
  const queues = drives.map((one) => ({
    drive: one,
    rounds: [Array.from({ length: one.count }, () => owner.push(one) - 1)],
  }));
  function read(batch, { readers }) {
    const one = owner[batch[0]];
    const number = readers.reduce((a, b) => (threads[b].load < threads[a].load ? b : a));
    const thread = threads[number];
    let at = Math.max(usage.now, thread.free, one.seek ? one.free : 0);
    one.start ??= at;
    for (const file of batch) {
      const jump = inodeOf(file) - one.head;
      at += cpu * crowding + one.wait + (jump < 0 || jump > 1000 ? one.seek : 0);
      one.head = inodeOf(file);
      one.order.push(file);
    }
    thread.free = at;
    one.free = Math.max(one.free, at);
    one.threads.add(number);
    thread.load++;
    one.longestQueue = Math.max(one.longestQueue ?? 0, thread.load);
    return new Promise((resolve, reject) => {
      const end = () => {
        thread.load--;
        usage.busy += cpu * batch.length;
        if (one.wait || one.seek) usage.fetched++;
        if (batch.includes(one.failsAt)) reject(new Error('gone'));
        else resolve();
      };
      events.push({ at, end });
    });
  }
  const schedule = createScheduler(
    2,
    { cores: 2, now: () => usage.now, usage: () => ({ ...usage }) },
    flashReaders,
  );
  const ended = schedule(queues, { cost: () => 4096, byInode, read }).catch((error) => error);
  for (let event; (event = events.sort((a, b) => a.at - b.at).shift()); await setImmediate()) {
    usage.now = event.at;
    event.end();
  }
  return ended;
}

test('a spinning disk has one reader, in inode order', async () => {
  const disk = drive('spinning', 3000, { seek: 8 });
  await simulate([disk]);
  expect(disk.threads.size).toBe(1);
  expect(disk.order).toEqual([...Array(3000).keys()].sort(byInode));
});

test.each([1, 5])(
  'a warm cache starts no thread and keeps its order, with the processor shared by %i',
  async (crowding) => {
    const flash = drive('auto', 50_000);
    await simulate([flash], { crowding });
    expect([...flash.threads]).toEqual([0, 1]);
    expect(flash.order).toEqual([...Array(50_000).keys()]);
  },
);

test('flash readers hold a long queue only while the files come from memory', async () => {
  const [warm, cold] = [drive('flash', 50_000), drive('flash', 50_000, { wait: 0.001 })];
  await simulate([warm]);
  await simulate([cold]);
  expect([warm.longestQueue, cold.longestQueue]).toEqual([24, 8]);
});

test('cold flash gets more readers, unless little is left to read', async () => {
  const [long, short] = [drive('flash', 50_000, { wait: 0.2 }), drive('flash', 3000, { wait: 0.2 })];
  await simulate([long]);
  await simulate([short]);
  expect([long.threads.size, short.threads.size]).toEqual([8, 2]);
  expect(new Set(long.order).size).toBe(50_000);
});

test('cold flash gets no more readers than it is allowed', async () => {
  const flash = drive('flash', 50_000, { wait: 0.2 });
  await simulate([flash], { flashReaders: 4 });
  expect(flash.threads.size).toBe(4);
});

test('an unknown drive that seeks is read as a spinning one from then on, unless it was called flash', async () => {
  const [unknown, named] = [drive('auto', 6000, { seek: 8 }), drive('flash', 6000, { seek: 8 })];
  await simulate([unknown]);
  await simulate([named]);
  expect(unknown).toMatchObject({ kind: 'spinning', readers: { length: 1 } });
  expect(unknown.order.slice(3000)).toEqual(unknown.order.slice(3000).sort(byInode));
  expect(unknown.order.toSorted((a, b) => a - b)).toEqual([...Array(6000).keys()]);
  expect(named.kind).toBe('flash');
});

test('separate drives are read at once, each by threads of its own', async () => {
  const drives = [
    drive('share', 2000, { wait: 5 }),
    drive('spinning', 2000, { seek: 8 }),
    drive('flash', 2000),
  ];
  await simulate(drives);
  expect(drives.map(({ start }) => start)).toEqual([0, 0, 0]);
  expect(drives.map(({ threads }) => threads.size)).toEqual([16, 1, 2]);
  expect(new Set(drives.flatMap(({ threads }) => [...threads])).size).toBe(19);
});

test('a failure on one drive stops the others', async () => {
  const other = drive('spinning', 9000, { wait: 1 });
  expect(await simulate([drive('flash', 10, { failsAt: 3 }), other])).toEqual(new Error('gone'));
  expect(other.order).toHaveLength(1000);
});

test.runIf(process.platform === 'linux').each(DRIVE_KINDS)(
  'copies on two real devices are found as %s',
  async (kind) => {
    const { root, scan } = openEngine();
    const memory = mkdtempSync('/dev/shm/twinsift-test-');
    onTestFinished(() => rmSync(memory, { recursive: true }));
    expect(statSync(memory).dev).not.toBe(statSync(root).dev);
    writeTree(root, { 'a.jpg': noise(1, 200_000), 'b.jpg': 'same', 'c.jpg': 'this' });
    writeTree(memory, { 'a.jpg': noise(1, 200_000), 'b.jpg': 'same', 'c.jpg': 'that' });
    const { groups } = await scan({ roots: [root, memory], drive: kind });
    expect(groups.map(({ files }) => files.map(({ path }) => path).sort())).toEqual(
      ['a.jpg', 'b.jpg'].map((name) => [`${memory}/${name}`, `${root}/${name}`].sort()),
    );
  },
);
