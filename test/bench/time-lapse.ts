/** Thousands of frames of one fixed camera, in which every picture is a candidate for every other. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { asPicture, yardFrames } from './fixed-camera.ts';
import { scanSimilar } from './scoring.ts';
import { atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const COUNT = Number(process.env.TWINSIFT_BENCH_COUNT ?? 3000);

/** The film has too few frames, so each picture has its left part from one and its right part from another. */
async function writeFrames(root: string, frames: Buffer[], count: number): Promise<void> {
  mkdirSync(root);
  const [stride, half] = [3 * 768, 3 * 420];
  for (let index = 0; index < count; index++) {
    const mixed = Buffer.from(frames[index % frames.length]);
    const right = frames[(7 * index + Math.floor(index / frames.length) * 13) % frames.length];
    for (let row = 0; row < mixed.length; row += stride)
      right.copy(mixed, row + half, row + half, row + stride);
    await asPicture(mixed).toFile(join(root, `other-${String(index).padStart(5, '0')}.jpg`));
  }
}

export async function run(): Promise<void> {
  await ensureSystemPackages(['ffmpeg']);
  const frames = await yardFrames(4, 197);
  await inWorkspace(5e8, async (folder) => {
    const scans = [];
    for (const count of [COUNT / 10, COUNT]) {
      const [root, dataDir] = [join(folder, `${count}`), join(folder, `data ${count}`)];
      await writeFrames(root, frames, count);
      settle(folder);
      scans.push(scanSimilar(folder, root, dataDir));
      if (count === COUNT) scans.push(scanSimilar(folder, root, dataDir));
    }
    const [few, all, again] = scans;
    note('seconds', {
      [`${COUNT / 10} frames`]: few.seconds,
      [`${COUNT} frames`]: all.seconds,
      rescan: again.seconds,
    });
    atMost('ten times the frames', all.seconds / few.seconds, 12, 'times the time');
    atMost('groups of different frames', all.copies.length, 0, 'groups');
    atMost('content read by the rescan', again.report.summary.bytesRead, 0, 'bytes');
  });
}
