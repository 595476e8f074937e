import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { needs } from '../../support/needs.ts';
import { jpeg } from '../../support/pictures.ts';
import { otherVolume, scratch, writeTree } from '../../support/scratch.ts';
import { openWindow } from '../../support/window-service.ts';
import { keywords, xmp } from '../../support/xmp.ts';

const BEST = await jpeg(1, 600, 400);
const SMALL = await sharp(BEST)
  .resize(300)
  .withXmp(xmp('xmp:Rating="4"', keywords('beach')))
  .jpeg()
  .toBuffer();

const namesIn = (folder: string) =>
  fs
    .readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort();

test.each([
  ['the same drive', scratch, 1],
  ['another drive', otherVolume, 2],
])(
  'a better version on %s is offered, comes in with the stars of the copy, and goes again',
  async (_, place, filesAfter) => {
    needs('exiftool');
    const [library, outside] = [
      writeTree(scratch(), { 'a.jpg': SMALL }),
      writeTree(place(), { 'b.jpg': BEST }),
    ];
    const { service, scan, rescan, query, entries, fileId, plan, overview, marked } = openWindow(library);
    await scan({ match: 'similar', roots: [library, outside], library: [library] });
    await service.mark({ scope: { query: query({ match: 'similar' }) }, marked: true });
    expect(await entries({ state: 'outside' })).toHaveLength(1);
    expect(await entries({ state: 'undecided' })).toHaveLength(1);

    await service['take-place']({ fileId: await fileId('a.jpg'), wanted: true });
    const planned = await plan();
    expect(planned).toMatchObject({
      moves: 1,
      sidecars: 1,
      warnings: expect.not.arrayContaining([expect.objectContaining({ code: 'loses' })]),
    });
    const cleanup = await service['start-clean']({ planId: planned.planId });
    expect(fs.readFileSync(join(library, 'a.jpg'))).toEqual(BEST);
    const [said] = JSON.parse(
      execFileSync('exiftool', ['-json', join(library, 'a.jpg.xmp')], { encoding: 'utf8' }),
    );
    expect(said).toMatchObject({ Rating: 4, Subject: 'beach' });
    expect(2 - (await overview()).removedFiles).toBe(filesAfter);

    await rescan();
    expect(await marked()).toHaveLength(filesAfter - 1);
    expect((await service['undo-clean']({ cleanupId: cleanup.id })).refused).toEqual([]);
    expect([fs.readdirSync(library), fs.readFileSync(join(library, 'a.jpg'))]).toEqual([['a.jpg'], SMALL]);
    expect(fs.readFileSync(join(outside, 'b.jpg'))).toEqual(BEST);
    expect(await marked()).toEqual([]);
  },
);

test('so is one with companions, for a copy with its own, and a rescan then finds what is outside spare', async () => {
  const own = { 'a.jpg': await sharp(BEST).resize(300).toBuffer(), 'a.xmp': xmp('xmp:Label="Red"') };
  const theirs = { 'b.jpg': BEST, 'b.jpg.xmp': xmp('xmp:Rating="5"'), 'b.wav': 'a voice memo' };
  const [library, outside] = [writeTree(scratch(), own), writeTree(scratch(), theirs)];
  const { service, scan, rescan, query, entries, fileId, plan, marked } = openWindow(library);
  await scan({ match: 'similar', roots: [library, outside], library: [library] });
  expect(await entries({ state: 'outside' })).toHaveLength(1);
  expect((await service['take-place']({ fileId: await fileId('a.jpg'), wanted: true })).left).toEqual([]);
  await service['start-clean']({ planId: (await plan()).planId });
  expect(namesIn(library)).toEqual(['a.jpg', 'a.wav', 'a.xmp']);
  expect(fs.readFileSync(join(library, 'a.xmp'), 'utf8')).toMatch(/Label="Red"[^]*Rating>5/);

  await rescan();
  await service.mark({ scope: { query: query() }, marked: true });
  expect(await marked()).toHaveLength(2);
  await service['start-clean']({ planId: (await plan()).planId });
  expect([namesIn(outside), fs.readFileSync(join(library, 'a.jpg'))]).toEqual([[], BEST]);
});

test('all are brought in at once, but for one whose copy in the library is an edit', async () => {
  const other = await jpeg(2, 600, 400);
  const own = { 'a.jpg': SMALL, 'c-edited.jpg': await sharp(other).resize(300).toBuffer() };
  const [library, outside] = [
    writeTree(scratch(), own),
    writeTree(scratch(), { 'b.jpg': BEST, 'c.jpg': other }),
  ];
  const { service, scan, query, plan, marked } = openWindow(library);
  await scan({ match: 'similar', roots: [library, outside], library: [library], protect: [outside] });
  expect(await service['bring-in']({ query: query() })).toMatchObject({ changed: 1, left: [{ count: 1 }] });
  expect(await marked()).toEqual(['a.jpg']);
  expect(await plan()).toMatchObject({ moves: 1, sidecars: 1, copiedIn: { files: 1 } });
});
