/** Files with the same payload: ruled out by a quick key, then hashed whole, then compared tag by tag. */
import { availableParallelism } from 'node:os';
import { reason } from '../../../../shared/reason.ts';
import type { ScanOptions } from '../../../../shared/scan.ts';
import { sharing } from '../../base/collections.ts';
import { Undecodable, UserError } from '../../base/errors.ts';
import { nameOf } from '../../files/file-table.ts';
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
import type { NewFile, NewGroup } from '../../rules/grouping.ts';
import { keeperRanking } from '../../rules/keeper.ts';
import { compareTags, matters } from '../../rules/tags.ts';
import {
  batchAt,
  gatherFacts,
  isAsked,
  type Gathered,
  type Gathering,
  type Known,
  type MatchContext,
  type Matcher,
  type SameContent,
} from '../matcher.ts';
import { batched } from '../readings.ts';
import type { PayloadFacts } from './read-batch.ts';

const KEY_KIND = 'payload key 2';

const MERITS = [reason('most-tags')];
/** A quick reading costs less than a message to a worker does. */
const KEYS_PER_BATCH = 64;

type Learn = Gathering<PayloadFacts>['learn'];

const learner = ({ pool }: MatchContext, depth: 'quick' | 'whole', batchSize: number): Learn =>
  batched(batchSize, (paths) => pool.run('payload', { paths, depth }));

function colliding(known: Known<PayloadFacts>[]): Known<PayloadFacts>[][] {
  const digested = known.filter(({ info }) => info);
  return sharing(digested, ({ info }) => info?.digest);
}

/** The files that share a quick key, and so have to be read whole. */
const suspectsAmong = (context: MatchContext, { known }: Gathered<PayloadFacts>): number[][] =>
  colliding(known)
    .map((set) => set.map(({ file }) => file))
    .filter((set) => set.some((file) => isAsked(context, file)));

/** From whole readings: each has a digest, and its tags as its body. */
function* setsOf({ known, body }: Gathered<PayloadFacts>): Generator<SameContent> {
  for (const set of colliding(known)) {
    const members = set.flatMap(({ file, info }) => {
      const stored = body(file);
      // Another scan may have replaced the fact. Tags that are not known must not pass for none.
      return stored && info?.media ? [{ file, media: info.media, tags: unpackTags(stored) }] : [];
    });
    if (members.length > 1) yield { digest: set[0]!.info!.digest, members };
  }
}

function gatherPayloads(
  context: MatchContext,
  files: number[],
  depth: 'quick' | 'whole',
): Promise<Gathered<PayloadFacts>> {
  const [kind, batchSize] = depth === 'quick' ? [KEY_KIND, KEYS_PER_BATCH] : [PAYLOAD_KIND, 1];
  return gatherFacts(context, files, {
    kind,
    stage: 'payload',
    width: 2 * context.pool.threads * batchSize,
    learn: learner(context, depth, batchSize),
    skipAs: 'payload-not-compared',
  });
}

async function* findSameContent(context: MatchContext, all: number[]): AsyncGenerator<SameContent> {
  const keys = await gatherPayloads(context, all, 'quick');
  const candidates = suspectsAmong(context, keys).flat();
  yield* setsOf(await gatherPayloads(context, candidates, 'whole'));
}

export const sameContent: Matcher = {
  level: 'same-content',
  kinds: ['image', 'video', 'audio'],
  find: findSameContent,
  async prepare(context, files) {
    const { known } = await gatherPayloads(context, files, 'quick');
    await gatherPayloads(
      context,
      known.flatMap(({ file, info }) => (info ? file : [])),
      'whole',
    );
  },
};

const gatherStreams = (
  context: MatchContext,
  files: number[],
  kind: string,
  learn: Learn,
): Promise<Gathered<PayloadFacts>> =>
  gatherFacts(context, files, {
    kind,
    stage: 'payload',
    width: Math.min(4, availableParallelism()),
    learn,
    skipAs: 'streams-not-compared',
  });

const gatherStreamKeys = (
  context: MatchContext,
  files: number[],
  ffmpeg: Ffmpeg,
): Promise<Gathered<PayloadFacts>> =>
  gatherStreams(context, files, 'stream key 1', async (_, path) => {
    const digest = await quickStreamKey(ffmpeg, path, context.control);
    return { info: digest ? { digest } : null };
  });

async function* findSameStreams(
  context: MatchContext,
  videos: number[],
  ffmpeg?: Ffmpeg,
): AsyncGenerator<SameContent> {
  if (!ffmpeg) return;
  const { table, pool, control } = context;
  const isParsed = (file: number): boolean => isParsedVideo(nameOf(table, file));
  if (videos.length < 2 || videos.every(isParsed)) return;

  async function parsedTags(file: number, path: string): Promise<Tag[]> {
    const [reading] = isParsed(file) ? await pool.run('payload', { paths: [path], depth: 'whole' }) : [];
    if (reading && 'failure' in reading) throw new UserError(reading.failure);
    if (reading && 'problem' in reading) throw new Undecodable(reading.problem);
    return reading?.body ? unpackTags(reading.body) : [];
  }

  const keys = await gatherStreamKeys(context, videos, ffmpeg);
  const candidates = suspectsAmong(context, keys).filter((set) => !set.every(isParsed));
  const wholes = await gatherStreams(context, candidates.flat(), STREAMS_KIND, async (file, path) => {
    const { digest, tags } = await readStreams(ffmpeg, path, control);
    const [headers] = await pool.run('describe', batchAt(table, file, path));
    const all = joinTags(tags, await parsedTags(file, path));
    return { info: { digest, media: headers?.info }, body: packTags(all) };
  });
  yield* setsOf(wholes);
}

/** The same streams in another container, such as a film moved from MKV to MP4. */
export const sameStreams: Matcher = {
  level: 'same-content',
  kinds: ['video'],
  needsFfmpeg: true,
  find: findSameStreams,
  prepare: async (context, files, ffmpeg) => ffmpeg && gatherStreamKeys(context, files, ffmpeg),
};

/** Chooses the keeper, and compares each copy's tags with its. `copies` are the other files. */
export function sameContentGroup(
  { digest, members }: SameContent,
  asMembers: NewFile[],
  { keep, qualityFirst }: Pick<ScanOptions, 'keep' | 'qualityFirst'>,
): { group: NewGroup; copies: number[] } {
  const candidates = members.map(({ file, tags }, index) => {
    const member = asMembers[index]!;
    const distinctTags = new Set(tags.filter((tag) => !tag.track && matters(tag)).map((tag) => tag.digest));
    return { ...member, member, file, tags, scores: [-distinctTags.size] };
  });
  const { ranked, reason: why } = keeperRanking(keep, { merits: MERITS, qualityFirst, areEqual: true })(
    candidates,
  );
  const [keeper, copies] = [ranked[0]!, ranked.slice(1)];
  const files = [
    { ...keeper.member, keep: true, differences: [], tagDifferences: [] },
    ...copies.map(({ member, tags }) => ({ ...member, ...compareTags(tags, keeper.tags) })),
  ];
  return {
    group: { match: 'same-content', kind: keeper.media.kind, hash: digest, files, why },
    copies: copies.map(({ file }) => file),
  };
}
