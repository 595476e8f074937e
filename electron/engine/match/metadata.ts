/** Gives the members of groups what they, their sidecars and their catalogs say. No other file is asked. */
import { reason, type Reason } from '../../../shared/reason.ts';
import { childPath, folderPart } from '../base/paths.ts';
import { isTellingName } from '../files/companions.ts';
import { allFiles, pathOf, type FileTable } from '../files/file-table.ts';
import { sidecarOf, takesSidecar } from '../files/sidecar-place.ts';
import { listPaths } from '../files/walk.ts';
import type { Embedded } from '../formats/metadata/embedded.ts';
import type { NewFile } from '../rules/grouping.ts';
import { saysAll, statementOf } from '../rules/metadata.ts';
import { openFactsCache } from '../store/cache/facts.ts';
import type { Pool } from '../system/worker-pool.ts';
import type { ScanContext } from './context.ts';
import { gatherFacts, type Gathering } from './matcher.ts';
import type { SidecarFacts } from './metadata-batch.ts';
import { batched } from './readings.ts';

const PER_BATCH = 32;

/** What a file's own bytes gave, or why they gave nothing. */
export type Said = Partial<Embedded> & { unread?: Reason };

export type FactReader<Info> = Pick<Gathering<Info>, 'kind' | 'learn' | 'width' | 'isStale'>;

export const embeddedFacts = (pool: Pool): FactReader<Embedded> => ({
  kind: 'metadata 3',
  width: 2 * pool.threads * PER_BATCH,
  learn: batched(PER_BATCH, (paths) => pool.run('embedded', paths)),
});

export const sidecarFacts = (pool: Pool): FactReader<SidecarFacts> => ({
  kind: 'sidecar 2',
  width: 2 * pool.threads * PER_BATCH,
  learn: batched(PER_BATCH, (paths) => pool.run('sidecars', paths)),
});

/** By path. This runs in the midst of other stages, so it shows no progress of its own. */
export async function gatherQuietly<Info>(
  { job, library, writer, options }: ScanContext,
  table: FileTable,
  files: number[],
  reader: FactReader<Info>,
): Promise<{ known: Map<string, Info>; problems: Map<string, Reason> }> {
  const problems = new Map<string, Reason>();
  const { known } = await gatherFacts(
    { ...job, table, facts: openFactsCache(library, table, { ...writer, flush() {} }, options.useCache) },
    files,
    {
      ...reader,
      onProblem: (path, why) => problems.set(path, why),
    },
  );
  return { known: new Map(known.map(({ file, info }) => [pathOf(table, file), info])), problems };
}

/** In the order of `files`. */
export async function readSaid(scan: ScanContext, files: number[]): Promise<Said[]> {
  const { known, problems } = await gatherQuietly(scan, scan.table, files, embeddedFacts(scan.job.pool));
  return files
    .map((file) => pathOf(scan.table, file))
    .map((path) => known.get(path) ?? { unread: problems.get(path) });
}

const pathBeside = (file: NewFile, { name }: { name: string }): string => childPath(folderPart(file), name);

async function readSidecars(scan: ScanContext, files: NewFile[]): Promise<Map<string, SidecarFacts>> {
  const paths = new Set(
    files.flatMap((file) =>
      (file.companions ?? []).filter(({ name }) => isTellingName(name)).map((one) => pathBeside(file, one)),
    ),
  );
  if (paths.size === 0) return new Map();
  const table = await listPaths(scan.job, paths);
  const { known, problems } = await gatherQuietly(scan, table, allFiles(table), sidecarFacts(scan.job.pool));
  for (const [path, why] of problems) scan.warn(path, reason('sidecar-unread', { reason: why }));
  return known;
}

function annotate(file: NewFile, said: Said, sidecars: Map<string, SidecarFacts>): void {
  const read = (file.companions ?? []).flatMap((one) => {
    const facts = sidecars.get(pathBeside(file, one));
    return facts ? [{ name: one.name, ...facts }] : [];
  });
  if (read.length > 0)
    file.companions = file.companions?.map((one) => {
      const { says, rest } = read.find(({ name }) => name === one.name) ?? {};
      return says && rest
        ? { ...one, rest, isIdle: rest.length === 0 && saysAll(said.says ?? {}, says) }
        : one;
    });
  const { says: catalogs, usedBy } = file.ties ?? {};
  const statement = statementOf({ embedded: said.says, sidecars: read, catalogs, usedBy });
  const holds = said.holds && Object.keys(said.holds).length > 0 ? said.holds : undefined;
  if (statement.says || holds || said.unread)
    file.ties = { ...file.ties, ...statement, holds, unread: said.unread };
}

/** `sets` are the files that may come to share a group, each with what its own bytes gave. */
export async function addMetadata(scan: ScanContext, sets: [NewFile, Said][][]): Promise<void> {
  const accompanied = sets.flatMap((set) => set.flatMap(([file]) => (file.companions?.length ? [file] : [])));
  const sidecars = await readSidecars(scan, accompanied);
  for (const set of sets) {
    for (const [file, said] of set) annotate(file, said, sidecars);
    // Where all say the same, nothing will be carried.
    if (new Set(set.map(([{ ties }]) => JSON.stringify(ties?.says))).size === 1) continue;
    for (const [file] of set) {
      const companions = file.companions ?? [];
      const target = sidecarOf(file.path, companions);
      const isUnread = companions.some((one) => pathBeside(file, one) === target && !one.rest);
      if (file.protected || isUnread || !takesSidecar(file.path, companions))
        file.ties = { ...file.ties, noSidecar: true };
    }
  }
}
