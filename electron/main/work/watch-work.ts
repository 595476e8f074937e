/** Knows what long work is under way, from the engine's calls and events. It does not depend on the page. */
import type { Events } from '../../../shared/ipc.ts';
import { message } from '../../../shared/messages/message.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import { shareDone, type Counts } from '../../../shared/progress.ts';
import type { Scan } from '../../../shared/scan.ts';
import type { Service } from '../../engine/api.ts';
import { reasonOf } from '../../engine/base/errors.ts';
import type { Engine } from '../engine/engine-client.ts';
import type { Emit } from '../engine/messages.ts';
import { failure, LONG_CALLS, scanEnding, type Ending, type LongCall, type Work } from './endings.ts';

export interface Activity {
  /** From 0 to 1, or null while the size of the work is not known. */
  share: number | null;
  paused: boolean;
}

export interface WorkSigns {
  /** Null when nothing is under way. */
  show(activity: Activity | null): void;
  ended(title: string, ending: Ending): void;
}

type Job = Activity & { title: string; reportsBy: keyof Events };

/** Make calls through the engine that this gives, and let `hear` have every event. */
export function watchWork(engine: Engine, signs: WorkSigns): { engine: Engine; hear: Emit } {
  const jobs = new Set<Job>();
  let scan: Job | undefined;
  let lastEnded: Scan | undefined;

  function show(): void {
    signs.show([...jobs].find((job) => !job.paused) ?? scan ?? null);
  }

  function begin(work: Work, reportsBy: Job['reportsBy']): Job {
    const job = { title: message(`work-name.${work}`), reportsBy, share: null, paused: false };
    jobs.add(job);
    show();
    return job;
  }

  function end(job: Job, ending: Ending): void {
    jobs.delete(job);
    if (job === scan) scan = undefined;
    show();
    signs.ended(job.title, ending);
  }

  async function follow(long: LongCall<unknown>, answer: Promise<unknown>): Promise<void> {
    const job = begin(long.work, long.reportsBy);
    const rejected = (error: unknown): Ending =>
      codeOf(reasonOf(error)) === 'cancelled' ? { state: 'stopped', text: '' } : failure(reasonOf(error));
    end(job, await answer.then(long.ending, rejected));
  }

  function answered(name: keyof Service, argument: unknown, reply: unknown): void {
    if (name === 'start-scan') {
      const { id, started } = reply as Scan;
      // A small scan can end before its start is answered.
      if (lastEnded?.id !== id || lastEnded.started !== started) scan ??= begin('scan', 'scan-progress');
    } else if (name === 'pause-scan' && scan) {
      scan.paused = (argument as { paused: boolean }).paused;
      show();
    }
  }

  const call: Engine['call'] = (name, argument) => {
    const answer = engine.call(name, argument);
    const long = LONG_CALLS[name] as LongCall<unknown> | undefined;
    if (long) void follow(long, answer);
    return answer.then((reply) => {
      answered(name, argument, reply);
      return reply;
    });
  };

  const hear: Emit = (name, event) => {
    if (name === 'scan-ended') {
      lastEnded = event as Scan;
      end(scan ?? begin('scan', 'scan-progress'), scanEnding(lastEnded));
    } else if (name === 'engine-restarted' && scan) {
      end(scan, failure('the engine stopped'));
    }
    for (const job of jobs) {
      if (job.reportsBy !== name) continue;
      job.share = shareDone(event as Counts);
      show();
    }
  };

  return { engine: { ...engine, call }, hear };
}
