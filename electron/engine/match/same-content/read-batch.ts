/** The worker's half of the `same-content` level. */
import { lstatSync } from 'node:fs';
import type { MediaInfo } from '../../../../shared/media.ts';
import type { Control } from '../../base/control.ts';
import { toNative } from '../../base/paths.ts';
import { describeFile } from '../../formats/describe.ts';
import { packTags, readPayload } from '../../formats/payload.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { outwaitTick } from '../../system/read.ts';
import { readEach, type Reading } from '../readings.ts';

/** Null for a file that is no part of this level. A whole reading adds `media`, and the tags as the fact's body. */
export type PayloadFacts = { digest: string; media?: MediaInfo } | null;

export async function readPayloadBatch(
  { paths, depth }: { paths: string[]; depth: 'quick' | 'whole' },
  control: Control,
): Promise<Reading<PayloadFacts>[]> {
  async function readOne(path: string): Promise<NewFact<PayloadFacts>> {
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

  return readEach(paths, readOne);
}

declare module '../../system/worker-pool.ts' {
  interface FileJobs {
    payload: typeof readPayloadBatch;
  }
}
