/** The same video in another encoding, and excerpts: finds the pairs, says how they differ, and ranks the copies. */
import { availableParallelism } from 'node:os';
import { reason, type Reason } from '../../../../shared/reason.ts';
import { drain, type Control } from '../../base/control.ts';
import { Cancelled, reasonOf, Undecodable } from '../../base/errors.ts';
import { pathOf, sizeOf, stampOf, toBatch } from '../../files/file-table.ts';
import { runFfmpeg, type Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { grabFrames } from '../../formats/ffmpeg/frames.ts';
import type { Link } from '../../rules/grouping.ts';
import { INTACT } from '../../rules/keeper.ts';
import { CTIME, MTIME } from '../../system/stat.ts';
import {
  clustersOf,
  excerptRelation,
  gatherFacts,
  lengthDifference,
  stepsBelowBest,
  type Known,
  type LookAlikes,
  type MatchContext,
  type Matcher,
} from '../matcher.ts';
import { openFeatureIndex, takeFeatures } from '../pictures/feature-index.ts';
import { FEATURE_WORDS } from '../pictures/features.ts';
import type { Turn } from '../pictures/plane.ts';
import { compareVideos, type Overlap, type SampledVideo } from './compare.ts';
import { printVideo, toFrames, unpackFrames, type VideoFacts } from './fingerprint.ts';

/** `a` is the longer. */
interface VideoPair extends Overlap {
  a: number;
  b: number;
  isTurned: boolean;
  hasOtherSound: boolean;
}

const VIDEO_MERITS = [
  INTACT,
  reason('highest-resolution'),
  reason('complete'),
  reason('most-tracks'),
  reason('without-black-bars'),
  reason('highest-bit-rate'),
];

const hasBars = ({ area }: VideoFacts): boolean => area.width * area.height < 0.97;
const pixelsOf = ({ media, area }: VideoFacts): number =>
  (media.width ?? 1) * (media.height ?? 1) * area.width * area.height;
const tracksOf = ({ media }: VideoFacts): number =>
  (media.soundTracks?.length ?? 0) + (media.subtitles?.length ?? 0);

/** A rule of thumb for what a codec's bit is worth beside H.264's, so that a bloated copy in an old codec does not win. */
function worthOf(codec = ''): number {
  if (/hevc|vp9|av1/i.test(codec)) return 1.5;
  return /mpeg|jpeg|wmv|h\.?263/i.test(codec) ? 0.5 : 1;
}

function trackDifference(
  own: string[] = [],
  other: string[] = [],
  what: 'sound-tracks' | 'subtitles',
): Reason | undefined {
  const languages = (tracks: string[]): string =>
    tracks
      .map((track) => /^[a-z]+ /.exec(track)?.[0] ?? '')
      .sort()
      .join('');
  if (own.length !== other.length)
    return reason(`${own.length === 0 ? 'no' : own.length > other.length ? 'more' : 'fewer'}-${what}`);
  return languages(own) && languages(other) && languages(own) !== languages(other)
    ? reason(`other-${what}`)
    : undefined;
}

function differencesOf(own: VideoFacts, other: VideoFacts, { isTurned, hasOtherSound }: VideoPair): Reason[] {
  const [size, rate] = [
    pixelsOf(own) / pixelsOf(other),
    (own.media.bitrate ?? NaN) / (other.media.bitrate ?? NaN),
  ];
  const longer = own.isCutOff || other.isCutOff ? 0 : own.duration - other.duration;
  return [
    own.isCutOff && reason('cut-off'),
    size < 0.9 && reason('smaller'),
    size > 1.1 && reason('larger'),
    Math.abs(longer) >= 0.6 && lengthDifference(longer),
    hasBars(own) && !hasBars(other) && reason('with-black-bars'),
    isTurned && reason('turned'),
    hasOtherSound && reason('another-sound-track'),
    trackDifference(own.media.soundTracks, other.media.soundTracks, 'sound-tracks'),
    trackDifference(own.media.subtitles, other.media.subtitles, 'subtitles'),
    own.media.codec !== other.media.codec && reason('coded-as', { codec: String(own.media.codec) }),
    size >= 0.9 && rate < 0.7 && reason('lower-bit-rate'),
  ].filter((difference) => typeof difference === 'string');
}

function toVideoLink(videos: VideoFacts[], pair: VideoPair): Link {
  const { a, b, offset, length, isTurned, hasOtherSound } = pair;
  const [long, short] = [videos[a]!, videos[b]!];
  const starts: Link['starts'] = [-offset, offset];
  const lost = long.duration - length;
  // "Some seconds" is a larger share of a phone clip than of a film.
  const isCopy = short.isCutOff || lost <= Math.max(0.15 * long.duration, Math.min(10, 0.55 * long.duration));
  if (!isCopy) {
    const relation = excerptRelation(Math.max(0, offset), Math.max(0, offset) + length);
    return { a, b, differences: [[], []], relation, starts };
  }
  const level = lost >= 0.6 || hasOtherSound || hasBars(long) !== hasBars(short) ? 2 : Number(isTurned);
  const differences: Link['differences'] = [
    differencesOf(long, short, pair),
    differencesOf(short, long, pair),
  ];
  return { a, b, level, differences, starts };
}

/** One score for each of `VIDEO_MERITS`. */
function scoreVideos(videos: VideoFacts[]): number[][] {
  const steps = stepsBelowBest(videos.map(pixelsOf), 0.12);
  const longest = Math.max(...videos.map(({ duration }) => duration));
  return videos.map((video, index) => [
    Number(video.isCutOff),
    steps[index]!,
    Math.floor((longest - video.duration) / 0.6),
    -tracksOf(video),
    Number(hasBars(video)),
    -(video.media.bitrate ?? 0) * worthOf(video.media.codec),
  ]);
}

interface VideoCandidate {
  a: number;
  b: number;
  /** Makes `b` lie like `a`. */
  turn: Turn;
}

/** Of 63 bits. */
const MOST_DIFFERING = 12;
/** One frame 6 bits off is enough, or several that are further. */
const LEAST_WEIGHT = 7;
const MOST_PER_VIDEO = 16;

/** For each video in turn, the earlier ones with which it shares frames. */
function* findVideoCandidates(
  features: Uint32Array,
  starts: Uint32Array,
): Generator<VideoCandidate[], undefined> {
  const index = openFeatureIndex(features, MOST_DIFFERING);
  for (let b = 0; b + 1 < starts.length; b++) {
    // By video and turn, the closest hit at each of this video's moments.
    const hits = new Map<number, Map<number, number>>();
    for (let feature = starts[b]!; feature < starts[b + 1]!; feature++) {
      const time = features[feature * FEATURE_WORDS + 2]!;
      index.lookUp(feature, (a, _, turn, differing) => {
        const moments = hits.get(8 * a + turn) ?? new Map<number, number>();
        hits.set(8 * a + turn, moments.set(time, Math.min(differing, moments.get(time) ?? differing)));
      });
    }
    const weighed = Array.from(hits, ([key, moments]) => ({
      ...{ a: key >> 3, b, turn: key & 7 },
      weight: [...moments.values()].reduce((sum, differing) => sum + MOST_DIFFERING + 1 - differing, 0),
    })).sort((x, y) => y.weight - x.weight);
    const seen = new Set<number>();
    yield weighed
      .filter(({ a, weight }) => weight >= LEAST_WEIGHT && !seen.has(a) && seen.add(a))
      .slice(0, MOST_PER_VIDEO);
    index.add(b, starts[b]!, starts[b + 1]!);
  }
}

const RATE = 4000;
/** Seconds listened to, and by how many the sound may lag the offset that the frames gave. */
const LENGTH = 10;
const SLACK = 0.6;
/** Decoding starts this much earlier, since a seek may land late. */
const LEAD = 5;
/** Sound is decoded from multiples of this many seconds and kept a while, so that a video with many copies is decoded once. */
const BLOCK = 30;
const MOST_BLOCKS = 48;
const LAGS_PER_YIELD = 500;

async function decodeBlock(ffmpeg: Ffmpeg, path: string, at: number, control: Control): Promise<Int16Array> {
  const seek = Math.max(0, at - LEAD);
  const inputs = [[...(seek > 0 ? ['-ss', `${seek}`] : []), '-t', `${LEAD + BLOCK + LENGTH + 2 * SLACK}`]];
  // Silence fills in where the sound starts late, so that a sample's place gives its time.
  const filters = `aresample=${RATE}:async=1:first_pts=0,atrim=start=${at - seek}`;
  const output = ['-map', '0:a:0', '-af', filters, '-ac', '1', '-f', 's16le', 'pipe:1'];
  const { output: bytes } = await runFfmpeg(ffmpeg, { path, inputs, output }, control).catch(
    (error: unknown) => {
      // Sound that cannot be decoded counts as silence: the pictures still match.
      if (error instanceof Undecodable) return { output: Buffer.alloc(0) };
      throw error;
    },
  );
  return new Int16Array(new Uint8Array(bytes.subarray(0, bytes.length & ~1)).buffer);
}

const energyOf = (samples: Int16Array): number => samples.reduce((sum, sample) => sum + sample * sample, 0);
const isSilent = (samples: Int16Array): boolean => energyOf(samples) <= 9 * samples.length;

/** Lossy coders keep the waveform at these low frequencies. */
async function isFoundIn(ours: Int16Array, theirs: Int16Array, control: Control): Promise<boolean> {
  const enough = 0.6 * Math.sqrt((energyOf(ours) * energyOf(theirs) * ours.length) / theirs.length);
  for (let lag = 0; lag <= 2 * SLACK * RATE; lag++) {
    if (lag % LAGS_PER_YIELD === 0) await control.yieldOrCancel();
    let product = 0;
    // Every seventh sample gives the same sum, near enough.
    for (let index = Math.min(ours.length, theirs.length - lag) - 1; index >= 0; index -= 7)
      product += ours[index]! * theirs[index + lag]!;
    if (7 * Math.abs(product) > enough) return true;
  }
  return false;
}

/** Whether the first sound tracks are the same in the middle of the overlap. */
type SoundCheck = (long: string, short: string, overlap: Overlap) => Promise<boolean>;

function soundChecker(ffmpeg: Ffmpeg, control: Control): SoundCheck {
  const blocks = new Map<string, Promise<Int16Array>>();
  async function listen(path: string, at: number, length: number): Promise<Int16Array> {
    const start = BLOCK * Math.floor(at / BLOCK);
    const key = `${start} ${path}`;
    const block = blocks.get(key) ?? decodeBlock(ffmpeg, path, start, control);
    blocks.delete(key);
    blocks.set(key, block);
    for (const oldest of [...blocks.keys()].slice(0, -MOST_BLOCKS)) blocks.delete(oldest);
    return (await block).subarray(RATE * (at - start), RATE * (at - start + length));
  }

  return async (long, short, { offset, length }) => {
    const heard = Math.min(LENGTH, Math.max(0.3, length - 2 * SLACK));
    const at = Math.max(0, -offset) + (length - heard) / 2;
    const ours = await listen(short, at, heard);
    const theirs = await listen(long, Math.max(0, at + offset - SLACK), heard + 2 * SLACK);
    if (isSilent(ours) || isSilent(theirs)) return isSilent(ours) === isSilent(theirs);
    return isFoundIn(ours, theirs, control);
  };
}

export const VIDEO_KIND = 'video 1';
/** Checking a pair may decode, so each video keeps its verdicts, under the other's path and stamp. */
const VERDICT_KIND = 'video pairs 2';

type Video = Known<VideoFacts>;
type Verdict = Omit<VideoPair, 'a' | 'b'> | null;

interface Videos {
  context: MatchContext;
  ffmpeg: Ffmpeg;
  videos: Video[];
  haveSameSound: SoundCheck;
  body: (file: number) => Uint8Array | undefined;
}

async function judge(
  { context: { table, control }, ffmpeg, body, haveSameSound }: Videos,
  long: Video,
  short: Video,
  turns: [number, number],
): Promise<Verdict> {
  const [longPath, shortPath] = [pathOf(table, long.file), pathOf(table, short.file)];
  const sampled = ({ file, info }: Video, turn: number): SampledVideo => ({
    duration: info.duration,
    frames: unpackFrames(body(file) ?? new Uint8Array()),
    turn,
  });
  const overlap = await compareVideos(sampled(long, turns[0]), sampled(short, turns[1]), async (stretches) =>
    toFrames(await grabFrames(ffmpeg, longPath, long.info.stream, stretches, control), long.info.area),
  );
  if (!overlap) return null;
  const bothSound = [long, short].every(({ info }) => info.media.soundTracks?.length);
  const hasOtherSound = bothSound && !(await haveSameSound(longPath, shortPath, overlap));
  return { ...overlap, isTurned: turns[0] !== turns[1], hasOtherSound };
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

  async function check(index: number, candidates: VideoCandidate[]): Promise<void> {
    if (index % 50 === 0) await control.yieldOrCancel();
    const video = videos[index]!;
    const stored = candidates.length > 0 ? verdicts.get(video.file) : undefined;
    const known = stored && 'info' in stored ? stored.info : {};
    const fresh: Record<string, Verdict> = {};
    for (const { a, b, turn } of candidates) {
      const [other, key] = [videos[a]!, keyOf(videos[a]!)];
      const isLonger = video.info.duration > other.info.duration;
      try {
        if (!(key in known)) await control.yieldOrCancel();
        const verdict =
          key in known
            ? known[key]
            : await (isLonger ? judge(all, video, other, [turn, 0]) : judge(all, other, video, [0, turn]));
        fresh[key] = verdict ?? null;
        if (verdict) found.push({ ...verdict, a: isLonger ? b : a, b: isLonger ? a : b });
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        skip(
          pathOf(table, video.file),
          reason('pair-not-compared', { path: pathOf(table, other.file), reason: reasonOf(error) }),
        );
      }
    }
    if (Object.keys(fresh).some((key) => !(key in known))) verdicts.put(video.file, { info: fresh });
    meter.advance(1);
  }

  meter.begin('compare-videos', { files: videos.length });
  const source = findVideoCandidates(...takeFeatures(videos));
  let next = 0;
  await drain(width, () => (next < videos.length ? check(next++, source.next().value ?? []) : undefined));
  return found.sort((x, y) => x.a - y.a || x.b - y.b);
}

async function* findSimilarVideos(
  context: MatchContext,
  files: number[],
  ffmpeg?: Ffmpeg,
): AsyncGenerator<LookAlikes> {
  if (!ffmpeg) return;
  const { table, pool, control } = context;
  const width = Math.min(4, availableParallelism());
  const { known: videos, body } = await gatherFacts<VideoFacts>(context, files, {
    kind: VIDEO_KIND,
    stage: 'fingerprint-videos',
    width,
    async learn(file, path) {
      const [headers] = await pool.run('describe', toBatch(table, [file]));
      return printVideo(ffmpeg, path, headers!.info, control);
    },
    isStale: ({ isCutOff, isToolChecked }) => isCutOff && !isToolChecked,
    skipAs: 'looks-not-compared',
  });
  const pairs = await checkPairs(
    { context, ffmpeg, videos, body, haveSameSound: soundChecker(ffmpeg, control) },
    width,
  );
  yield* clustersOf(videos, pairs, {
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
};
