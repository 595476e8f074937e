// Checks real pictures against DIR/dimensions.tsv (path, format, width, height), and that each has a preview.
// Then the files of rarer formats in `real/formats` beside DIR, in a process and in a thread.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sharp } from 'sharp';
import { sentenceOf } from '../electron/engine/base/text.ts';
import { openDecoder, type Decoder } from '../electron/engine/formats/decode/decoder.ts';
import { openFrames } from '../electron/engine/formats/decode/open-frames.ts';
import { openPicture } from '../electron/engine/formats/decode/open-picture.ts';
import { countPages } from '../electron/engine/formats/decode/pages.ts';
import { describeFile, readFrame } from '../electron/engine/formats/describe.ts';
import { bufferReader } from '../electron/engine/formats/reader.ts';

const SIDE = 256;

function readRows(folder: string | undefined): string[][] {
  try {
    if (!folder) throw new Error('no folder was given');
    const lines = readFileSync(join(folder, 'dimensions.tsv'), 'utf8').trim().split(/\r?\n/).slice(1);
    if (lines.length === 0) throw new Error('it has no rows');
    return lines.map((line) => line.split('\t').map((cell, i) => (i === 0 ? join(folder, cell) : cell)));
  } catch (error) {
    console.error(
      `Cannot read dimensions.tsv: ${sentenceOf(error)}\nUsage: node scripts/check-samples.ts DIR`,
    );
    return process.exit(2);
  }
}

const rows = readRows(process.argv[2]);
const [inProcess, inThread] = [openDecoder(), openDecoder({ isolation: 'thread', size: 1 })];

async function check([path = '', format, width, height]: string[], decoder: Decoder): Promise<void> {
  const { info } = await describeFile(path);
  const found = info.problem ?? `${info.format} ${info.width}x${info.height}`;
  if (found !== `${format} ${width}x${height}`)
    throw new Error(`expected ${format} ${width}x${height}, got ${found}`);
  const { type, bytes } = await decoder.preview(path, SIDE);
  const frame = readFrame(bufferReader(Buffer.from(bytes)), type.replace('image/', ''));
  const scale = Math.min(1, SIDE / Math.max(Number(width), Number(height)));
  if (!frame || Math.hypot(frame.width - Number(width) * scale, frame.height - Number(height) * scale) > 3) {
    throw new Error(`its preview is ${frame?.width}x${frame?.height}`);
  }
}

/** Name, format, width, height and pages, as exiftool and heif-info give them; then the width of the thumbnail that must serve. */
const RARER = [
  'sony.hif heic 4240 2832 1 320',
  'galaxy-s24.heic heic 4000 1848 1 512',
  'iphone.heic heic 4032 3024 1 320',
  'motion-photo.heic heic 3000 4000 1 384',
  'no-preview.dng dng 1734 1156 1',
  'ultra-hdr.jpg jpeg 4080 3072 1',
  'animation.webp webp 320 240 101',
];
/** Of 255. Padding left in a thumbnail, or a wrong turn, gives several times this. */
const MOST_DIFFERENCE = 6;

function expectEqual(what: string, found: unknown, expected: string | undefined): void {
  if (String(found) !== expected) throw new Error(`expected ${expected} for ${what}, got ${String(found)}`);
}

async function checkRarer(row: string[]): Promise<void> {
  const [path = '', , width, , pages, thumbnailWidth] = row;
  for (const decoder of [inProcess, inThread]) await check(row, decoder);
  expectEqual('its pages', await countPages(path), pages);
  expectEqual('its decoded frames', (await openFrames(path, 32)).count, pages);
  if (!thumbnailWidth) return;
  const [small, large] = [await openPicture(path, 240), await openPicture(path, 700)];
  expectEqual("its thumbnail's width", (await small.metadata()).width, thumbnailWidth);
  expectEqual('its decoded width', (await large.metadata()).width, width);
  const shrunk = (picture: Sharp): Promise<Buffer> =>
    picture.resize(32, 32, { fit: 'fill' }).raw().toBuffer();
  const [a, b] = [await shrunk(small), await shrunk(large)];
  const difference = a.reduce((sum, value, at) => sum + Math.abs(value - b[at]!), 0) / a.length;
  if (difference > MOST_DIFFERENCE) throw new Error(`its thumbnail differs from it by ${difference}`);
}

const failureOf = (row: string[], checking: Promise<void>): Promise<string | void> =>
  checking.catch((error) => `${row[0]}: ${sentenceOf(error)}`);

const results = await Promise.all(rows.map((row) => failureOf(row, check(row, inProcess))));
const rarer = join(process.argv[2] ?? '', '../real/formats');
if (!existsSync(rarer)) console.log(`NOT RUN: the check of rarer formats, because ${rarer} is absent.`);
else
  for (const line of RARER) {
    const row = line.split(' ').map((cell, i) => (i === 0 ? join(rarer, cell) : cell));
    results.push(await failureOf(row, checkRarer(row)));
  }
await Promise.all([inProcess.close(), inThread.close()]);
const failures = results.filter((result) => result !== undefined);
for (const failure of failures) console.error(failure);
console.log(`${results.length - failures.length} passed, ${failures.length} failed`);
process.exitCode = failures.length > 0 ? 1 : 0;
