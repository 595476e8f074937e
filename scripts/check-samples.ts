// Checks real pictures against DIR/dimensions.tsv (path, format, width, height), and that each has a preview.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sentenceOf } from '../electron/engine/base/text.ts';
import { openDecoder } from '../electron/engine/formats/decode/decoder.ts';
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
const decoder = openDecoder();

async function check([path = '', format, width, height]: string[]): Promise<void> {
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

const results = await Promise.all(
  rows.map((row) => check(row).catch((error) => `${row[0]}: ${sentenceOf(error)}`)),
);
await decoder.close();
const failures = results.filter((result) => result !== undefined);
for (const failure of failures) console.error(failure);
console.log(`${rows.length - failures.length} passed, ${failures.length} failed`);
process.exitCode = failures.length > 0 ? 1 : 0;
