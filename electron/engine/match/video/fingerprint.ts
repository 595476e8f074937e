/** A video as it is compared: tiny grey frames without their black bars, each with its time. */
import { deflateSync, inflateSync } from 'node:zlib';
import type { MediaInfo } from '../../../../shared/media.ts';
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Undecodable } from '../../base/errors.ts';
import type { Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import { GRAB_SIDE, grabFrames, type Grabbed, type Stretch } from '../../formats/ffmpeg/frames.ts';
import { probe, tracksOf } from '../../formats/ffmpeg/streams.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { bitCount } from '../pictures/feature-index.ts';
import { FEATURE_WORDS, viewFeatures } from '../pictures/features.ts';
import { contentArea, render, WHOLE, type Area, type Plane } from '../pictures/plane.ts';

export const SIDE = 24;
const SIZE = SIDE * SIDE;

export interface Frame {
  time: number;
  values: Float32Array;
}

export const planeOf = ({ values }: Frame): Plane => ({ width: SIDE, height: SIDE, values });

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

export function toFrames(grabbed: Grabbed[], { x, y, width, height }: Area): Frame[] {
  // The rim is where bars bleed in, and where encoders pad.
  const inner = { x: x + 0.03 * width, y: y + 0.03 * height, width: 0.94 * width, height: 0.94 * height };
  return grabbed.map(({ time, grey }) => ({
    time,
    values: render(grabbedPlane(new Float32Array(grey)), inner, SIDE, SIDE, 0.55).values,
  }));
}

/** In order of time, and each moment once. */
export function merged(...lists: Frame[][]): Frame[] {
  return lists
    .flat()
    .sort((a, b) => a.time - b.time)
    .filter((frame, index, all) => index === 0 || frame.time - all[index - 1]!.time > 0.01);
}

export function spread({ values }: Frame): { mean: number; deviation: number } {
  let sum = 0;
  let squares = 0;
  for (let at = 0; at < SIZE; at++) {
    sum += values[at]!;
    squares += values[at]! ** 2;
  }
  return { mean: sum / SIZE, deviation: Math.sqrt(Math.max(0, squares / SIZE - (sum / SIZE) ** 2)) };
}

/** Black, white and blank frames are in every film, and say nothing. */
export const isTelling = (frame: Frame): boolean => spread(frame).deviation > 4;

export function packFrames(frames: Frame[]): Uint8Array {
  const bytes = new Uint8Array(frames.length * (4 + SIZE));
  bytes.set(new Uint8Array(Float32Array.from(frames, ({ time }) => time).buffer));
  // Each frame less the one before it, which deflates well.
  frames.forEach(({ values }, index) => {
    const start = 4 * frames.length + index * SIZE;
    const before = frames[index - 1]?.values;
    for (let at = 0; at < SIZE; at++)
      bytes[start + at] = Math.round(values[at]!) - Math.round(before?.[at] ?? 0);
  });
  return deflateSync(bytes, { level: 1 });
}

export function unpackFrames(body: Uint8Array): Frame[] {
  const bytes = inflateSync(body);
  const count = bytes.length / (4 + SIZE);
  for (let at = 4 * count + SIZE; at < bytes.length; at++) bytes[at]! += bytes[at - SIZE]!;
  return Array.from({ length: count }, (_, index) => ({
    time: bytes.readFloatLE(4 * index),
    values: new Float32Array(bytes.subarray(4 * count + index * SIZE, 4 * count + (index + 1) * SIZE)),
  }));
}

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
  return {
    info: { media, stream: video.index, area, duration, isCutOff, isToolChecked: true },
    keys: keysOf(frames),
    body: packFrames(frames),
  };
}
