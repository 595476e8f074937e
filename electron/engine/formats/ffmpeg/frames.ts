/** Frames of a video, for comparing and for showing. It seeks to each place and decodes only there. */
import { reason } from '../../../../shared/reason.ts';
import { createControl, type Control } from '../../base/control.ts';
import { Undecodable, UserError } from '../../base/errors.ts';
import type { Preview } from '../decode/open-picture.ts';
import { chosenFfmpeg } from './chosen.ts';
import { runFfmpeg, type Ffmpeg } from './ffmpeg.ts';

/** Frames `step` seconds apart for `length` seconds; or, without those, a key frame near `at`, which costs least. */
export type Stretch = { at: number } | { at: number; length: number; step: number };

export const GRAB_SIDE = 96;
/** Each open input holds a decoder and the container's index in memory. */
const INPUTS_PER_CALL = 12;
/** A transport stream has no index: a seek lands between key frames, and shows nothing until the next. So it is tried again from this many seconds earlier. */
const LEADS = [0, 1.5, 12];
/** Added to every time, since a key frame may lie before the start. */
const EPOCH = 1000;
/** After this many places in a row that cannot be decoded, the rest of the file is taken to be missing. */
const MOST_FAILURES = 3;

export interface Grabbed {
  time: number;
  /** `GRAB_SIDE` squared, as displayed. */
  grey: Uint8Array;
}

const seekOf = ({ at }: Stretch, lead: number): number => Number(Math.max(0, at - lead).toFixed(3));

function optionsOf(stretch: Stretch, lead: number): string[] {
  const seek = seekOf(stretch, lead);
  return [
    ...['-skip_loop_filter', 'all', '-an', '-sn'],
    ...('length' in stretch
      ? ['-t', (stretch.at - seek + stretch.length).toFixed(3)]
      : ['-noaccurate_seek', '-threads', '1']),
    ...(seek > 0 ? ['-ss', String(seek)] : []),
  ];
}

function filtersOf(stretch: Stretch, lead: number): string {
  const seek = seekOf(stretch, lead);
  const from = Number((stretch.at - seek).toFixed(3));
  // `fps` repeats a frame for as long as it shows, which in a screen recording may be seconds.
  const pick =
    'length' in stretch
      ? `fps=48,select='gte(t,${from})*lt(t,${from + stretch.length})*(isnan(prev_selected_t)+gt(floor(t/${stretch.step}),floor(prev_selected_t/${stretch.step})))'`
      : 'trim=end_frame=1';
  // Raw output has no times, and the log is garbled by a damaged file's complaints. So each frame carries its milliseconds in an extra row.
  const stamp = `geq=interpolation=nearest:lum='if(lt(Y,${GRAB_SIDE}),p(X,Y),mod(floor((T+${seek + EPOCH})*1000/pow(256,min(X,4))),256))'`;
  return `${pick},scale=${GRAB_SIDE}:${GRAB_SIDE}:flags=area,format=gray,setsar=1,pad=${GRAB_SIDE}:${GRAB_SIDE + 1},${stamp},setpts=N/TB`;
}

const RAW_GREY = ['-r', '1', '-pix_fmt', 'gray', '-f', 'rawvideo', 'pipe:1'];

type Grab = (stretches: Stretch[], lead: number) => Promise<Grabbed[]>;

function grabber(ffmpeg: Ffmpeg, path: string, stream: number, control: Control): Grab {
  return async (stretches, lead) => {
    const chains = stretches.map((stretch, at) => `[${at}:${stream}]${filtersOf(stretch, lead)}[v${at}];`);
    const graph = `${chains.join('')}${stretches.map((_, at) => `[v${at}]`).join('')}concat=n=${stretches.length},settb=1,setpts=N`;
    const inputs = stretches.map((stretch) => optionsOf(stretch, lead));
    const options = ['-filter_complex_threads', '1', '-filter_complex', graph, ...RAW_GREY];
    const { output } = await runFfmpeg(ffmpeg, { path, inputs, output: options }, control);
    const [picture, size] = [GRAB_SIDE ** 2, GRAB_SIDE * (GRAB_SIDE + 1)];
    return Array.from({ length: Math.floor(output.length / size) }, (_, index) => ({
      time: output.readUInt32LE(index * size + picture) / 1000 - EPOCH,
      grey: output.subarray(index * size, index * size + picture),
    })).filter(({ time }) => time > -1);
  };
}

