import type { MediaInfo } from '../../../../shared/media.ts';
import type { Control } from '../../base/control.ts';
import { runFfmpeg, type Ffmpeg } from './ffmpeg.ts';

export interface Stream {
  index: number;
  codec_type?: string;
  codec_name?: string;
  width?: number;
  height?: number;
  duration?: string;
  nb_frames?: string;
  time_base?: string;
  bit_rate?: string;
  sample_rate?: string;
  channels?: number;
  disposition?: { attached_pic?: number };
  tags?: Record<string, string>;
}

export interface Probe {
  streams: Stream[];
  /** The first picture stream that is not cover art. */
  video?: Stream;
  /** Seconds, as the container claims. */
  duration?: number;
  /** The same for the picture alone, which may end before the sound. */
  videoDuration?: number;
}

function lengthOf(
  { duration, nb_frames: ticks, time_base: tick = '', tags }: Stream,
  container?: string,
): number {
  // ffmpeg shortens the duration of a cut-off AVI to fit its size, which would hide the cut.
  const [numerator, denominator] = tick.split('/');
  const counted = container === 'avi' ? (Number(ticks) * Number(numerator)) / Number(denominator) : 0;
  // Matroska has it only in a tag. An editor may leave a stale one under another name, such as DURATION-eng.
  const tagged = tags?.DURATION?.split(':').reduce((sum, part) => 60 * sum + Number(part), 0) ?? 0;
  return counted || Number(duration) || tagged;
}

export async function probe(ffmpeg: Ffmpeg, path: string, control: Control): Promise<Probe> {
  const output = ['-of', 'json', '-show_streams', '-show_entries', 'format=duration,format_name'];
  const result = await runFfmpeg(ffmpeg, { program: 'ffprobe', path, output, seconds: 30 }, control);
  const { streams = [], format } = JSON.parse(result.output.toString()) as {
    streams?: Stream[];
    format?: { duration?: string; format_name?: string };
  };
  const video = streams.find((stream) => stream.codec_type === 'video' && !stream.disposition?.attached_pic);
  const duration = Number(format?.duration) || Number(video?.duration) || undefined;
  return {
    streams,
    video,
    duration,
    videoDuration: video && (lengthOf(video, format?.format_name) || duration),
  };
}

export function tracksOf({ streams }: Probe): Pick<MediaInfo, 'soundTracks' | 'subtitles'> {
  const labels = (type: string): string[] =>
    streams
      .filter((stream) => stream.codec_type === type)
      .map(({ tags, codec_name: codec }) =>
        [tags?.language === 'und' ? '' : tags?.language, codec?.toUpperCase()].filter(Boolean).join(' '),
      );
  return { soundTracks: labels('audio'), subtitles: labels('subtitle') };
}
