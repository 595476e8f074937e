/** What a front end gives a job, and how the job refuses a request that is wrong. */
import type { Control } from './control.ts';
import { errorCode, UserError, type Notify } from './errors.ts';

export interface Caller {
  dataDir: string;
  notify: Notify;
}

/** Runs the long part of a job, with the front end's ways to stop it and to show its progress. */
export type Watcher<Progress> = <Result>(
  work: (watch: { control: Control; onProgress: (progress: Progress) => void }) => Promise<Result>,
) => Promise<Result>;

/** The request was wrong as given, and nothing has been done. */
export class BadCall extends UserError {}

/** Runs a step that checks the request, so that its refusal counts as a bad call. */
export async function checked<T>(step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    const diskIsFull = error instanceof Error && ['ENOSPC', 'EDQUOT'].includes(errorCode(error.cause));
    throw error instanceof UserError && !diskIsFull ? new BadCall(error.reason) : error;
  }
}
