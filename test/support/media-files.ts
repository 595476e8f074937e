import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { needs } from './needs.ts';
import { scratch, writeTree } from './scratch.ts';

export function saved(bytes: Uint8Array, name = 'file') {
  return join(writeTree(scratch(), { [name]: bytes }), name);
}

/** Runs ffmpeg with arguments split at spaces, and gives the path of what it made. */
export function ffmpeg(name: string, options: string, ...inputs: string[]) {
  needs('ffmpeg');
  const path = join(scratch(), name);
  const flags = [...inputs.flatMap((input) => ['-i', input]), ...options.split(' ').filter(Boolean)];
  execFileSync('ffmpeg', ['-v', 'error', ...flags, path], { stdio: 'pipe' });
  return path;
}

const bytes = (size: number, ...values: number[]) =>
  Buffer.from(values.map((value) => value.toString(16).padStart(size * 2, '0')).join(''), 'hex');

function box(type: string, ...parts: (Buffer | string)[]) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([bytes(4, body.length + 8), Buffer.from(type), body]);
}

function hevcItem(png: Buffer) {
  const options = '-c:v libx265 -pix_fmt yuv420p -crf 12 -x265-params info=0';
  const mp4 = readFileSync(ffmpeg('still.mp4', options, saved(png, 'still.png')));
  const whole = (type: string) => {
    const start = mp4.indexOf(type) - 4;
    return mp4.subarray(start, start + mp4.readUInt32BE(start));
  };
  return {
    properties: [whole('hvcC'), box('ispe', bytes(4, 0), png.subarray(16, 24))],
    data: whole('mdat').subarray(8),
  };
}

/** A real HEIC of two PNGs. The thumbnail is the first item, so a reader must look for the primary one. */
export function heic(main: Buffer, thumbnail: Buffer, { turns = 0, crop = [] as number[] } = {}) {
  const [small, large] = [hevcItem(thumbnail), hevcItem(main)];
  const [width = main.readUInt32BE(16), height = main.readUInt32BE(20)] = crop;
  const clap = box('clap', bytes(4, width, 1, height, 1, 0, 1, 0, 1));
  const ipco = box('ipco', ...small.properties, ...large.properties, clap, box('irot', bytes(1, turns)));
  const ipma = box('ipma', bytes(4, 0, 2), bytes(1, 0, 1, 3, 0x81, 2, 0x86, 0, 2, 4, 0x83, 4, 0x85, 0x86));
  const place = (id: number, at: number, data: Buffer) => [bytes(2, id, 0, 1), bytes(4, at, data.length)];
  const head = (at: number) =>
    Buffer.concat([
      box('ftyp', 'heic', bytes(4, 0), 'mif1heic'),
      box(
        'meta',
        bytes(4, 0),
        box('hdlr', bytes(4, 0, 0), 'pict', Buffer.alloc(13)),
        box('pitm', bytes(2, 0, 0, 2)),
        box(
          'iloc',
          bytes(2, 0, 0, 0x4400, 2),
          ...place(1, at, small.data),
          ...place(2, at + small.data.length, large.data),
        ),
        box(
          'iinf',
          bytes(2, 0, 0, 2),
          ...[1, 2].map((id) => box('infe', bytes(2, 0x200, 0, id, 0), 'hvc1\0')),
        ),
        box('iref', bytes(4, 0), box('thmb', bytes(2, 1, 1, 2))),
        box('iprp', ipco, ipma),
      ),
    ]);
  return Buffer.concat([head(head(0).length + 8), box('mdat', small.data, large.data)]);
}

export const TIFF_PAYLOAD_AT = 1024;

/** A big-endian TIFF structure: directories of up to 15 tags in a chain, then `payload` at `TIFF_PAYLOAD_AT`. */
export function tiff(directories: Record<number, number | string>[], payload: Buffer = Buffer.alloc(0)) {
  const file = Buffer.alloc(TIFF_PAYLOAD_AT);
  file.write('MM\0*\0\0\0\x08', 'latin1');
  directories.forEach((tags, index) => {
    const at = 8 + index * 256;
    const entries = Object.entries(tags).flatMap(([tag, value]) => {
      if (typeof value === 'number') return [bytes(2, Number(tag), 4), bytes(4, 1, value)];
      return [bytes(2, Number(tag), 2), bytes(4, file.write(value, at + 200) + 1, at + 200)];
    });
    const next = index + 1 < directories.length ? at + 256 : 0;
    Buffer.concat([bytes(2, entries.length / 2), ...entries, bytes(4, next)]).copy(file, at);
  });
  return Buffer.concat([file, payload]);
}

/** Laid out as Nikon does: a thumbnail's directory first, then the preview, then 6000 by 4000 sensor data. */
export function nef(preview: Buffer, orientation = 1) {
  const first = { 256: 160, 257: 120, 271: 'NIKON CORPORATION', 274: orientation };
  return tiff(
    [first, { 513: TIFF_PAYLOAD_AT, 514: preview.length }, { 256: 6000, 257: 4000, 262: 32803 }],
    preview,
  );
}

/** The same JPEG, with another size in its frame header. */
export function claiming(jpeg: Buffer, width: number, height: number) {
  const copy = Buffer.from(jpeg);
  bytes(2, height, width).copy(copy, copy.indexOf('ffc00011', 0, 'hex') + 5);
  return copy;
}

/** A clip, and the same with zeros in place of a sector. */
export function clips(lostAt = 0.6): { whole: Buffer; damaged: Buffer } {
  const whole = readFileSync(
    ffmpeg('a.mp4', '-f lavfi -i testsrc2=s=320x240:d=6 -qp 4 -g 10 -preset ultrafast'),
  );
  const at = 4096 * Math.floor((lostAt * whole.length) / 4096);
  return { whole, damaged: Buffer.from(whole).fill(0, at, at + 1024) };
}
