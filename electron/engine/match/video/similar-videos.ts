/** The same video in another encoding, and excerpts: fingerprint each, find candidates through the index, check each pair. */
import { availableParallelism } from 'node:os';
import { Cancelled, reasonOf } from '../../errors.ts';
import type { Ffmpeg } from '../../media/ffmpeg/ffmpeg.ts';
import { grabFrames } from '../../media/ffmpeg/grab-frames.ts';
import { gatherFacts, type Known } from '../../scan/gather-facts.ts';
import { standing, type Layer } from '../../scan/layer.ts';
import { openFacts } from '../../store/facts.ts';
import { drain } from '../../threads/drain.ts';
import { pathOf, sizeOf, stampOf, toBatch } from '../../walk/file-table.ts';
import { CTIME, MTIME } from '../../walk/stamp.ts';
import { clustersOf, type Cluster } from '../likeness/cluster.ts';
import { takeFeatures } from '../pictures/feature-index.ts';
import { findVideoCandidates, type VideoCandidate } from './candidates.ts';
import { compareVideos } from './compare.ts';
import { toFrames, unpackFrames } from './frames.ts';
import { scoreVideos, toVideoLink, VIDEO_MERITS, type VideoPair } from './judge.ts';
import { soundChecker, type SoundCheck } from './same-sound.ts';
import { printVideo, type VideoFacts } from './video-print.ts';

export const VIDEO_KIND = 'video 1';
/** Checking a pair may decode, so each video keeps its verdicts, under the other's path and stamp. */
const VERDICT_KIND = 'video pairs 2';

type Video = Known<VideoFacts>;
type Verdict = Omit<VideoPair, 'a' | 'b'> | null;

interface Videos {
  layer: Layer;
  ffmpeg: Ffmpeg;
  videos: Video[];
  haveSameSound: SoundCheck;
  body: (file: number) => Uint8Array | undefined;
}

async function judge(
  { layer: { table, job }, ffmpeg, body, haveSameSound }: Videos,
  long: Video,
  short: Video,
  turns: [number, number],
): Promise<Verdict> {
  const [longPath, shortPath] = [pathOf(table, long.file), pathOf(table, short.file)];
  const reel = ({ file, info }: Video, turn: number): Parameters<typeof compareVideos>[0] => ({
    duration: info.duration,
    frames: unpackFrames(body(file) ?? new Uint8Array()),
    turn,
  });
  const overlap = await compareVideos(reel(long, turns[0]), reel(short, turns[1]), async (stretches) =>
    toFrames(await grabFrames(ffmpeg, longPath, long.info.stream, stretches, job.control), long.info.area),
  );
  if (!overlap) return null;
  const bothSound = [long, short].every(({ info }) => info.media.soundTracks?.length);
  const hasOtherSound = bothSound && !(await haveSameSound(longPath, shortPath, overlap));
  return { ...overlap, isTurned: turns[0] !== turns[1], hasOtherSound };
}

async function checkPairs(all: Videos, width: number): Promise<VideoPair[]> {
  const { layer, videos } = all;
  const { job, table, library, writer, options } = layer;
  const verdicts = openFacts<Record<string, Verdict>>(library, table, VERDICT_KIND);
  const keyOf = ({ file }: Video): string =>
    [
      sizeOf(table, file),
      stampOf(table, file, MTIME),
      stampOf(table, file, CTIME),
      pathOf(table, file),
    ].join();
  const found: VideoPair[] = [];

  async function check(index: number, candidates: VideoCandidate[]): Promise<void> {
    if (index % 50 === 0) await job.control.breathe();
    const video = videos[index]!;
    const stored = options.useCache && candidates.length > 0 ? verdicts.get(video.file) : undefined;
    const known = stored && 'info' in stored ? stored.info : {};
    const fresh: Record<string, Verdict> = {};
    for (const { a, b, turn } of candidates) {
      const [other, key] = [videos[a]!, keyOf(videos[a]!)];
      const isLonger = video.info.duration > other.info.duration;
      try {
        if (!(key in known)) await job.control.breathe();
        const verdict =
          key in known
            ? known[key]
            : await (isLonger ? judge(all, video, other, [turn, 0]) : judge(all, other, video, [0, turn]));
        fresh[key] = verdict ?? null;
        if (verdict) found.push({ ...verdict, a: isLonger ? b : a, b: isLonger ? a : b });
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        job.skip(
          pathOf(table, video.file),
          `not compared with ${pathOf(table, other.file)}: ${reasonOf(error)}`,
        );
      }
    }
    if (Object.keys(fresh).some((key) => !(key in known)))
      writer.later(() => verdicts.put(video.file, { info: fresh }));
    job.meter.advance(1);
  }

  job.meter.begin('compare-videos', { files: videos.length });
  const source = findVideoCandidates(...takeFeatures(videos));
  let next = 0;
  await drain(width, () => (next < videos.length ? check(next++, source.next().value ?? []) : undefined));
  return found.sort((x, y) => x.a - y.a || x.b - y.b);
}

export async function similarVideos(layer: Layer, ffmpeg: Ffmpeg): Promise<Cluster[]> {
  const { job, table } = layer;
  const width = Math.min(4, availableParallelism());
  const { known: videos, body } = await gatherFacts<VideoFacts>(layer, standing(layer, 'video'), {
    kind: VIDEO_KIND,
    stage: 'fingerprint-videos',
    width,
    async learn(file, path) {
      const [headers] = await job.pool.run('describe', toBatch(table, [file]));
      return printVideo(ffmpeg, path, headers!.info, job.control);
    },
    isStale: ({ isCutOff, isToolChecked }) => isCutOff && !isToolChecked,
    onProblem: (path, reason) => job.skip(path, `not compared by looks: ${reason}`),
  });
  const pairs = await checkPairs(
    { layer, ffmpeg, videos, body, haveSameSound: soundChecker(ffmpeg, job.control) },
    width,
  );
  return clustersOf(layer, videos, pairs, {
    kind: 'video',
    merits: VIDEO_MERITS,
    score: scoreVideos,
    toLink: toVideoLink,
  });
}
