/** How many copies of real photos are found at default settings, and how fast, beside findimagedupes. */
import { mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { race, timed } from './measure.ts';
import { EVERYDAY, HARD, writeCopies } from './picture-copies.ts';
import { writeLookalikes } from './picture-lookalikes.ts';
import { half, realPhotos } from './real-media.ts';
import { leadersOf, makeOriginalsNewest, missed, mixedGroups, percentFound, scanSimilar } from './scoring.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import { inWorkspace, settle } from './workspace.ts';

const PEER = ['findimagedupes', '--quiet', '--recurse'];

async function accuracy(folder: string, photos: string[]): Promise<void> {
  const root = join(folder, 'pictures');
  mkdirSync(root);
  for (const photo of photos)
    await writeCopies(photo, join(root, `${basename(photo).replace(/\W/g, '')}-`), basename(photo));
  await writeLookalikes(root);
  makeOriginalsNewest(root);
  const names = readdirSync(root);
  const [everyday, hard] = [EVERYDAY, HARD].map((ways) =>
    names.filter((name) => name.slice(name.indexOf('-') + 1) in ways),
  );

  const { copies, all } = scanSimilar(folder, root);
  const theirs = timed(folder, [...PEER, root])
    .output.trim()
    .split('\n')
    .map((line) => line.split(' ').map((path) => basename(path)));
  note('files', {
    originals: photos.length,
    everyday: everyday.length,
    hard: hard.length,
    all: names.length,
  });
  note('findimagedupes', {
    'everyday %': percentFound(theirs, everyday),
    'hard %': percentFound(theirs, hard),
    mixed: mixedGroups(theirs).length,
  });
  atLeast('everyday copies found', percentFound(copies, everyday), 99, '%');
  atLeast('hard copies found', percentFound(copies, hard), 85, '%');
  atMost('groups that mix different pictures', mixedGroups(all).length, 0, 'groups');
  const best = leadersOf(copies);
  note('ranked first', {
    'the original': best.filter((name) => name.includes('-original.')).length,
    of: best.length,
  });
  console.log(`        missed: ${missed(copies, [...everyday, ...hard]).join(' ') || 'none'}`);
  for (const group of mixedGroups(all)) console.log(`        mixed: ${group.join(' ')}`);
}

async function speed(folder: string, photos: string[]): Promise<void> {
  const root = join(folder, 'camera');
  mkdirSync(root);
  for (const [index, photo] of photos.entries())
    await sharp(photo)
      .resize(4032, 3024)
      .jpeg({ quality: 92 })
      .toFile(join(root, `${index}.jpg`));
  settle(folder);
  const times = race({
    twinsift: () => scanSimilar(folder, root).seconds,
    findimagedupes: () => timed(folder, [...PEER, root]).seconds,
  });
  atMost(
    `${photos.length} JPEGs of 12 megapixels, against findimagedupes`,
    times.twinsift,
    times.findimagedupes,
    's',
  );
}

export async function run(): Promise<void> {
  await ensureSystemPackages(['findimagedupes', 'fonts-dejavu-core']);
  const photos = half(await realPhotos());
  await inWorkspace(5e8, (folder) => accuracy(folder, photos));
  await inWorkspace(2e8, (folder) => speed(folder, photos.slice(0, 20)));
}
