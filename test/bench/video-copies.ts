/** Makes films from pictures, and copies of films in the ways that people make them. */
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { seeded } from './libraries.ts';

/** A string is split at its spaces. Paths go in arrays. */
export function ffmpeg(...parts: (string | string[])[]): void {
  const words = parts.flatMap((part) => (typeof part === 'string' ? part.split(' ') : part));
  execFileSync('ffmpeg', ['-nostdin', '-v', 'fatal', '-y', ...words]);
}

export const H264 = '-c:v libx264 -preset ultrafast -pix_fmt yuv420p';
export const hiss = (seed: number) => `-f lavfi -i anoisesrc=r=16000:c=pink:seed=${seed}`;

/** A picture's path, or nothing for black, and how many seconds it shows. */
export type Shot = [picture: string | undefined, seconds: number];

/** Each shot pans over its picture along a path that depends on the picture's name alone. */
export function writeFilm(
  path: string,
  shots: Shot[],
  { width = 320, aspect = 4 / 3, rate = 25, sound = 0, coding = H264 } = {},
) {
  const height = Math.round(width / aspect);
  const chains = shots.map(([picture, seconds], index) => {
    if (!picture) return `color=black:${width}x${height}:r=${rate}:d=${seconds},setsar=1[v${index}];`;
    const { between } = seeded(picture.slice(picture.lastIndexOf('/')));
    const sway = () => `(0.5+0.5*sin(${between(15, 60) / 100}*t+${between(0, 62) / 10}))`;
    const input = shots.slice(0, index).filter(([other]) => other).length;
    const still = `scale=${1.5 * width}:${1.5 * height},setsar=1,format=yuv420p,loop=${Math.round(seconds * rate) - 1}:1`;
    return `[${input}]${still},settb=1/${rate},setpts=N,crop=${width}:${height}:(iw-ow)*${sway()}:(ih-oh)*${sway()}[v${index}];`;
  });
  const pictures = shots.flatMap(([picture]) => (picture ? [['-i', picture]] : []));
  const graph = `${chains.join('')}${shots.map((_, index) => `[v${index}]`).join('')}concat=n=${shots.length}`;
  const length = shots.reduce((sum, [, seconds]) => sum + seconds, 0);
  ffmpeg(
    ...pictures,
    sound ? hiss(sound) : [],
    ['-filter_complex', graph],
    `-r ${rate} -t ${length} ${coding}`,
    [path],
  );
}

export function waysToCopy(seconds: number): Record<string, string> {
  const trim = Math.min(7, 0.17 * seconds);
  return {
    'hevc.mkv': '-c:v libx265 -preset ultrafast -x265-params log-level=none -crf 30 -c:a ac3 -ar 32000',
    'vp9.webm': '-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -crf 40 -b:v 0 -c:a libopus',
    'mpeg4.avi': '-c:v mpeg4 -q:v 8 -c:a libmp3lame',
    'half.mp4': `-vf scale=trunc(iw/4)*2:-2 ${H264}`,
    'starved.mp4': `${H264} -crf 37`,
    'rate.mov': `-r 12 ${H264}`,
    'bars.mp4': `-vf pad=iw:trunc(ih*0.67)*2:0:(oh-ih)/2 ${H264}`,
    'pillars.mkv': `-vf pad=trunc(iw*0.67)*2:ih:(ow-iw)/2:0 ${H264} -c:a aac`,
    'start.ts': `-ss ${trim} -c:v mpeg2video -r 25 -q:v 6`,
    'end.mp4': `-t ${seconds - trim} ${H264}`,
    'all.mkv': `-ss ${trim / 2} -t ${seconds - trim} -vf scale=200:-2,pad=iw:ih+40:0:20 -r 30 ${H264} -crf 30 -c:a aac`,
  };
}

