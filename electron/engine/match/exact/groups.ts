/** Turns sets of identical files into groups: headers read, keeper chosen, copies marked. */
import type { Kind, MediaInfo } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import { drain } from '../../base/control.ts';
import { namePart, type Placed } from '../../base/paths.ts';
import { isMember, pathOf, toBatch } from '../../files/file-table.ts';
import { digestOf, UNSIGNED } from '../../files/hash-table.ts';
import { endingOf } from '../../files/names.ts';
import type { Description } from '../../formats/describe.ts';
import type { NewFile, NewGroup } from '../../rules/grouping.ts';
import { keeperRanking } from '../../rules/keeper.ts';
import { openMediaCache } from '../../store/cache/facts.ts';
import { showsClones } from '../../system/mounts.ts';
import type { ScanContext } from '../context.ts';
import type { Said } from '../metadata.ts';

const EXACT_COPY = reason('exact-copy');
const GROUPS_PER_BATCH = 500;
const NO_HEADERS: Record<Kind, MediaInfo> = {
  image: { kind: 'image', format: null },
  video: { kind: 'video', format: null },
  audio: { kind: 'audio', format: null },
  other: { kind: 'other', format: null },
};

/** Without a signature only a name tells the kind, and the cached headers may be another name's. */
function namedAfter(keeper: Placed, info: MediaInfo): MediaInfo {
  if (info.format !== null) return info;
  const { kind } = endingOf(namePart(keeper));
  return info === NO_HEADERS.other ? NO_HEADERS[kind] : { ...info, kind };
}

const ageOf = ({ ties, modified }: NewFile): number => ties?.folderTime ?? modified;
const isTied = ({ ties }: NewFile): boolean =>
  ties !== undefined &&
  Object.entries(ties).some(([name, tie]) => name !== 'folderTime' && tie !== undefined);

/** Most files have no tie but their folder's age. It is not worth storing where their own times rank them alike. */
function dropIdleTies(files: NewFile[]): void {
  if (files.length !== 2 || files.some(isTied)) return;
  const first = files[0]!;
  const second = files[1]!;
  if (Math.sign(ageOf(second) - ageOf(first)) === Math.sign(second.modified - first.modified))
    first.ties = second.ties = undefined;
}

export type Headers = Pick<Description, 'info' | 'says'>;
const UNKNOWN: Headers = { info: NO_HEADERS.other };

const isTelling = ({ companions, ties }: NewFile): boolean => Boolean(companions?.length || ties?.usedBy);

/** Returns a function that saves sets as groups, and adds them to `found`. `ofMembers` answers for sets without a loose file. */
export function identicalGroups(
  context: ScanContext,
  found?: number[][],
  ofMembers?: Map<number, Headers>,
): (sets: number[][]) => Promise<void> {
  const { job, table, hashes, library, writer, options, covered, toFile } = context;
  const rank = keeperRanking(options.keep);
  const cache = options.useCache ? openMediaCache<Headers>(library, writer) : undefined;

  const mayClone = table.folders.some((folder) => showsClones(context.identity.mountOf(folder)));

  function toGroup(
    set: number[],
    files: NewFile[],
    hash: string,
    info: MediaInfo,
    clones?: Set<string>,
  ): NewGroup {
    const { ranked, reason: why } = rank(files);
    const keeper = ranked[0]!;
    keeper.keep = true;
    dropIdleTies(ranked);
    if (clones)
      for (const file of files) if (clones.has(file.path)) file.ties = { ...file.ties, isClone: true };
    const media = namedAfter(keeper, info);
    for (let index = 0; index < set.length; index++) {
      files[index]!.media = media;
      covered[set[index]!] = files[index] === keeper ? 0 : 1;
    }
    return { match: 'identical', kind: media.kind, hash, files: ranked, why };
  }

  async function record(sets: number[][]): Promise<void> {
    const paths = mayClone
      ? sets.flat().flatMap((file) => (isMember(table, file) ? [] : pathOf(table, file)))
      : undefined;
    const clones = paths && (await job.pool.run('clones', paths)).shared;
    const unread: [set: number[], hash: string][] = [];
    const telling: { set: number[]; files: NewFile[]; hash: string; headers: Headers }[] = [];
    function take(set: number[], hash: string, headers: Headers): void {
      const files = set.map((file) => toFile(file, headers.info, EXACT_COPY));
      if (headers.says || files.some(isTelling)) telling.push({ set, files, hash, headers });
      else writer.addGroup(toGroup(set, files, hash, headers.info, clones));
    }
    for (const set of sets) {
      const hash = digestOf(hashes.full, set[0]!);
      const first = set[0]!;
      const headers =
        ofMembers && isMember(table, first)
          ? (ofMembers.get(first) ?? UNKNOWN)
          : hashes.full.known[first] === UNSIGNED
            ? UNKNOWN
            : cache?.get(hash);
      if (headers) take(set, hash, headers);
      else unread.push([set, hash]);
    }
    if (unread.length > 0) {
      // The copies have the same headers, so one file answers for all.
      const firsts = unread.map(([set]) => set[0]!);
      const descriptions = await job.pool.run('describe', { ...toBatch(table, firsts), withMetadata: true });
      unread.forEach(([set, hash], index) => {
        const { lasting, ...headers } = descriptions[index]!;
        if (lasting) cache?.add(hash, headers);
        take(set, hash, headers);
      });
    }
    if (telling.length > 0) {
      const said = telling.map(({ files, headers }) => files.map((file): [NewFile, Said] => [file, headers]));
      await (await import('../metadata.ts')).addMetadata(context, said);
      for (const { set, files, hash, headers } of telling)
        writer.addGroup(toGroup(set, files, hash, headers.info, clones));
    }
    await job.control.yieldOrCancel();
  }

  return (sets) => {
    if (found) for (const set of sets) found.push(set);
    let next = 0;
    return drain(job.pool.threads, () =>
      next < sets.length ? record(sets.slice(next, (next += GROUPS_PER_BATCH))) : undefined,
    );
  };
}
