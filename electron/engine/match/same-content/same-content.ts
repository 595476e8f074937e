/** Files with the same payload: ruled out by a quick key, then hashed whole, then compared tag by tag. */
import { availableParallelism } from 'node:os';
import { Undecodable, UserError } from '../../base/errors.ts';
import { nameOf, toBatch } from '../../files/file-table.ts';
import type { Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { quickStreamKey, readStreams } from '../../formats/ffmpeg/streams.ts';
import {
  isParsedVideo,
  joinTags,
  packTags,
  PAYLOAD_KIND,
  STREAMS_KIND,
  unpackTags,
} from '../../formats/payload.ts';
import type { Tag } from '../../formats/tags.ts';
import { keeperRanking } from '../../rules/keeper.ts';
import { compareTags } from '../../rules/tags.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { gatherFacts, ungroupedFiles, type Gathering, type Known, type ScanContext } from '../context.ts';
import type { PayloadFacts, Reading } from './read-batch.ts';

const KEY_KIND = 'payload key 2';

const MERITS = ['has the most tags'];
/** A quick reading costs less than a message to a worker does. */
const KEYS_PER_BATCH = 64;
const GROUPS_PER_YIELD = 100;

type Learn = Gathering<PayloadFacts>['learn'];

/** Files asked for in one turn of the event loop go to a worker together. */
function learner({ job }: ScanContext, depth: 'quick' | 'whole', batchSize: number): Learn {
  let open: { paths: string[]; readings: Promise<Reading[]> } | undefined;
  return async (_, path) => {
    if (!open || open.paths.length >= batchSize) {
      const paths: string[] = [];
      const readings = new Promise((resolve) => setImmediate(resolve)).then(() => {
        if (open?.paths === paths) open = undefined;
        return job.pool.run('payload', { paths, depth });
      });
      open = { paths, readings };
    }
    const index = open.paths.push(path) - 1;
    const reading = (await open.readings)[index]!;
    if ('failure' in reading) throw new UserError(reading.failure);
    return reading;
  };
}

export function colliding(known: Known<PayloadFacts>[]): Known<PayloadFacts>[][] {
  const sets = new Map<string, Known<PayloadFacts>[]>();
  for (const fact of known) {
    if (!fact.info) continue;
    const set = sets.get(fact.info.digest);
    if (set) set.push(fact);
    else sets.set(fact.info.digest, [fact]);
  }
  return [...sets.values()].filter((set) => set.length > 1);
}

export async function findSameContent(context: ScanContext): Promise<void> {
  const { job } = context;
  const gather = (
    files: number[],
    kind: string,
    depth: 'quick' | 'whole',
    batchSize: number,
  ): ReturnType<typeof gatherFacts<PayloadFacts>> =>
    gatherFacts(context, files, {
      kind,
      stage: 'payload',
      width: 2 * job.pool.threads * batchSize,
      learn: learner(context, depth, batchSize),
      onProblem: (path, reason) => job.skip(path, `not compared without its tags: ${reason}`),
    });
  const keys = await gather(
    ungroupedFiles(context, 'image', 'video', 'audio'),
    KEY_KIND,
    'quick',
    KEYS_PER_BATCH,
  );
  const candidates = colliding(keys.known).flatMap((set) => set.map(({ file }) => file));
  await groupSameContent(context, await gather(candidates, PAYLOAD_KIND, 'whole', 1));
}

/** From whole readings: each has a digest, and its tags as its body. */
export async function groupSameContent(
  { job, writer, options, covered, toFile }: ScanContext,
  { known, body }: Awaited<ReturnType<typeof gatherFacts<PayloadFacts>>>,
): Promise<void> {
  const rank = keeperRanking(options.keep, MERITS, options.qualityFirst);
  for (const [index, set] of colliding(known).entries()) {
    if (index % GROUPS_PER_YIELD === 0) await job.control.yieldOrCancel();
    const members = set.flatMap(({ file, info }) => {
      const stored = body(file);
      // Another scan may have replaced the fact. Tags that are not known must not pass for none.
      if (!stored || !info?.media) return [];
      const tags = unpackTags(stored);
      const member = toFile(file, info.media, '');
      return [
        {
          ...member,
          member,
          file,
          tags,
          hash: info.digest,
          scores: [-new Set(tags.filter(({ track }) => !track).map(({ digest }) => digest)).size],
        },
      ];
    });
    const { ranked, reason: why } = rank(members);
    const [keeper, ...copies] = ranked;
    if (!keeper || copies.length === 0) continue;
    for (const { file } of copies) covered[file] = 1;
    const files = [
      { ...keeper.member, keep: true, reason: 'same content', differences: [], tagDifferences: [] },
      ...copies.map(({ member, tags }) => ({ ...member, ...compareTags(tags, keeper.tags) })),
    ];
    writer.addGroup({ match: 'same-content', kind: keeper.media.kind, hash: keeper.hash, files, why });
  }
}

// The same streams in another container, such as a film moved from MKV to MP4.

export async function findSameStreams(context: ScanContext, ffmpeg: Ffmpeg): Promise<void> {
  const { job, table } = context;
  const videos = ungroupedFiles(context, 'video');
  const isParsed = (file: number): boolean => isParsedVideo(nameOf(table, file));
  if (videos.length < 2 || videos.every(isParsed)) return;

  const gather = (
    files: number[],
    kind: string,
    learn: (file: number, path: string) => Promise<NewFact<PayloadFacts>>,
  ): ReturnType<typeof gatherFacts<PayloadFacts>> =>
    gatherFacts(context, files, {
      kind,
      stage: 'payload',
      width: Math.min(4, availableParallelism()),
      learn,
      onProblem: (path, reason) => job.skip(path, `not compared without its container: ${reason}`),
    });

  async function parsedTags(file: number, path: string): Promise<Tag[]> {
    const [reading] = isParsed(file) ? await job.pool.run('payload', { paths: [path], depth: 'whole' }) : [];
    if (reading && 'failure' in reading) throw new UserError(reading.failure);
    if (reading && 'problem' in reading) throw new Undecodable(reading.problem);
    return reading?.body ? unpackTags(reading.body) : [];
  }

  const keys = await gather(videos, 'stream key 1', async (_, path) => {
    const digest = await quickStreamKey(ffmpeg, path, job.control);
    return { info: digest ? { digest } : null };
  });
  const candidates = colliding(keys.known)
    .map((set) => set.map(({ file }) => file))
    .filter((set) => !set.every(isParsed));
  const wholes = await gather(candidates.flat(), STREAMS_KIND, async (file, path) => {
    const { digest, tags } = await readStreams(ffmpeg, path, job.control);
    const [headers] = await job.pool.run('describe', toBatch(table, [file]));
    const all = joinTags(tags, await parsedTags(file, path));
    return { info: { digest, media: headers?.info }, body: packTags(all) };
  });
  await groupSameContent(context, wholes);
}
