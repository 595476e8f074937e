/** Finds the folders that are wholly or mostly in others, and leaves out each pair that follows from a larger one. */
import type { Relation } from '../../../../shared/folders.ts';
import { append } from '../../base/collections.ts';
import {
  areNested,
  branchOf,
  isUnder,
  type ComparedPair,
  type Folder,
  type Tree,
} from '../../rules/folder-tree.ts';
import { countBelow, holdersOf, indexContents, type Contents } from './contents.ts';

interface Pair {
  relation: Relation;
  a: Folder;
  b: Folder;
}

/** A folder that is in a thousand others is told of in this many. */
const MOST_HOLDERS = 10;
const HOLDERS_TRIED = 64;
/** Of very many identical folders, each is compared with this many. A missed link only costs a needless pair. */
const PEERS_TRIED = 32;

/** Sets of folders with the same contents, each in the order of the tree. */
function* sameContents({ tree, profileOf, distinctIn, holds }: Contents): Generator<void, Folder[][]> {
  const bySignature = new Map<number, Folder[][]>();
  for (const folder of tree.folders) {
    yield;
    if (folder.bytes === 0 || folder.unknown > 0) continue;
    const { signature, distinct, copiedFiles } = profileOf(folder);
    // With a file that is nowhere else, it is in no other folder.
    if (copiedFiles < folder.files) continue;
    const sets = bySignature.get(signature) ?? [];
    bySignature.set(signature, sets);
    const set = sets.find(
      ([first]) =>
        first &&
        profileOf(first).distinct === distinct &&
        distinctIn(folder).every((item) => holds(first, item)),
    );
    if (set) set.push(folder);
    else sets.push([folder]);
  }
  return [...bySignature.values()].flat();
}

/** A folder may hold nothing but copies of one of its subfolders. The first context is the outermost; each other lies in one folder. */
function inLayers(same: Folder[]): Folder[][] {
  const layers = new Map<Folder | undefined, Folder[]>();
  const members = new Set(same);
  for (const folder of same) {
    const outer = folder.parent && members.has(folder.parent) ? folder.parent : undefined;
    const context = layers.get(outer) ?? [];
    layers.set(outer, context);
    context.push(folder);
  }
  return [...layers.values()];
}

/** Whether the parent of `a` is wholly on the side of `b` too. */
function goesWithParent({ isContained }: Contents, a: Folder, b: Folder): boolean {
  return a.parent !== undefined && !isUnder(b, a.parent) && isContained(a.parent, branchOf(b, a));
}

/** Identical folders, less those whose parents' pairs speak for them. One always remains. */
function* unexplained(contents: Contents, context: Folder[]): Generator<void, Folder[]> {
  const left: Folder[] = [];
  for (let at = context.length - 1; at >= 0; at--) {
    yield;
    const folder = context[at]!;
    const peers = [...context.slice(0, Math.min(at, PEERS_TRIED)), ...left.slice(-PEERS_TRIED)];
    if (!peers.some((peer) => goesWithParent(contents, folder, peer))) left.push(folder);
  }
  return left.reverse();
}

function tellingHolders(contents: Contents, folder: Folder, same: Set<Folder>): Folder[] {
  const { isContained, profileOf } = contents;
  const holders: Folder[] = [];
  for (const holder of holdersOf(contents, folder)) {
    if (same.has(holder) || goesWithParent(contents, folder, holder)) continue;
    // The holder is itself wholly on this side, which is the larger pair.
    if (isContained(holder, branchOf(folder, holder))) continue;
    if (holders.push(holder) === HOLDERS_TRIED) break;
  }
  const telling: Folder[] = [];
  for (const holder of holders.sort(
    (a, b) => profileOf(a).distinct - profileOf(b).distinct || a.unknown - b.unknown,
  ))
    if (!telling.some((smaller) => isContained(smaller, holder))) telling.push(holder);
  return telling.slice(0, MOST_HOLDERS);
}

/** Yields often, so that the caller can let other work through. */
function* wholePairs(contents: Contents): Generator<void, Pair[]> {
  const pairs: Pair[] = [];
  for (const same of yield* sameContents(contents)) {
    for (const [depth, context] of inLayers(same).entries()) {
      const folders = yield* unexplained(contents, context);
      // The one to keep: a protected folder frees least.
      const b = folders.reduce((best, folder) => (folder.freeable < best.freeable ? folder : best));
      for (const a of folders) if (contents.areApart(a, b)) pairs.push({ relation: 'identical', a, b });
      if (depth > 0) continue;
      for (const holder of tellingHolders(contents, b, new Set(same)))
        pairs.push({ relation: 'contained', a: b, b: holder });
    }
  }
  return pairs;
}

/** The share of a folder's bytes that must be in the other. */
const MOSTLY = 0.5;
/** A subfolder with this share of what two folders have in common tells more than its parent. */
const NEARLY_ALL = 0.9;
const SAMPLES = 5;

