/**
 * A video's fingerprint: one stretch of closely spaced frames, which two copies share however their key
 * frames fall, and single key frames from all over, which an excerpt's own stretch can meet.
 */
import type { MediaInfo } from '../../../../shared/media.ts';
import { Undecodable } from '../../errors.ts';
import type { Ffmpeg } from '../../media/ffmpeg/ffmpeg.ts';
import { grabFrames, type Stretch } from '../../media/ffmpeg/grab-frames.ts';
import { probe, tracksOf } from '../../media/ffmpeg/probe.ts';
import type { NewFact } from '../../store/facts.ts';
import type { Control } from '../../threads/control.ts';
import { FEATURE_WORDS, viewFeatures } from '../pictures/features.ts';
import { bitCount } from '../pictures/feature-index.ts';
import { WHOLE, type Area } from '../pictures/plane.ts';
import { isTelling, merged, packFrames, pictureArea, planeOf, toFrames, type Frame } from './frames.ts';

export interface VideoFacts {
  media: MediaInfo;
  /** Which stream holds the picture, and the part of it inside black bars. */
  stream: number;
  area: Area;
  /** Seconds that can be decoded. Less than the container claims when the file is cut off. */
  duration: number;
  isCutOff: boolean;
  /** Absent from the prints of earlier releases, which took an ffmpeg that failed midway for a cut. */
  isToolChecked?: true;
}

/** Seconds between the frames of a stretch. */
export const STEP = 0.25;
/** Where a stretch may start: the same for copies of about one length, and past the intro of a long video. */
const STARTS = [0, 100, 400];

function stretchesFor(duration: number, pixels: number): Stretch[] {
  // Half a minute of full HD takes a few seconds to decode. A smaller picture is allowed longer.
  const length = Math.min(60, Math.max(20, (30 * 1920 * 1080) / pixels));
  // A length near a boundary gets both, since its trimmed copy may fall on the other side.
  const starts = new Set(
    [0.9, 1.1].map((slack) => STARTS.findLast((start) => 2 * start <= slack * duration) ?? 0),
  );
  const close = [...starts].map((at) => ({ at, length, step: duration <= 15 ? STEP / 2 : STEP }));
  const count = Math.ceil(Math.min(duration / 4, Math.max(90, duration / 45), 240));
  const times = Array.from({ length: count }, (_, index) => ((index + 1) * duration) / count - 0.2);
  return [
    ...close,
    ...times
      .filter((time) => !close.some(({ at }) => time >= at && time <= at + length))
      .map((at) => ({ at })),
  ];
}

/** A frame's features are a picture's, with its time in milliseconds in place of the area. */
export function keysOf(frames: Frame[]): Uint8Array {
  const words: number[] = [];
  let last: number[] = [];
  for (const frame of frames.filter(isTelling)) {
    const features = viewFeatures(planeOf(frame), WHOLE);
    // A frame much like the last one adds nothing to the index.
    if (last.length > 0 && bitCount(features[0]! ^ last[0]!) + bitCount(features[1]! ^ last[1]!) < 5)
      continue;
    last = features;
    words.push(
      ...features.map((word, at) =>
        at % FEATURE_WORDS === 2 ? Math.max(0, Math.round(1000 * frame.time)) : word,
      ),
    );
  }
  return new Uint8Array(Uint32Array.from(words).buffer);
}

export async function printVideo(
  ffmpeg: Ffmpeg,
  path: string,
  headers: MediaInfo,
  control: Control,
): Promise<NewFact<VideoFacts>> {
  const found = await probe(ffmpeg, path, control);
  const { video } = found;
  if (!video) throw new Undecodable('it has no picture');
  // A recording that was never finished has no length in its header. Its start can still be compared.
  const claimed = found.videoDuration ?? 0;
  const stretches = stretchesFor(claimed, (video.width ?? 1) * (video.height ?? 1));
  const grabbed = await grabFrames(ffmpeg, path, video.index, stretches, control);
  if (grabbed.length === 0) throw new Undecodable('it is damaged: no frame can be decoded');
  const area = pictureArea(grabbed);
  const frames = merged(toFrames(grabbed, area));
  if (frames.filter(isTelling).length < 2)
    throw new Undecodable('too plain or too short to tell from other videos');

  const reached = frames.at(-1)?.time ?? 0;
  const margin = Math.max(2, 0.03 * claimed);
  // Key frames may be far apart, so only the absence of any frame near the end shows a cut.
  const end =
    claimed - reached > margin
      ? await grabFrames(ffmpeg, path, video.index, [{ at: claimed - margin, length: 2, step: 1 }], control)
      : frames;
  const isCutOff = end.length === 0;
  const duration = isCutOff || claimed === 0 ? reached : claimed;
  const media = {
    codec: video.codec_name,
    width: video.width,
    height: video.height,
    ...headers,
    duration,
    ...tracksOf(found),
  };
  return {
    info: { media, stream: video.index, area, duration, isCutOff, isToolChecked: true },
    keys: keysOf(frames),
    body: packFrames(frames),
  };
}