/** Returns the names' endings. */
export function writeVideoCopies(original: string, prefix: string, seconds: number): string[] {
  const ways = { ...waysToCopy(seconds), 'sideways.mp4': `-vf transpose=1 ${H264}` };
  ffmpeg(['-i', original], ...Object.entries(ways).flatMap(([name, options]) => [options, [prefix + name]]));
  // As a phone stores it: on its side, with a tag that sets it upright. ffmpeg 6 has a new option for that.
  const [input, output] = [['-i', `${prefix}sideways.mp4`], [`${prefix}tagged.mp4`]];
  const hasOption = execFileSync('ffmpeg', ['-hide_banner', '-h', 'full'], { maxBuffer: 1e8 }).includes(
    '-display_rotation',
  );
  ffmpeg(
    hasOption ? '-display_rotation 90' : [],
    input,
    '-c copy',
    hasOption ? [] : '-metadata:s:v rotate=90',
    output,
  );
  rmSync(`${prefix}sideways.mp4`);
  return [...Object.keys(waysToCopy(seconds)), 'tagged.mp4'];
}

/** A filter that leaves out the stretches between these pairs of seconds. */
export function without(...cuts: [from: number, to: number][]): string {
  const dropped = cuts.map(([from, to]) => `between(t,${from},${to})`).join('+');
  const shift = cuts.map(([from, to]) => `gt(T,${to})*${to - from}`).join('+');
  return `select='not(${dropped})',setpts='PTS-(${shift})/TB'`;
}

/** What each kind of edit must be called. An edit's name starts with its kind. */
export const EDIT_NAMES = {
  logo: 'watermarked',
  crop: 'cropped',
  portrait: 'cropped',
  cut: 'a part cut out',
};

/** Filters by name. Places and sizes depend on `seed`. */
export function waysToEdit(seconds: number, seed: string): Record<string, string> {
  const { between } = seeded(seed);
  const share = (low: number, high: number) => between(low, high) / 100;
  const box = (x: number, y: number, width: number, height: number, colour: string) =>
    `drawbox=iw*${x}:ih*${y}:iw*${width}:ih*${height}:${colour}:fill`;
  const [x, y] = [between(0, 1) ? 0.03 : 0.72, between(0, 1) ? 0.04 : 0.76];
  const span = (from: number, length: number): [number, number] => [
    from * seconds,
    (from + length) * seconds,
  ];
  const portrait = 'crop=trunc(ih*9/32)*2:ih';
  return {
    'logo-small': box(0.82, 0.05, 0.14, 0.1, 'white'),
    'logo-large': `${box(x, y, 0.25, 0.2, 'yellow')},${box(x + 0.04, y + 0.06, 0.17, 0.08, 'navy')}`,
    'logo-anywhere': `${box(share(10, 70), share(10, 70), 0.18, 0.18, 'red')},scale=240:-2`,
    'crop-centred': 'crop=trunc(iw*0.45)*2:trunc(ih*0.45)*2',
    'crop-aside': `crop=trunc(iw*0.45)*2:trunc(ih*0.45)*2:iw*${share(0, 10)}:ih*${share(0, 10)},scale=400:-2`,
    'portrait-centred': portrait,
    'portrait-aside': `${portrait}:(iw-ow)*${share(0, 100)}:0,scale=180:320`,
    'cut-once': without(span(share(25, 40), share(15, 35))),
    ...(seconds >= 8 && { 'cut-twice': without(span(0.2, share(10, 15)), span(0.6, share(10, 20))) }),
  };
}

/** Silent copies, each with one edit. Returns the names' endings. */
export function writeVideoEdits(original: string, prefix: string, edits: Record<string, string>): string[] {
  const outputs = Object.entries(edits).flatMap(([name, filters]) => [
    `-an -vf ${filters} ${H264} -crf 26`,
    [`${prefix}${name}.mp4`],
  ]);
  ffmpeg(['-i', original], ...outputs);
  return Object.keys(edits).map((name) => `${name}.mp4`);
}
