/** The worker's half of the `same-content` level. */
import { lstatSync } from 'node:fs';
import type { MediaInfo } from '../../../../shared/media.ts';
import { Cancelled, errorCode, reasonOf } from '../../errors.ts';
import { outwaitTick } from '../../hash/hash-file.ts';
import { describeFile } from '../../media/describe.ts';
import { readPayload } from '../../media/payload/payload.ts';
import { toNative } from '../../platform/native-path.ts';
import type { NewFact } from '../../store/facts.ts';
import type { Control } from '../../threads/control.ts';
import { packTags } from './content.ts';

/** Null for a file that is no part of this level. A whole reading adds `media`, and the tags as the fact's body. */
export type PayloadFacts = { digest: string; media?: MediaInfo } | null;

/** A `failure` is the drive's and not the file's, so it is not remembered. */
export type Reading = NewFact<PayloadFacts> | { failure: string };

export async function readPayloadBatch(
  { paths, depth }: { paths: string[]; depth: 'quick' | 'whole' },
  control: Control,
): Promise<Reading[]> {
  async function readOne(path: string): Promise<Reading> {
    outwaitTick(lstatSync(toNative(path), { bigint: true }).ctimeNs, Date.now(), control);
    const payload = readPayload(path, depth, control);
    if (!payload || depth === 'quick') return { info: payload ? { digest: payload.digest } : null };
    const { info: media, bytesRead } = await describeFile(path);
    control.countRead(bytesRead);
    return {
      info: { digest: payload.digest, media },
      body: packTags(payload.tags),
    };
  }

  const readings: Reading[] = [];
  for (const path of paths) {
    try {
      readings.push(await readOne(path));
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      readings.push(errorCode(error) ? { failure: reasonOf(error) } : { problem: reasonOf(error) });
    }
  }
  return readings;
}
