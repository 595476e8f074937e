/** Groups as matchers hand them over, and how a cluster of look-alikes is cut into groups. */
import { createHash } from 'node:crypto';
import type { Kind } from '../../../shared/media.ts';
import { codeOf } from '../../../shared/messages/word.ts';
import type { Holdings } from '../../../shared/metadata.ts';
import { reason, type Reason } from '../../../shared/reason.ts';
import type { Group, GroupFile, ScanOptions } from '../../../shared/scan.ts';
import type { Placed } from '../base/paths.ts';
import { heldAlone } from './content-losses.ts';
import { isEdit } from './edits.ts';
import { isIntactMerit, keeperRanking } from './keeper.ts';
import type { KnownCompanion, Ties } from './losses.ts';

export interface NewFile extends Omit<GroupFile, 'id' | 'changed' | 'companions'>, Placed {
  /** Empty for a sidecar, and missing for a file that belongs with no other. */
  companions?: KnownCompanion[] | undefined;
  ties?: Ties | undefined;
  inode: bigint;
  mtime: bigint;
  ctime: bigint;
}

export interface NewGroup extends Pick<Group, 'match' | 'kind' | 'hash'> {
  /** The keeper first. A file that is protected, or with which something would be lost, stays whatever `keep` says. */
  files: NewFile[];
  /** Why the keeper was chosen. */
  why: Reason;
}

export interface Link {
  a: number;
  b: number;
  /** The strictest setting at which the two are `similar`. Missing for separate shots or an excerpt. */
  level?: number;
  /** How `a` differs from `b`, and `b` from `a`, in a word or two each. */
  differences: [Reason[], Reason[]];
  /** What `a` is to `b`, and `b` to `a`, if they are `related` whenever they are not `similar`. */
  relation?: [Reason, Reason];
  /** In seconds: where `a` starts in `b`, and `b` in `a`. */
  starts?: [number, number];
  /** For pictures: the `placement` of `a` in `b`, and of `b` in `a`. */
  placements?: [number[], number[]];
  /** Only for separate shots: how sharp and well exposed `a` and `b` are. Null for one that could not be measured. */
  shotScores?: [number | null, number | null];
}

interface Member {
  file: NewFile;
  /** One for each of the cluster's `merits`. The lowest is the best. */
  scores: number[];
}

/** Files that links join. A link's `a` and `b` are indexes into `members`. */
export interface Cluster {
  kind: Kind;
  /** What the best file is said to be when each score decides: "highest resolution". */
  merits: Reason[];
  members: Member[];
  links: Link[];
}

/** The files that are not intact. The higher the number, the worse. */
export function damageByPath(clusters: Cluster[]): Map<string, number> {
  const damage = new Map<string, number>();
  for (const { merits, members } of clusters) {
    const at = merits.findIndex(isIntactMerit);
    for (const { file, scores } of members) if (scores[at]) damage.set(file.path, scores[at]);
  }
  return damage;
}

/** An editor adds none of these to a copy, as it may add bits or channels. */
const OF_ORIGINALS = new Set([
  'gainMap',
  'depth',
  'motion',
  'hdr',
  'frames',
  'pages',
  'soundTracks',
  'subtitles',
]);

/** Fills in the merit that a matcher leaves open: in how many ways another member holds more. */
export function scoreHoldings({ merits, members }: Cluster): void {
  const at = merits.findIndex((merit) => codeOf(merit) === 'holds-most');
  if (at < 0) return;
  const most: Holdings = {};
  for (const { file } of members)
    for (const name of heldAlone(file.ties?.holds, most))
      Object.assign(most, { [name]: file.ties?.holds?.[name] });
  for (const { file, scores } of members)
    scores[at] = heldAlone(most, file.ties?.holds).filter((name) => OF_ORIGINALS.has(name)).length;
}

/** For each list of scores, how many different ones are better. */
function gradesOf(all: number[][]): number[] {
  const order = (a: number[], b: number[]): number => a.map((score, at) => score - b[at]!).find(Boolean) ?? 0;
  const distinct = [...new Set(all.toSorted(order).map(String))];
  const grades = new Map(distinct.map((key, grade) => [key, grade]));
  return all.map((scores) => grades.get(String(scores))!);
}

/**
 * The `similar` groups of a cluster, then the `related` ones among their keepers and the files left over.
 * Every member of a group is linked to its first file directly, so A~B and B~C never put A with C.
 */
