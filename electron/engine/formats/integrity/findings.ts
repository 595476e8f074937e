/** What a format's check is given, and the ways in which it answers. */
import type { Finding } from '../../../../shared/check.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Ranges, Reader } from '../reader.ts';

/** Undefined if nothing is wrong, or the file is a variant that the check does not know. */
export type Check = (reader: Reader, zeros: Ranges) => Finding | undefined;

export const CUT_OFF: Finding = { damage: 'cut-off', reason: reason('damage.ends-early') };

export const corrupt = (what: 'zeros' | 'checksum' | 'structure' | 'picture-data', at: number): Finding => ({
  damage: 'corrupt',
  reason: reason(`damage.${what}`, { at }),
});

export const CHUNK = 256 * 1024;
