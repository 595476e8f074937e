/** Gives files that were moved or renamed the hashes that were cached under their old paths. */
import { folderOf, sizeOf } from '../../files/file-table.ts';
import { digestOf } from '../../files/hash-table.ts';
import type { FormerRecord } from '../../store/cache/hashes.ts';
import { dropFacts } from '../../store/cache/moved-facts.ts';
import { openMoveJudge } from '../../store/cache/moves.ts';
import { SMALL_FILE } from '../../system/read.ts';
import type { ScanContext } from '../context.ts';
import { hashFiles } from './hash-files.ts';

const FILES_PER_TURN = 1000;

/** Takes the hashes of those whose ends are as they were. A tagger that renames writes to the start or the end. */
async function adoptRenamed(context: ScanContext, renamed: Map<number, FormerRecord>): Promise<void> {
  const { job, hashes, cache, library, writer } = context;
  const files = [...renamed.keys()].sort((a, b) => a - b);
  for (const extent of ['partial', 'ends'] as const) {
    const wanted = files.filter((file) => renamed.get(file)!.ends()?.extent === extent);
    // A file that cannot be read is left to the usual steps, which report it.
    await hashFiles({ ...context, job: { ...job, skip() {} }, cache: undefined }, [wanted], extent);
    const read = wanted.filter((file) => hashes[extent].known[file]);
    for (const file of read) {
      const record = renamed.get(file)!;
      if (digestOf(hashes[extent], file) === record.ends()?.hex) record.take();
      else writer.later(() => dropFacts(library, record.path, record.stamp()));
    }
    cache?.add(read);
  }
}

/** Call it once the cache has been loaded. */
export async function adoptMovedHashes(context: ScanContext): Promise<void> {
  const { job, table, cache } = context;
  if (!cache) return;
  const judge = openMoveJudge(table);
  const stable: boolean[] = [];
  const canFollow = (file: number): boolean =>
    (stable[table.folderOf[file]!] ??= judge.canFollow(folderOf(table, file)));
  const untouched: number[] = [];
  const renamed = new Map<number, FormerRecord>();
  let count = 0;
  for (const [file, record] of await cache.findFormer(canFollow, job.control)) {
    if (++count % FILES_PER_TURN === 0) await job.control.yieldOrCancel();
    const move = judge.moveOf(file, record);
    if (move === 'untouched') {
      record.take();
      untouched.push(file);
    }
    // The ends of a small file are all of it, so it is simply read again.
    else if (move && sizeOf(table, file) > SMALL_FILE && record.ends()) renamed.set(file, record);
  }
  if (untouched.length > 0) cache.add(untouched);
  if (renamed.size > 0) await adoptRenamed(context, renamed);
}
