/** How a video or a recording is coded, in words. */
import { formatNumber } from '../../../shared/format.ts';
import type { MediaInfo } from '../../../shared/media.ts';
import { message } from '../../../shared/messages/message.ts';
import { facts } from './labels.ts';
import { visibleText } from './path-parts.ts';

export function bitRateText({ bitrate }: MediaInfo): string {
  return bitrate ? message('encoding.bit-rate', { rate: bitrate / 1000 }) : '';
}

export function sampleRateText({ sampleRate }: MediaInfo): string {
  return sampleRate ? message('encoding.sample-rate', { rate: formatNumber(sampleRate / 1000, 3) }) : '';
}

export function channelsText({ channels }: MediaInfo): string {
  if (channels === 1) return message('encoding.mono');
  if (channels === 2) return message('encoding.stereo');
  return channels ? message('encoding.channels', { count: channels }) : '';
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
          soundTracks &&
            (soundTracks.length > 0
              ? message('encoding.sound', { tracks: tracksText(soundTracks) })
              : message('encoding.no-sound')),
          subtitles?.length ? message('encoding.subtitles', { tracks: tracksText(subtitles) }) : '',
        ]
      : [sampleRateText(media), channelsText(media), lossless ? message('encoding.lossless') : ''];
  return facts(visibleText(codec), bitRateText(media), ...details);
}
