/** An entry as the window shows it: one group with every copy, and one keeper. */
import type { Page } from '../../../../shared/review.ts';
import type { Group, GroupFile } from '../../../../shared/scan.ts';
import { readTransaction } from '../database.ts';
import type { Library } from '../library.ts';
import { entryOf, nestingsOf, type Nesting } from './entries.ts';
import { readFiles, readGroups } from './results.ts';

/** The file that stands for a nested group, seen from that group and from the one above. */
function merged(inner: GroupFile, outer: GroupFile, leadsInner: boolean): GroupFile {
  // It is told by what decides its fate: its own group, unless it is the keeper there.
  const { reason, loses, match, copyOf } = leadsInner ? outer : inner;
  return { ...inner, ...outer, id: inner.id, keep: inner.keep && outer.keep, reason, loses, match, copyOf };
}

/** A copy looks as the file does that stands for it. */
const lookingLike = (
  file: GroupFile,
  { differences = [], placement, startsAt, quality, edited }: GroupFile,
): GroupFile => ({
  ...file,
  ...{ placement, startsAt, quality, edited, rankedFirst: false },
  differences: [...differences, ...(file.differences ?? [])],
});

function flatten(group: Group, childrenOf: (id: number) => Group[], isOnKeeperPath = true): GroupFile[] {
  const children = new Map(
    childrenOf(group.id).map((child) => [child.files.find(({ rankedFirst }) => rankedFirst)?.path, child]),
  );
  return group.files.flatMap((own, at) => {
    const file = {
      ...own,
      match: group.match,
      ...(at > 0 && !isOnKeeperPath && { copyOf: group.files[0]!.path }),
    };
    const child = children.get(file.path);
    if (!child) return file;
    const leads = isOnKeeperPath && at === 0;
    return flatten(child, childrenOf, leads).map((inner, index) => {
      if (inner.path === file.path) return merged(inner, file, index === 0);
      // The keeper of a nested group is to the entry's what the file that stands for it is.
      return {
        ...lookingLike(inner, file),
        ...(index === 0 && !leads && { match: file.match, copyOf: file.copyOf }),
      };
    });
  });
}

function joined(library: Library, root: Group, nestings: Nesting[], mostFiles: number): Group {
  const groups = new Map(
    readGroups(
      library,
      nestings.map(({ id }) => id),
    ).map((group) => [group.id, group]),
  );
  const childrenOf = (parent: number): Group[] =>
    nestings.flatMap((nesting) => (nesting.parent === parent && groups.get(nesting.id)) || []);
  const files = flatten(readGroups(library, [root.id])[0]!, childrenOf);
  const marked = files.filter(({ keep }) => !keep);
  return {
    ...root,
    isMixed: true,
    fileCount: files.length,
    markedFiles: marked.length,
    reclaimableBytes: marked.reduce((sum, { size, links }) => sum + (links > 1 ? 0 : size), 0),
    files: files.slice(0, mostFiles),
  };
}

/** Those entries, in that order, each with its first `mostFiles` files. */
export function readEntries(library: Library, ids: number[], mostFiles: number): Group[] {
  return readTransaction(library, () => {
    const nestings = nestingsOf(library, ids);
    return readGroups(library, ids, mostFiles).map((root) => {
      const own = nestings.filter(({ entry }) => entry === root.id);
      return own.length === 0 ? root : joined(library, root, own, mostFiles);
    });
  });
}

export function readEntryFiles(
  library: Library,
  groupId: number,
  offset: number,
  limit: number,
): Page<GroupFile> {
  const id = entryOf(library, groupId);
  if (nestingsOf(library, [id]).length === 0) return readFiles(library, id, offset, limit);
  const [entry] = readEntries(library, [id], offset + limit);
  return { total: entry?.fileCount ?? 0, rows: entry?.files.slice(offset) ?? [] };
}
