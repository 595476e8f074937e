/** The stage of a scan that compares folders. It reads no file: the search for identical files has told it all. */
import { dirname } from 'node:path';
import type { Reason } from '../../../../shared/reason.ts';
import { append } from '../../base/collections.ts';
import { folderOf, nameOf, pathOf, sizeOf } from '../../files/file-table.ts';
import { isLitter, isLitterFile } from '../../files/passed-over.ts';
import { protectionOf } from '../../files/roots.ts';
import type { ScanContext } from '../../match/context.ts';
import { compareFolders } from '../../match/folders/pairs.ts';
import { buildTree, ITEMS_A_STEP, UNKNOWN, type Found, type Item } from '../../rules/folder-tree.ts';
import { savePairs } from '../../store/scans/folder-pairs.ts';
import { aliasReason } from './aliases.ts';

/** What the earlier stages learned. */
export interface Evidence {
  /** Each path that was not examined, and why. */
  gaps: Map<string, Reason>;
  /** Sets of identical files. */
  identical: number[][];
}

const YIELD_MS = 30;

/** A folder that is mounted twice shows as second paths to its files. */
function viewsOf({ table, aliases }: ScanContext): Found['views'] {
  const pairs = aliases
    .filter(({ sameness }) => sameness !== 'linked')
    .map(({ file, first }) => `${folderOf(table, file)}\0${folderOf(table, first)}`);
  return Array.from(new Set(pairs), (pair) => pair.split('\0'));
}

function* gather(context: ScanContext, evidence: Evidence): Generator<void, Found> {
  const { table, options } = context;
  const isProtected = protectionOf(table, options.protect);
  const gaps = new Map(evidence.gaps);
  const contents = Int32Array.from({ length: table.count }, (_, file) => file);
  const [FIRST_PATH, SECOND_PATH] = [1, 2];
  const paths = new Uint8Array(table.count);
  for (const set of evidence.identical) for (const file of set) contents[file] = set[0]!;
  for (const { file, first, sameness } of context.aliases) {
    const problem =
      sameness === 'unknown' ? aliasReason(sameness, pathOf(table, first)) : gaps.get(pathOf(table, first));
    paths[first] = FIRST_PATH;
    contents[file] = contents[first]!;
    paths[file] = SECOND_PATH;
    if (problem) gaps.set(pathOf(table, file), problem);
  }

  const items = new Map<string, Item[]>();
  const unlisted = new Set(gaps.keys());
  for (let file = 0; file < table.count; file++) {
    if (file % ITEMS_A_STEP === 0) yield;
    if (isLitterFile(nameOf(table, file))) continue;
    const [path, size] = [pathOf(table, file), sizeOf(table, file)];
    const problem = gaps.size > 0 ? gaps.get(path) : undefined;
    if (problem !== undefined) gaps.delete(path);
    append(items, folderOf(table, file), {
      path,
      size,
      // Empty files are never grouped, yet they all have the same content.
      content: problem !== undefined ? UNKNOWN : size === 0 ? table.count : contents[file]!,
      problem,
      frees: table.links[file]! <= 1 && !paths[file] && !isProtected(file),
      isSecondPath: paths[file] === SECOND_PATH,
    });
  }
  for (const [path, problem] of gaps)
    if (!isLitter(path))
      append(items, dirname(path), { path, size: 0, content: UNKNOWN, problem, frees: false });
  const roots = new Set([...options.roots, ...options.protect]);
  return { roots, unlisted, items, views: viewsOf(context) };
}

export async function findFolderPairs(context: ScanContext, evidence: Evidence): Promise<void> {
  const { job, library, writer } = context;
  async function finish<Result>(steps: Generator<void, Result>): Promise<Result> {
    for (let yielded = -Infinity; ;) {
      if (performance.now() - yielded > YIELD_MS) {
        await job.control.yieldOrCancel();
        yielded = performance.now();
      }
      const step = steps.next();
      if (step.done) return step.value;
    }
  }
  job.meter.begin('folders');
  const tree = await finish(buildTree(await finish(gather(context, evidence))));
  job.meter.advance(tree.items.length);
  const pairs = await finish(compareFolders(tree));
  await finish(savePairs(library, writer.scanId, tree, pairs));
}
