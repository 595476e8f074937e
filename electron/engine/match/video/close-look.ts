/** One frame in colour and at its full size, for what the tiny grey ones cannot tell: which of two copies is the source. */
import { reason } from '../../../../shared/reason.ts';
import type { Control } from '../../base/control.ts';
import { Undecodable } from '../../base/errors.ts';
import { runFfmpeg, type Ffmpeg } from '../../formats/ffmpeg/ffmpeg.ts';
import type { NewFact } from '../../store/cache/facts.ts';
import { spectrumOf, type Spectrum } from '../pictures/spectrum.ts';
import type { VideoFacts } from './fingerprint.ts';

export interface CloseLook {
  spectrum: Spectrum;
  /** In levels: the strength of its colour, and of the part that does not follow from the tone, as sepia does. */
  colour: number;
  hues: number;
  isHdr: boolean;
  bits: number;
  /** Its tags name a program that converts videos. */
  isConverted: boolean;
}

const TONES = 16;

function coloursOf(rgb: Uint8Array): Pick<CloseLook, 'colour' | 'hues'> {
  const tones = Array.from({ length: TONES }, () => ({ count: 1e-9, blue: 0, red: 0 }));
  let [squares, count] = [0, 0];
  for (let at = 0; at + 2 < rgb.length; at += 3 * Math.ceil(rgb.length / 60_000), count++) {
    const grey = 0.299 * rgb[at]! + 0.587 * rgb[at + 1]! + 0.114 * rgb[at + 2]!;
    const [tone, blue, red] = [
      tones[Math.floor((grey * TONES) / 256)]!,
      rgb[at + 2]! - grey,
      rgb[at]! - grey,
    ];
    tone.count++;
    tone.blue += blue;
    tone.red += red;
    squares += blue * blue + red * red;
  }
  const tint = tones.reduce((sum, tone) => sum + (tone.blue ** 2 + tone.red ** 2) / tone.count, 0);
  const strength = (sum: number): number => Number(Math.sqrt(Math.max(0, sum) / count).toFixed(2));
  return { colour: strength(squares), hues: strength(squares - tint) };
}

const CONVERTERS =
  /^ +(?:encoder|software) *: .*(?:Lav[fc]|HandBrake|x26[45]|MEncoder|VirtualDub|Adobe|DaVinci|vlc)/im;
/** Early, so that little is decoded to reach it, and a whole second, so that copies of about one length agree on it. */
export const momentOf = (duration: number): number =>
  duration > 30 ? 12 : duration > 7 ? 3 : duration > 1.5 ? 1 : 0;

export interface Frame {
  pixels: Uint8Array;
  width: number;
  height: number;
}

/** `coding` has to give a PPM or PGM of 8 bits. */
export async function decodeFrame(
  ffmpeg: Ffmpeg,
  { path, stream, time, coding }: { path: string; stream: number; time: number; coding: string[] },
  control: Control,
): Promise<Frame & { log: string }> {
  const inputs = [['-an', '-sn', '-ss', time.toFixed(3)]];
  const frame = ['-map', `0:${stream}`, '-frames:v', '1', ...coding, '-f', 'image2pipe', 'pipe:1'];
  const { output, log } = await runFfmpeg(ffmpeg, { path, inputs, output: frame }, control);
  const header = /^P[56]\s(\d+) (\d+)\s255\s/.exec(output.toString('latin1', 0, 32));
  if (!header) throw new Undecodable(reason('no-frame-decoded'));
  return {
    pixels: output.subarray(header[0].length),
    width: Number(header[1]),
    height: Number(header[2]),
    log,
  };
}

const RGB = ['-pix_fmt', 'rgb24', '-c:v', 'ppm'];

export async function lookClosely(
  ffmpeg: Ffmpeg,
  path: string,
  { stream, duration }: VideoFacts,
  control: Control,
): Promise<NewFact<CloseLook>> {
  const wanted = { path, stream, time: momentOf(duration), coding: RGB };
  const { pixels: rgb, width, height, log } = await decodeFrame(ffmpeg, wanted, control);
  // ffmpeg describes its input anyway, which spares a probe.
  const input = log.split(/^(?:Stream mapping:|Output #0)/m)[0]!;
  const coding = new RegExp(`^ +Stream #0:${stream}\\b.*`, 'm').exec(input)?.[0] ?? '';
  return {
    info: {
      spectrum: spectrumOf(rgb, width, height),
      ...coloursOf(rgb),
      isHdr: /smpte2084|arib-std-b67/.test(coding),
      bits: Number(/p(1[0-6])[lb]e/.exec(coding)?.[1] ?? 8),
      isConverted: CONVERTERS.test(input),
    },
  };
}
