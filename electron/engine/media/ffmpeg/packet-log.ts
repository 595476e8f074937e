/** Reads the output of ffmpeg's `framecrc` and `streamhash` muxers as it comes: a film has millions of packets. */
import type { Stream } from './probe.ts';

export interface Timing {
  /** When some of its packets play, in milliseconds. */
  times: number[];
  /** Packets that an edit list hides. */
  hidden: number;
}

/** Of picture and sound, the first packets are noted, and then one in so many. */
const STRIDE = 64;
const DISCARD = 4;
const NO_TIME = -(2 ** 63);

const TIME_BASE = /^#tb (\d+): (\d+)\/(\d+)/;
const PACKET = /^(\d+), +(-?\d+), +(-?\d+), +(-?\d+),(?:.*F=0x(\w+))?/;
const HASH = /^(\d+),\w,SHA256=(\w+)/;

export function openPacketLog(streams: Stream[]): {
  onData: (chunk: Buffer) => void;
  hashes: string[];
  timings: Timing[];
} {
  const hashes: string[] = [];
  const timings = streams.map((stream) => ({ stream, times: [] as number[], hidden: 0, count: 0, tick: 1 }));
  let rest = '';

  function takePacket([, index, dts, pts, duration, flags = '0']: RegExpExecArray): void {
    const timing = timings[Number(index)];
    if (!timing) return;
    const { stream, times, tick } = timing;
    const time = tick * Number(Number(pts) === NO_TIME ? dts : pts);
    const count = timing.count++;
    if (parseInt(flags, 16) & DISCARD) timing.hidden++;
    if (stream.codec_type === 'subtitle') times.push(time, time + tick * Number(duration));
    // Each container cuts uncompressed sound into packets of its own.
    else if (stream.codec_name?.startsWith('pcm_') ? count === 0 : count < STRIDE || count % STRIDE === 0)
      times.push(time);
  }

  function takeLine(line: string): void {
    const packet = PACKET.exec(line);
    if (packet) return takePacket(packet);
    const [, index, above, below] = TIME_BASE.exec(line) ?? [];
    const timing = timings[Number(index)];
    if (timing) timing.tick = (1000 * Number(above)) / Number(below);
    const hash = HASH.exec(line)?.[2];
    if (hash) hashes.push(hash);
  }

  function onData(chunk: Buffer): void {
    const lines = (rest + chunk.toString('latin1')).split('\n');
    rest = lines.pop() ?? '';
    lines.forEach(takeLine);
  }
  return { onData, hashes, timings };
}
