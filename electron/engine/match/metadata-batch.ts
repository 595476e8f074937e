/** The worker's half of reading what files and their sidecars say. */
import { lstatSync } from 'node:fs';
import type { Metadata } from '../../../shared/metadata.ts';
import type { Control } from '../base/control.ts';
import { toNative } from '../base/paths.ts';
import { readEmbeddedAt } from '../formats/describe.ts';
import type { Embedded } from '../formats/metadata/embedded.ts';
import { readSidecar } from '../formats/metadata/sidecar.ts';
import { outwaitTick } from '../system/read.ts';
import { readEach, type Reading } from './readings.ts';

/** Null for a file that is no sidecar of a known kind. `rest` holds digests. */
export type SidecarFacts = { says: Metadata; rest: string[]; trashed?: true } | null;

function settled(path: string, control: Control): string {
  control.checkpoint();
  outwaitTick(lstatSync(toNative(path), { bigint: true }).ctimeNs, Date.now(), control);
  return path;
}

export const readEmbeddedBatch = (paths: string[], control: Control): Promise<Reading<Embedded>[]> =>
  readEach(paths, (path) => ({ info: readEmbeddedAt(settled(path, control), control) }));

export const readSidecarBatch = (paths: string[], control: Control): Promise<Reading<SidecarFacts>[]> =>
  readEach<SidecarFacts>(paths, (path) => {
    const sidecar = readSidecar(settled(path, control));
    control.countRead(sidecar?.bytes.length ?? 0);
    if (!sidecar) return { info: null };
    const { says, rest, trashed } = sidecar;
    return { info: { says, rest: rest.map(({ digest }) => digest), ...(trashed && { trashed }) } };
  });

declare module '../system/worker-pool.ts' {
  interface FileJobs {
    embedded: typeof readEmbeddedBatch;
    sidecars: typeof readSidecarBatch;
  }
}
