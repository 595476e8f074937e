import { expect, test } from 'vitest';
import { JOBS, KINDS, stepsOf, survive } from '../../support/faults.ts';

test.each(JOBS.map((job) => ({ ...job, and: job.place ? 'moving the keeper' : 'plain' })))(
  'a kill, a full disk, a denial or an I/O error at any step of $job ($action, $and) costs nothing',
  (named) => {
    const job = { ...named, library: 0 };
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
    if (job.place)
      faults.push(...steps.map((_, step) => ({ ...job, kind: 'EIO' as const, step, lasting: 5 })));
    expect(survive(faults).slice(0, 3)).toEqual([]);
  },
);
