/** Tells when a would-be copy is one of the source's own files by another path, or may be. */
import { aliasFinder, type Alias } from '../../identity/aliases.ts';
import type { Identity } from '../../identity/same-file.ts';
import type { Control } from '../../threads/control.ts';
import { sizeOf, type FileTable } from '../../walk/file-table.ts';
import { sharing } from '../../walk/sharing.ts';

const BREATH_MS = 30;

/** For each of `others` that leads to one of `sources`, the earliest of those. */
export async function findOwnFiles(
  identity: Identity,
  table: FileTable,
  [sources, others]: [number[], number[]],
  control: Control,
): Promise<Map<number, Alias>> {
  const ranks = new Uint32Array(table.count);
  const files = [...sources, ...others];
  files.forEach((file, rank) => (ranks[file] = rank));
  const isSource = (file: number): boolean => ranks[file]! < sources.length;
  const findAliases = aliasFinder(table, identity, (a, b) => ranks[a]! - ranks[b]!);
  const own = new Map<number, Alias>();
  let breathed = performance.now();
  for (const list of sharing(files, (file) => sizeOf(table, file))) {
    if (!isSource(list[0]!) || isSource(list.at(-1)!)) continue;
    for (const alias of findAliases(list))
      if (isSource(alias.first) && !isSource(alias.file)) own.set(alias.file, alias);
    if (performance.now() - breathed < BREATH_MS) continue;
    await control.breathe();
    breathed = performance.now();
  }
  return own;
}