/** One damaged place fails the whole call, so the places of a failed call are tried one by one. */
async function grabWhatDecodes(grab: Grab, stretches: Stretch[], lead: number): Promise<Grabbed[]> {
  const attempt = (some: Stretch[]): Promise<Grabbed[] | undefined> =>
    grab(some, lead).catch((error: unknown) => {
      if (error instanceof Undecodable) return undefined;
      throw error;
    });
  const frames: Grabbed[] = [];
  for (let at = 0, failures = 0; at < stretches.length && failures < MOST_FAILURES; at += INPUTS_PER_CALL) {
    const batch = stretches.slice(at, at + INPUTS_PER_CALL);
    const all = await attempt(batch);
    frames.push(...(all ?? []));
    if (all) failures = 0;
    for (const stretch of all || batch.length === 1 ? [] : batch) {
      const one = failures < MOST_FAILURES ? await attempt([stretch]) : undefined;
      failures = one ? 0 : failures + 1;
      frames.push(...(one ?? []));
    }
  }
  return frames;
}

/** In no order. A place that cannot be decoded gives no frames. */
export async function grabFrames(
  ffmpeg: Ffmpeg,
  path: string,
  stream: number,
  stretches: Stretch[],
  control: Control,
): Promise<Grabbed[]> {
  const grab = grabber(ffmpeg, path, stream, control);
  const frames: Grabbed[] = [];
  let wanted = stretches;
  for (const lead of LEADS) {
    frames.push(...(await grabWhatDecodes(grab, wanted, lead)));
    // A long stretch can spare its start.
    wanted = wanted.filter(
      (stretch) =>
        'length' in stretch &&
        stretch.at > lead &&
        !frames.some(({ time }) => time > stretch.at - 0.03 && time < stretch.at + 0.4 * stretch.length),
    );
  }
  return frames;
}

interface Still {
  path: string;
  /** From the file's signature. */
  format: string | null;
  second: number;
  longestSide: number;
}

export interface Stills {
  /** As displayed and never enlarged. Rejects with a `UserError` that says why not. */
  take(still: Still): Promise<Preview>;
  close(): Promise<void>;
}

const AT_ONCE = 2;
/** Several screens' worth. What was asked for before those has long been scrolled past. */
const MOST_WAITING = 256;
const SECONDS = 30;
/** In any other container a seek may land between key frames, so decoding starts `LEAD` seconds early. */
const INDEXED = ['mp4', 'mov', '3gp', 'mkv', 'webm', 'avi'];
const LEAD = 12;

function stillOptions({ format, second, longestSide }: Still): { inputs: string[][]; output: string[] } {
  const lead = INDEXED.includes(format ?? '') ? 0 : Math.min(second, LEAD);
  const factor = `min(1,${longestSide}/max(iw*sar,ih))`;
  return {
    inputs: [second > lead ? ['-ss', (second - lead).toFixed(3)] : []],
    output: [
      ...['-map', '0:V:0', '-ss', lead.toFixed(3), '-frames:v', '1'],
      ...['-vf', `scale=w='max(1,${factor}*iw*sar)':h='max(1,${factor}*ih)',setsar=1`],
      ...['-c:v', 'mjpeg', '-q:v', '4', '-pix_fmt', 'yuvj420p', '-f', 'image2pipe', 'pipe:1'],
    ],
  };
}

/** The latest request goes first, since it is for what is on screen now. */
export function openStills(dataDir: string): Stills {
  const control = createControl();
  const waiting: { start(): void; drop(reason: Error): void }[] = [];
  const running = new Set<Promise<unknown>>();

  async function decode(still: Still): Promise<Preview> {
    const ffmpeg = chosenFfmpeg(dataDir);
    if (!ffmpeg) throw new UserError(reason('ffmpeg-not-installed'));
    const call = { path: still.path, seconds: SECONDS, ...stillOptions(still) };
    const { output } = await runFfmpeg(ffmpeg, call, control);
    if (output.length === 0) throw new UserError(reason('no-frame-there'));
    // Copied, since a small Buffer is a view of memory that others share.
    return { type: 'image/jpeg', bytes: new Uint8Array(output) };
  }

  function dispatch(): void {
    if (running.size < AT_ONCE) waiting.pop()?.start();
  }

  function dropAllBut(count: number): void {
    while (waiting.length > count) waiting.shift()?.drop(new UserError(reason('preview-dropped')));
  }

  return {
    take: (still) =>
      new Promise((resolve, drop) => {
        const start = (): void => {
          const job: Promise<unknown> = decode(still)
            .then(resolve, drop)
            .then(() => running.delete(job))
            .then(dispatch);
          running.add(job);
        };
        waiting.push({ start, drop });
        dropAllBut(MOST_WAITING);
        dispatch();
      }),
    async close() {
      control.cancel();
      dropAllBut(0);
      await Promise.all(running);
    },
  };
}
