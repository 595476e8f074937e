/** Finds the companions of grouped files and, in a last pass, compares those that decide whether a copy may go. */
import { dirname } from 'node:path';
import { sharing } from '../../base/collections.ts';
import { childPath } from '../../base/paths.ts';
import type { Companion } from '../../files/companions.ts';
import { allFiles, pathOf, sizeOf } from '../../files/file-table.ts';
import { createHashTable, digestOf } from '../../files/hash-table.ts';
import { listPaths } from '../../files/walk.ts';
import { hashFiles } from '../../match/exact/hash-files.ts';
import type { Hashing } from '../../match/exact/schedule.ts';
import type { KnownCompanion } from '../../rules/losses.ts';
import { enforceSafety } from '../../rules/marks.ts';
import { openHashCache } from '../../store/cache/hashes.ts';
import type { Library } from '../../store/library.ts';
import { openDraft, readChoice, touchScan, writeChoice } from '../../store/review/choices.ts';
import {
  forgetEarlierChoices,
  writeCompanions,
  type AccompaniedGroup,
  type ScanWriter,
} from '../../store/scans/writer.ts';

const GROUPS_PER_SAVE = 1000;

const pathBeside = (owner: string, { name }: Companion): string => childPath(dirname(owner), name);

/** The paths of a group's companions that have one role, and so might be equal. */
function rivalsIn({ files }: AccompaniedGroup): string[][] {
  const all = files.flatMap(({ path, companions }) =>
    (companions ?? []).map((one) => ({ role: one.role, path: pathBeside(path, one) })),
  );
  return sharing(all, ({ role }) => role).map((rivals) => [...new Set(rivals.map(({ path }) => path))]);
}

/** Hashes by path. A partner that is in a group has one already; any other is read only if a rival has its size. */
async function hashCompanions(
  scan: Hashing,
  library: Library,
  writer: ScanWriter,
): Promise<Map<string, string>> {
  const { job } = scan;
  const found = new Map(
    writer.accompanied.flatMap(({ hash, files }) => files.map(({ path }) => [path, hash] as const)),
  );
  const rivals = writer.accompanied
    .flatMap(rivalsIn)
    .filter((paths) => paths.length > 1 && paths.some((path) => !found.has(path)));
  if (rivals.length === 0) return found;
  const table = await listPaths(job, new Set(rivals.flat()));
  const indexes = new Map(allFiles(table).map((file) => [pathOf(table, file), file]));
  const sameSize = rivals.flatMap((paths) =>
    sharing(
      paths.flatMap((path) => indexes.get(path) ?? []),
      (file) => sizeOf(table, file),
    ),
  );
  const needed = [...new Set(sameSize.flat())].filter((file) => !found.has(pathOf(table, file)));
  const hashes = createHashTable(table.count, scan.hashes.algorithm);
  const cache = scan.cache && openHashCache(library, writer, table, hashes);
  await cache?.load([needed], job.control);
  await hashFiles({ job, table, hashes, cache }, [needed.filter((file) => !hashes.full.known[file])], 'full');
  for (const file of needed)
    if (hashes.full.known[file]) found.set(pathOf(table, file), digestOf(hashes.full, file));
  return found;
}

function storeHashes(
  library: Library,
  scanId: number,
  { id, files }: AccompaniedGroup,
  hashes: Map<string, string>,
): void {
  files.forEach(({ path, companions }, position) => {
    if (!companions?.length) return;
    const known: KnownCompanion[] = companions.map((one) => ({
      ...one,
      hash: hashes.get(pathBeside(path, one)) ?? null,
    }));
    writeCompanions(library, id, position, known);
  });
  const choice = readChoice(library, id);
  if (!choice) return;
  enforceSafety(choice);
  writeChoice(library, choice);
  forgetEarlierChoices(library, scanId, id);
}

export async function compareCompanions(
  hashing: Hashing,
  library: Library,
  writer: ScanWriter,
): Promise<void> {
  writer.save('running');
  if (writer.accompanied.length === 0) return;
  const hashes = await hashCompanions(hashing, library, writer);
  // Pictures lead, in an order that is the same on every run.
  const rank = ({ kind, hash }: AccompaniedGroup): string => (kind === 'image' ? '0' : '1') + hash;
  const groups = writer.accompanied.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1));

  async function inBatches(work: (batch: AccompaniedGroup[]) => void): Promise<void> {
    for (let at = 0; at < groups.length; at += GROUPS_PER_SAVE) {
      writer.later(() => {
        work(groups.slice(at, at + GROUPS_PER_SAVE));
        touchScan(library, writer.scanId);
      });
      writer.save('running');
      await hashing.job.control.yieldOrCancel();
    }
  }

  await inBatches((batch) => batch.forEach((group) => storeHashes(library, writer.scanId, group, hashes)));
  const draft = openDraft(library);
  await inBatches((batch) => {
    for (const { id } of batch) {
      const choice = draft.open(id);
      if (choice?.files.some(({ companions }) => companions.length > 0)) draft.lead(choice);
    }
    draft.save();
  });
}
