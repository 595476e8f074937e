import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test } from 'vitest';
import { createService } from '../../../electron/engine/jobs/window/service.ts';
import { DEFAULT_SCAN_OPTIONS, type Scan } from '../../../shared/scan.ts';
import { openEngine } from '../../support/scanning.ts';
import { noise, scratch, writeTree } from '../../support/scratch.ts';

async function open() {
  const raw = { width: 64, height: 64, channels: 3 as const };
  const picture = await sharp(noise(1, 64 * 64 * 3), { raw })
    .png()
    .toBuffer();
  const root = writeTree(scratch(), { 'a.png': picture, 'b.png': picture, 'c.png': picture });
  const dataDir = scratch();
  let ended: (scan: Scan) => void;
  const service = createService(dataDir, (name, event) => name === 'scan-ended' && ended(event as Scan));
  onTestFinished(() => service.close());
  const options = { ...DEFAULT_SCAN_OPTIONS, roots: [root] };
  const scan = (more = {}) =>
    new Promise<Scan>((resolve) => {
      ended = resolve;
      void service['start-scan']({ ...options, ...more });
    });
  return { root, dataDir, service, scan };
}

test('clearing the cache leaves scans, marks and catalogs, and the next scan reads again', async () => {
  const { root, dataDir, service, scan } = await open();
  const { id: scanId } = await scan({ match: 'similar' });
  const query = { scanId, match: null, kind: null, search: '', sort: 'saving' as const };
  const groups = () => service['list-groups']({ query, offset: 0, limit: 9 });
  const fileId = (await groups()).rows[0].files[2].id;
  await service.mark({ scope: { fileId }, marked: false });
  await service['add-catalog']({ name: 'Drive', root });
  await service.preview({ fileId, size: 'thumbnail' });
  writeTree(dataDir, { 'thumbnails/mine.txt': 'not a thumbnail' });
  const kept = async () => [await groups(), await service['list-catalogs'](undefined)];
  const before = await kept();
  const size = await service['get-cache-size'](undefined);
  expect(Math.min(size.hashes, size.previews)).toBeGreaterThan(0);
  expect((await scan()).summary.bytesRead).toBe(0);

  await service['clear-cache'](undefined);
  expect(await service['get-cache-size'](undefined)).toEqual({ hashes: 0, previews: 0 });
  expect(readdirSync(join(dataDir, 'thumbnails'))).toEqual(['mine.txt']);
  expect(await kept()).toEqual(before);
  expect((await scan()).summary.bytesRead).toBeGreaterThan(0);
});

test('the cache is not cleared during work, in the window or on the command line', async () => {
  const { root, dataDir, service } = await open();
  const cataloguing = service['add-catalog']({ name: 'Drive', root });
  await expect(service['clear-cache'](undefined)).rejects.toThrow('under way');
  await cataloguing;

  const { control, finished } = openEngine(root, dataDir).start();
  control.pause(true);
  await expect(service['clear-cache'](undefined)).rejects.toThrow('on the command line');
  control.pause(false);
  await finished;
  expect((await service['get-cache-size'](undefined)).hashes).toBeGreaterThan(0);
});
