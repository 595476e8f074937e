/** The two IPC channels. The names of requests and events travel as their first argument. */
import type { Reason } from '../../shared/reason.ts';
export const REQUEST_CHANNEL = 'twinsift:request';
export const EVENT_CHANNEL = 'twinsift:event';

/** A failure travels as a value, because Electron would put its own words before a thrown message. */
export type Outcome = { value: unknown } | { error: Reason };