export function groupsOf(
  { kind, merits, members, links }: Cluster,
  { keep, strictness, qualityFirst }: Pick<ScanOptions, 'keep' | 'strictness' | 'qualityFirst'>,
): NewGroup[] {
  const intact = merits.findIndex(isIntactMerit);
  const rank = keeperRanking(keep, { merits, qualityFirst });
  const candidates = members.map(({ file, scores }, index) => ({ ...file, scores, index }));
  const order = rank(candidates).ranked.map(({ index }) => index);
  const place = new Map(order.map((index, position) => [index, position]));
  const linksOf = members.map(() => new Map<number, Link>());
  for (const link of links) {
    linksOf[link.a]?.set(link.b, link);
    linksOf[link.b]?.set(link.a, link);
  }
  const levelOf = (a: number, b: number): number => linksOf[a]?.get(b)?.level ?? Infinity;
  const areSeparate = (a: number, b: number): boolean => linksOf[a]!.has(b) && levelOf(a, b) === Infinity;
  const neighbours = (index: number): number[] =>
    [...linksOf[index]!.keys()].sort((a, b) => place.get(a)! - place.get(b)!);

  function stars(free: Set<number>, fits: (other: number, star: number[]) => boolean): number[][] {
    return order.flatMap((leader) => {
      if (!free.delete(leader)) return [];
      const star = [leader];
      for (const other of neighbours(leader))
        if (free.has(other) && fits(other, star) && free.delete(other)) star.push(other);
      return [star];
    });
  }

  /** Among the leader and the intact shots that are separate from it. Of equals, the one that ranks first. */
  function bestShot([leader, ...others]: number[]): number | undefined {
    let best: { index: number; score: number } | undefined;
    for (const other of others) {
      const { a, shotScores } = linksOf[leader!]!.get(other)!;
      for (const index of shotScores ? [leader!, other] : []) {
        const score = shotScores?.[index === a ? 0 : 1] ?? -Infinity;
        if (members[index]!.scores[intact]) continue;
        if (!best || score > best.score) best = { index, score };
      }
    }
    return best?.index;
  }

  function toGroup(match: 'similar' | 'related', star: number[]): NewGroup {
    const leader = star[0]!;
    // Damage is left out, since what remains of a damaged file may still be the better picture.
    const grades = gradesOf(star.map((index) => members[index]!.scores.filter((_, at) => at !== intact)));
    const best = match === 'related' ? bestShot(star) : undefined;
    const files = star.map((index, position) => {
      const link = linksOf[leader]!.get(index);
      const side = link?.a === index ? 0 : 1;
      const differences = link?.differences[side] ?? [];
      const listed = differences.length > 1 ? reason('several', { reasons: differences }) : differences[0];
      const why = match === 'related' ? link?.relation?.[side] : listed;
      const { file, scores } = members[index]!;
      const edits = differences.filter(isEdit);
      return {
        ...file,
        ties: {
          ...file.ties,
          ...(scores[intact] && { damaged: true }),
          ...(match === 'similar' && { quality: grades[position], ...(edits.length > 0 && { edits }) }),
        },
        keep: true,
        differences,
        placement: link?.placements?.[side],
        ...(index === best && { best: true }),
        startsAt: link?.starts?.[side],
        reason: why || reason(kind === 'audio' ? 'sounds-the-same' : 'looks-the-same'),
      };
    });
    const hash = createHash('sha256')
      .update(files.map(({ path }) => path).join('\0'))
      .digest('hex')
      .slice(0, 32);
    return { match, kind, hash, files, why: rank(star.map((index) => candidates[index]!)).reason };
  }

  const free = new Set(order);
  const similar = stars(free, (other, star) => {
    const leader = star[0]!;
    const level = levelOf(leader, other);
    // A copy that lost its metadata may look like two shots of a burst. It goes with the closer one, and never joins them.
    const hasCloser = [...linksOf[other]!.keys()].some(
      (shot) => free.has(shot) && areSeparate(leader, shot) && levelOf(other, shot) < level,
    );
    return level <= strictness && !hasCloser && !star.some((member) => areSeparate(member, other));
  });
  const related = stars(
    new Set(similar.map((star) => star[0]!)),
    (other, [leader]) => linksOf[other]!.get(leader!)?.relation !== undefined,
  );
  return [
    ...similar.filter((star) => star.length > 1).map((star) => toGroup('similar', star)),
    ...related.filter((star) => star.length > 1).map((star) => toGroup('related', star)),
  ];
}
