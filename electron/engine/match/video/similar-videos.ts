/** The same video in another encoding, edited, or as an excerpt: gathers the fingerprints, and judges each pair once. */
import { availableParallelism } from 'node:os';
import { reason } from '../../../../shared/reason.ts';
import { Cancelled, reasonOf } from '../../base/errors.ts';
import { pathOf, sizeOf, stampOf } from '../../files/file-table.ts';
import type { Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { grabFrames } from '../../formats/ffmpeg/frames.ts';
import type { OnDisk } from '../../system/job.ts';
import { CTIME, MTIME } from '../../system/stat.ts';
import {
  batchAt,
  clustersOf,
  gatherFacts,
  isAsked,
  withFiles,
  type Gathered,
  type Known,
  type LookAlikes,
  type MatchContext,
  type Matcher,
} from '../matcher.ts';
import { takeFeatures } from '../pictures/feature-index.ts';
import { findSources } from '../sources.ts';
import { findVideoCandidates, type VideoCandidate } from './candidates.ts';
import { lookClosely } from './close-look.ts';
import { bestInStep, compareVideos, type Likeness, type SampledVideo } from './compare.ts';
import { printVideo, toFrames, type VideoFacts } from './fingerprint.ts';
import type { Piece } from './footage.ts';
import { TOLERANCE, unpackFrames } from './frame.ts';
import {
  mayBeMadeFrom,
  needsCloseLook,
  scoreVideos,
  toVideoLink,
  VIDEO_MERITS,
  type Video as Seen,
  type VideoPair,
} from './ranking.ts';
import { soundChecker, type SoundCheck } from './sound.ts';
import { isEncodedFrom } from './source.ts';

export const VIDEO_KIND = 'video 2';
/** Checking a pair may decode, so each video keeps its verdicts, under the other's path and stamp. */
const VERDICT_KIND = 'video pairs 3';
const CLOSE_KIND = 'video close look 1';
const SOURCES_KIND = 'video sources 2';

type Video = Known<VideoFacts>;
type Verdict = Omit<VideoPair, 'a' | 'b'> | null;

interface Videos {
  context: MatchContext;
  ffmpeg: Ffmpeg;
  videos: Video[];
  compareSound: SoundCheck;
  body: (file: number) => Uint8Array | undefined;
}

const hasSound = ({ info }: Video): boolean => Boolean(info.media.soundTracks?.length);

/** The long one first. Of two of one length, that is the earlier. */
function byLength(videos: Video[], { outer, inner }: VideoCandidate): [number, number] {
  const longer = videos[outer]!.info.duration - videos[inner]!.info.duration || inner - outer;
  return longer > 0 ? [outer, inner] : [inner, outer];
}

/** Over one still picture, such as a song's cover, the sound is the footage. Without any, only an equal length speaks for a copy. */
async function piecesOfStill(
  long: Video,
  short: Video,
  { cropped, watermarked }: Likeness,
  listen: (piece: Piece) => ReturnType<SoundCheck>,
): Promise<Piece[] | undefined> {
  if (hasSound(long) !== hasSound(short)) return undefined;
  const length = short.info.duration;
  const slack = long.info.duration - length;
  const parts = length > 30 ? 3 : 1;
  for (const offset of slack < TOLERANCE ? [0] : [0, slack]) {
    const heard: string[] = [];
    for (let part = 0; hasSound(short) && part < parts && !heard.includes('other'); part++)
      heard.push(await listen({ from: (part * length) / parts, to: ((part + 1) * length) / parts, offset }));
    if (!heard.includes('other') && (heard.includes('same') || (slack < 0.2 && !cropped && !watermarked)))
      return [{ from: 0, to: length, offset }];
  }
  return undefined;
}

async function judge(
  { context: { table, control }, ffmpeg, videos, body, compareSound }: Videos,
  candidate: VideoCandidate,
  onDisk: OnDisk,
): Promise<Verdict> {
  const sampled = ({ file, info }: Video): SampledVideo => ({
    duration: info.duration,
    frames: unpackFrames(body(file) ?? new Uint8Array()),
    decode: async (stretches) =>
      toFrames(
        await grabFrames(ffmpeg, onDisk(pathOf(table, file)), info.stream, stretches, control),
        info.area,
      ),
  });
  const [outer, inner] = [videos[candidate.outer]!, videos[candidate.inner]!];
  const [long, short] = byLength(videos, candidate).map((index) => videos[index]!) as [Video, Video];
  const pair: [SampledVideo, SampledVideo] = [sampled(outer), sampled(inner)];
  const guess = candidate.weight > 0 ? candidate.guesses[0] : bestInStep(pair, candidate.guesses);
  const likeness = guess && (await compareVideos(pair, long === outer ? 0 : 1, guess));
  if (!likeness) return null;
  // A cropped or cut-off video ranks lower, so it must not be the one that holds more footage.
  const isLongLesser = likeness.cropped === 'long' || (long.info.isCutOff && !short.info.isCutOff);
  if (isLongLesser && long.info.duration - short.info.duration >= TOLERANCE) return null;

  const { picture, ...found } = likeness;
  const verdict = { ...found, isTurned: guess.turn !== 0, hasOtherSound: false };
  const listen = (piece: Piece): ReturnType<SoundCheck> =>
    compareSound(onDisk(pathOf(table, long.file)), onDisk(pathOf(table, short.file)), piece);
  if (picture === 'still') {
    const pieces = await piecesOfStill(long, short, likeness, listen);
    return pieces ? { ...verdict, pieces } : null;
  }
  const longest = found.pieces.reduce((a, b) => (b.to - b.from > a.to - a.from ? b : a));
  const hasOtherSound = hasSound(long) && hasSound(short) && (await listen(longest)) === 'other';
  // A cover that fades in is still only a cover.
  return hasOtherSound && picture === 'calm' ? null : { ...verdict, hasOtherSound };
}

async function checkPairs(all: Videos, width: number): Promise<VideoPair[]> {
  const { context, videos } = all;
  const { table, facts, control, meter, skip } = context;
  const verdicts = facts.open<Record<string, Verdict>>(VERDICT_KIND);
  const keyOf = ({ file }: Video): string =>
    [
      sizeOf(table, file),
      stampOf(table, file, MTIME),
      stampOf(table, file, CTIME),
      pathOf(table, file),
    ].join();
  const found: VideoPair[] = [];

  function verdictsOf(index: number, candidates: VideoCandidate[]): Record<string, Verdict> {
    const stored = candidates.length > 0 ? verdicts.get(videos[index]!.file) : undefined;
    return stored && 'info' in stored ? stored.info : {};
  }

  function filesToRead(index: number, candidates: VideoCandidate[]): number[] {
    const known = verdictsOf(index, candidates);
    return candidates
      .filter(({ outer, inner }) => !(keyOf(videos[Math.min(outer, inner)]!) in known))
      .flatMap(({ outer, inner }) => [videos[outer]!.file, videos[inner]!.file]);
  }

  async function check(index: number, candidates: VideoCandidate[], onDisk: OnDisk): Promise<void> {
    if (index % 50 === 0) await control.yieldOrCancel();
    const video = videos[index]!;
    const known = verdictsOf(index, candidates);
    const fresh: Record<string, Verdict> = {};
    for (const [earlier, ofPair] of Map.groupBy(candidates, ({ outer, inner }) => Math.min(outer, inner))) {
      const [other, key] = [videos[earlier]!, keyOf(videos[earlier]!)];
      const [a, b] = byLength(videos, ofPair[0]!);
      try {
        let verdict = known[key] ?? null;
        for (const candidate of key in known ? [] : ofPair) {
          await control.yieldOrCancel();
          verdict ??= await judge(all, candidate, onDisk);
        }
        fresh[key] = verdict;
        if (verdict) found.push({ ...verdict, a, b });
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        skip(
          pathOf(table, video.file),
          reason('pair-not-compared', { path: pathOf(table, other.file), reason: reasonOf(error) }),
        );
      }
    }
    // The pairs that were not asked for keep their verdicts for the next scan.
    const info = context.asked ? { ...known, ...fresh } : fresh;
    if (Object.keys(fresh).some((key) => !(key in known))) verdicts.put(video.file, { info });
    meter.advance(1);
  }

  meter.begin('compare-videos', { files: videos.length });
  const source = findVideoCandidates(
    ...takeFeatures(videos),
    videos.map(({ info }) => info),
  );
  const candidates: VideoCandidate[][] = [];
  for (const index of videos.keys()) {
    if (index % 50 === 0) await control.yieldOrCancel();
    const own = (source.next().value ?? []).filter(({ outer, inner }) =>
      isAsked(context, videos[outer]!.file, videos[inner]!.file),
    );
    candidates.push(own);
    if (own.length === 0) meter.advance(1);
  }
  await withFiles(
    context,
    [...videos.keys()].filter((index) => candidates[index]!.length > 0),
    { width, filesOf: (index) => filesToRead(index, candidates[index]!) },
    (index, onDisk) => check(index, candidates[index]!, onDisk),
  );
  return found.sort((x, y) => x.a - y.a || x.b - y.b);
}

const widthOf = (): number => Math.min(4, availableParallelism());

function gatherPrints(context: MatchContext, files: number[], ffmpeg: Ffmpeg): Promise<Gathered<VideoFacts>> {
  const { table, pool, control } = context;
  return gatherFacts<VideoFacts>(context, files, {
    kind: VIDEO_KIND,
    stage: 'fingerprint-videos',
    width: widthOf(),
    async learn(file, path) {
      const [headers] = await pool.run('describe', batchAt(table, file, path));
      return printVideo(ffmpeg, path, headers!.info, control);
    },
    skipAs: 'looks-not-compared',
  });
}

async function* findSimilarVideos(
  context: MatchContext,
  files: number[],
  ffmpeg?: Ffmpeg,
): AsyncGenerator<LookAlikes> {
  if (!ffmpeg) return;
  const { control } = context;
  const width = widthOf();
  const { known: videos, body } = await gatherPrints(context, files, ffmpeg);
  const pairs = await checkPairs(
    { context, ffmpeg, videos, body, compareSound: soundChecker(ffmpeg, control) },
    width,
  );
  const facts = videos.map(({ info }) => info);
  const comparable = pairs.filter((pair) => needsCloseLook(facts, pair));
  const doubtful = new Map(
    comparable.flatMap(({ a, b }) => [a, b].map((index) => [videos[index]!.file, facts[index]!] as const)),
  );
  // A video whose frame cannot be decoded is no skip: its headers are taken at face value.
  const { known: looks } = await gatherFacts(context, [...doubtful.keys()], {
    kind: CLOSE_KIND,
    stage: 'compare-videos',
    width,
    learn: (file, path) => lookClosely(ffmpeg, path, doubtful.get(file)!, control),
  });
  const lookOf = new Map(looks.map(({ file, info }) => [file, info]));
  const seen = videos.map((video): Known<Seen> => ({
    ...video,
    info: { ...video.info, file: video.file, close: lookOf.get(video.file) },
  }));
  const suspicions = comparable
    .flatMap(
      ({ a, b }) =>
        [
          [a, b],
          [b, a],
        ] as const,
    )
    .map(([own, other]) => ({ own: seen[own]!.info, other: seen[other]!.info }))
    .filter(({ own, other }) => mayBeMadeFrom(own, other))
    .map((both) => ({ ...both, file: both.own.file, source: both.other.file }));
  const sources = await findSources(context, suspicions, {
    kind: SOURCES_KIND,
    stage: 'compare-videos',
    width,
    open:
      (path) =>
      (source, { own, other }) =>
        isEncodedFrom(ffmpeg, [path, own], [source, other], control),
  });
  for (const { file, info } of seen) info.sources = sources.get(file);
  yield* clustersOf(seen, pairs, {
    kind: 'video',
    merits: VIDEO_MERITS,
    score: scoreVideos,
    toLink: toVideoLink,
  });
}

export const similarVideos: Matcher = {
  level: 'similar',
  kinds: ['video'],
  needsFfmpeg: true,
  find: findSimilarVideos,
  prepare: async (context, files, ffmpeg) => ffmpeg && gatherPrints(context, files, ffmpeg),
};