/** Where some copies lie: of files spread evenly over the folder's copied bytes, the nearest on each side and the farthest. */
function leads({ tree, profileOf, copiesOf, folderOf }: Contents, folder: Folder): Set<Folder> {
  const step = profileOf(folder).copiedBytes / SAMPLES;
  const found = new Set<Folder>();
  for (let item = folder.from, bytes = 0, next = step / 2; item < folder.to; item++) {
    const copies = copiesOf(item);
    const [before, after] = [countBelow(copies, folder.from), countBelow(copies, folder.to)];
    if (before === 0 && after === copies.length) continue;
    if ((bytes += tree.items[item]!.size) < next) continue;
    while (next <= bytes) next += step;
    const outside = [
      ...(before > 0 ? [0, before - 1] : []),
      ...(after < copies.length ? [after, copies.length - 1] : []),
    ];
    for (const at of outside) found.add(folderOf(copies[at]!));
  }
  return found;
}

/** The lowest folder that has nearly all that any one branch has of `a`, if that is most of `a`. */
function partnerOf(contents: Contents, a: Folder): Folder | undefined {
  const known = new Map<Folder, number>();
  function bytesIn(b: Folder): number {
    const bytes = known.get(b) ?? contents.shared(a, b).bytes;
    known.set(b, bytes);
    return bytes;
  }
  const starts = [...leads(contents, a)].filter((lead) => !isUnder(a, lead));
  const most = Math.max(0, ...starts.map((lead) => bytesIn(branchOf(lead, a))));
  const enough = Math.max(MOSTLY * a.bytes, NEARLY_ALL * most);
  let best: Folder | undefined;
  for (const lead of starts) {
    const top = branchOf(lead, a);
    if (bytesIn(top) < enough) continue;
    let b = lead;
    while (b.parent && (b.bytes === 0 || bytesIn(b) < enough)) b = b.parent;
    if ((!best || b.bytes < best.bytes) && contents.areApart(a, b)) best = b;
  }
  return best;
}

/** Remembers pairs, to tell whether another is only a part of one of them. */
function openLedger(): { add(a: Folder, b: Folder): void; covers(a: Folder, b: Folder): boolean } {
  const [forward, backward] = [new Map<Folder, Folder[]>(), new Map<Folder, Folder[]>()];
  function has(partners: typeof forward, folder: Folder, other: Folder): boolean {
    for (let at: Folder | undefined = folder; at; at = at.parent)
      if (partners.get(at)?.some((partner) => areNested(partner, other))) return true;
    return false;
  }
  return {
    add(a, b) {
      append(forward, a, b);
      append(backward, b, a);
    },
    covers: (a, b) => has(forward, a, b) || has(forward, b, a) || has(backward, a, b),
  };
}

/** Yields often, so that the caller can let other work through. */
function* overlaps(contents: Contents, whole: Pair[]): Generator<void, Pair[]> {
  const { tree, profileOf, shared, isContained } = contents;
  const pairs: Pair[] = [];
  const ledger = openLedger();
  const isNew = (a: Folder, b: Folder): boolean =>
    !isContained(a, branchOf(b, a)) && !isContained(b, branchOf(a, b)) && !ledger.covers(a, b);
  function add(a: Folder, b: Folder): void {
    ledger.add(a, b);
    pairs.push({ relation: 'overlap', a, b });
  }

  const paired = new Uint8Array(tree.folders.length);
  for (const { a } of whole) paired.fill(1, a.index, a.end);
  for (const a of tree.folders) {
    yield;
    if (a.unknown === 0 || a.bytes === 0 || profileOf(a).copiedFiles < a.files) continue;
    const [b] = holdersOf(contents, a);
    if (!b) continue;
    paired[a.index] = 1;
    if (isNew(a, b)) add(a, b);
  }

  for (const a of tree.folders) {
    yield;
    if (paired[a.index] || a.bytes === 0) continue;
    const { copiedFiles, copiedBytes } = profileOf(a);
    const b = copiedFiles > 1 && copiedBytes >= MOSTLY * a.bytes && partnerOf(contents, a);
    if (!b || !isNew(a, b)) continue;
    const { bytes, copyBytes, distinct } = shared(a, b);
    // One file in common is a group, and says nothing about two folders.
    if (distinct < 2) continue;
    const isInOneChild = a.children.some(
      (child) => child.bytes >= NEARLY_ALL * bytes && shared(child, b).bytes >= NEARLY_ALL * bytes,
    );
    if (isInOneChild) continue;
    if (copyBytes / b.bytes > bytes / a.bytes) add(b, a);
    else add(a, b);
  }
  return pairs;
}

/** The telling pairs, largest saving first. Yields often, so that the caller can let other work through. */
export function* compareFolders(tree: Tree): Generator<void, ComparedPair[]> {
  const contents = yield* indexContents(tree);
  const whole = yield* wholePairs(contents);
  const pairs: ComparedPair[] = [];
  for (const { relation, a, b } of whole.concat(yield* overlaps(contents, whole))) {
    yield;
    const { files, bytes, saving, copies, copyBytes } = contents.shared(a, b);
    pairs.push({
      relation,
      a,
      b,
      saving,
      sharedFiles: files,
      sharedBytes: bytes,
      onlyInA: a.files - files,
      onlyInB: b.files - copies,
      onlyInABytes: a.bytes - bytes,
      onlyInBBytes: b.bytes - copyBytes,
      unknownInA: a.unknown,
      unknownInB: b.unknown,
      notKnown: relation === 'overlap' && (files === a.files || copies === b.files),
    });
  }
  return pairs.sort(
    (x, y) =>
      y.saving - x.saving || y.sharedBytes - x.sharedBytes || x.a.index - y.a.index || x.b.index - y.b.index,
  );
}
