/** How a video or a recording is coded, in words. */
import { formatCount } from '../../../shared/format.ts';
import type { MediaInfo } from '../../../shared/media.ts';
import { facts } from './labels.ts';
import { visibleText } from './path-parts.ts';

export function bitRateText({ bitrate }: MediaInfo): string {
  return bitrate ? `${formatCount(bitrate / 1000)} kbit/s` : '';
}

export function sampleRateText({ sampleRate }: MediaInfo): string {
  return sampleRate ? `${sampleRate / 1000} kHz` : '';
}

export function channelsText({ channels }: MediaInfo): string {
  return channels ? (['mono', 'stereo'][channels - 1] ?? `${channels} channels`) : '';
}

export function tracksText(tracks: string[] = []): string {
  return visibleText(tracks.join(', '));
}

/** "H.264 · 4,200 kbit/s · Sound: eng AAC · Subtitles: fre SUBRIP", "FLAC · 44.1 kHz · stereo · lossless", or ''. */
export function encodingText(media: MediaInfo): string {
  const { kind, codec = '', soundTracks, subtitles, lossless } = media;
  const details =
    kind === 'video'
      ? [
          soundTracks && (soundTracks.length > 0 ? `Sound: ${tracksText(soundTracks)}` : 'No sound'),
          subtitles?.length ? `Subtitles: ${tracksText(subtitles)}` : '',
        ]
      : [sampleRateText(media), channelsText(media), lossless ? 'lossless' : ''];
  return facts(visibleText(codec), bitRateText(media), ...details);
}
