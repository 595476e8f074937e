import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { FAR, JOBS, KINDS, stepsOf, survive, type Job } from '../../support/faults.ts';
import { has, needs } from '../../support/needs.ts';
import { otherVolume, scratch, writeTree } from '../../support/scratch.ts';

/** Off Linux there is no folder in memory, and a fault takes far longer. So many are spread evenly over a job. */
const SAMPLE = process.env.TWINSIFT_WINE === 'whole' ? 8 : 24;
/** The long tests try every fault. */
const SHORT_STRIDE = 5;

// A test runs its job up to a thousand times, which takes minutes on a busy machine.
vi.setConfig({ testTimeout: 600_000 });

function expectNoHarm(job: Job): void {
  const steps = stepsOf(job);
  expect(steps).toEqual(
    expect.arrayContaining(
      ['commit', 'lstat', 'read'].slice(0, job.job === 'undo' || job.place === 'similar' ? 2 : 3),
    ),
  );
  const faults = KINDS.flatMap((kind) =>
    steps.map((_, step) => ({ ...job, kind, step, lasting: kind === 'ENOSPC' ? 1000 : 1 })),
  );
  // An error that outlasts a keeper's move and its first recovery, but not the journal's next commit.
  if (job.place) faults.push(...steps.map((_, step) => ({ ...job, kind: 'EIO' as const, step, lasting: 5 })));
  const stride =
    process.platform !== 'linux' ? Math.ceil(faults.length / SAMPLE) : has('time') ? 1 : SHORT_STRIDE;
  const chosen = faults.filter((_, index) => index % stride === 0);
  expect(survive(chosen).slice(0, 3)).toEqual([]);
}

test.each(
  JOBS.map((job) => ({
    ...job,
    and: job.brings
      ? 'copying companions in'
      : job.place
        ? 'moving the keeper'
        : job.carry
          ? `writing a sidecar, ${job.carry}`
          : 'plain',
  })),
)(
  'a kill, a full disk, a denial or an I/O error at any step of $job ($action, $and) costs nothing',
  (named) => {
    if (named.action === 'reflink') needs('reflinks');
    expectNoHarm({ ...named, library: 0 });
  },
);

test.each(['clean', 'undo'] as const)(
  'nor does one in a %s that copies the keeper in from another drive',
  (job) => {
    // On Linux it is the library that lies in memory.
    const far = join(
      writeTree(process.platform === 'linux' ? scratch() : otherVolume(), { 'a.jpg': FAR }),
      'a.jpg',
    );
    expectNoHarm({ action: 'trash', job, library: 0, place: 'similar', far });
    expect(readFileSync(far, 'utf8')).toBe(FAR);
  },
);
