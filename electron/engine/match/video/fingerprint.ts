/** Learns what is cached of a video: which frames to sample, where its picture is, and whether it is cut off. */
import type { MediaInfo } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Undecodable } from '../../base/errors.ts';
import type { Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { GRAB_SIDE, grabFrames, type Grabbed, type Stretch } from '../../formats/ffmpeg/frames.ts';
import { aspectOf, probe, tracksOf } from '../../formats/ffmpeg/streams.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { contentArea, render, WHOLE, type Area, type Plane } from '../pictures/plane.ts';
import { keysOf } from './candidates.ts';
import { isTelling, merged, packFrames, SIDE, STEP, type Frame } from './frame.ts';

const grabbedPlane = (values: Float32Array): Plane => ({ width: GRAB_SIDE, height: GRAB_SIDE, values });

/** What lies inside bars that are black in every frame. */
function pictureArea(frames: Grabbed[]): Area {
  const values = new Float32Array(GRAB_SIDE ** 2);
  for (const { grey } of frames) for (let at = 0; at < values.length; at++) values[at]! += grey[at]!;
  // Stretched, so that a dark film stands out from its bars.
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const scale = Math.min(3 / frames.length, 128 / (mean || 1));
  const area = contentArea(grabbedPlane(values.map((value) => value * scale)));
  return values[0]! / frames.length < 24 ? area : WHOLE;
}

export function toFrames(grabbed: Grabbed[], area: Area): Frame[] {
  return grabbed.map(({ time, grey }) => ({
    time,
    values: render(grabbedPlane(new Float32Array(grey)), area, SIDE, SIDE, 0.45).values,
  }));
}

export interface VideoFacts {
  media: MediaInfo;
  /** Which stream holds the picture, and the part of it inside black bars. */
  stream: number;
  area: Area;
  /** Of that part as displayed: its width over its height. */
  aspect: number;
  /** Seconds that can be decoded. Less than the container claims when the file is cut off. */
  duration: number;
  isCutOff: boolean;
}

/** Where a stretch may start: the same for copies of about one length, and past the intro of a long video. */
const STARTS = [0, 100, 400];

/**
 * One stretch of closely spaced frames, which two copies share however their key frames fall, and single
 * key frames from all over, which an excerpt's own stretch can meet.
 */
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

export async function printVideo(
  ffmpeg: Ffmpeg,
  path: string,
  headers: MediaInfo,
  control: Control,
): Promise<NewFact<VideoFacts>> {
  const found = await probe(ffmpeg, path, control);
  const { video } = found;
  if (!video) throw new Undecodable(reason('video-without-picture'));
  // A recording that was never finished has no length in its header. Its start can still be compared.
  const claimed = found.videoDuration ?? 0;
  const stretches = stretchesFor(claimed, (video.width ?? 1) * (video.height ?? 1));
  const grabbed = await grabFrames(ffmpeg, path, video.index, stretches, control);
  if (grabbed.length === 0) throw new Undecodable(reason('no-frame-decoded'));
  const area = pictureArea(grabbed);
  const frames = merged(toFrames(grabbed, area));
  if (frames.filter(isTelling).length < 2) throw new Undecodable(reason('video-too-plain'));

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
  const aspect = (aspectOf(video) * area.width) / area.height;
  return {
    info: { media, stream: video.index, area, aspect, duration, isCutOff },
    keys: keysOf(frames, aspect),
    body: packFrames(frames),
  };
}
