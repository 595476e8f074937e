/** Verdicts on files that were not made for this: receipts, cards, a fixed camera and rarer formats. Nothing here is timed. */
import { copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import sharp from 'sharp';
import { openPicture } from '../../electron/engine/formats/decode/open-picture.ts';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { writeFixedCamera } from './fixed-camera.ts';
import { bubble, chart } from './picture-lookalikes.ts';
import { checkRealCatalogs } from './real-catalogs.ts';
import { familyOf, half, REAL, realFiles } from './real-media.ts';
import { compareWithExiftool } from './real-metadata.ts';
import { missed, mixedGroups, percentFound, scanSimilar } from './scoring.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import { inWorkspace } from './workspace.ts';

/** Pictures that must stay apart, and true copies of some receipts. */
async function writeDifferent(root: string): Promise<void> {
  mkdirSync(root);
  for (const [index, receipt] of realFiles('receipts/*.jpg').entries()) {
    const prefix = join(root, `${familyOf(receipt)}-`);
    copyFileSync(receipt, `${prefix}original.jpg`);
    const { width } = await sharp(receipt).metadata();
    const copy =
      index % 2 === 0
        ? sharp(receipt)
            .resize(Math.round(width * (0.35 + (index % 5) / 10)))
            .jpeg()
        : sharp(receipt).jpeg({ quality: 30 + index });
    await copy.toFile(`${prefix}copy.jpg`);
  }
  for (const card of realFiles('formats/*-joker.png'))
    copyFileSync(card, join(root, `other-${basename(card)}`));
  await writeFixedCamera(root);
  for (const [index, photo] of half(realFiles('camera/*')).slice(0, 8).entries()) {
    await chart(`chart ${index}`).toFile(join(root, `other-chart-${index}.png`));
    const panel = await sharp(photo).resize(1000, 750).png({ compressionLevel: 0 }).toBuffer();
    for (const words of ['one', 'two'])
      await sharp(panel)
        .composite([{ input: await bubble(`${words} ${index}`), left: 80 * index, top: 60 }])
        .toFile(join(root, `other-comic-${index}-${words}.jpg`));
  }
}

async function different(folder: string): Promise<void> {
  const root = join(folder, 'different');
  await writeDifferent(root);
  const { copies } = scanSimilar(folder, root);
  const names = readdirSync(root);
  note('files', { all: names.length });
  atMost(
    'wrong groups of receipts, cards, charts, comics and frames',
    mixedGroups(copies).length,
    0,
    'groups',
  );
  atLeast(
    'copies of receipts found',
    percentFound(
      copies,
      names.filter((name) => name.includes('-copy.')),
    ),
    95,
    '%',
  );
  for (const group of mixedGroups(copies)) console.log(`        mixed: ${group.join(' ')}`);
}

/** Each file beside a smaller JPEG of it. A RAW and its JPEG are `related`, which counts here. */
async function formats(folder: string): Promise<void> {
  const root = join(folder, 'formats');
  mkdirSync(root);
  for (const file of realFiles('formats/*.{heic,hif,dng,jpg}')) {
    const prefix = join(root, `${familyOf(file)}-`);
    copyFileSync(file, `${prefix}original${extname(file)}`);
    await (await openPicture(file, Infinity)).resize(1000).toFile(`${prefix}copy.jpg`);
  }
  const { all, copies } = scanSimilar(folder, root);
  const lost = missed(all, readdirSync(root));
  atMost('files of rarer formats that are not with their copy', lost.length, 0, 'files');
  atMost('groups that mix them', mixedGroups(copies).length, 0, 'groups');
  for (const name of lost) console.log(`        missed: ${name}`);
}

/** On white paper, the corners that a tilt adds look like more of the page. */
async function tilted(folder: string): Promise<void> {
  const root = join(folder, 'tilted');
  mkdirSync(root);
  const receipts = realFiles('receipts/*.jpg').slice(0, 6);
  for (const [index, receipt] of receipts.entries()) {
    const prefix = join(root, `${familyOf(receipt)}-`);
    copyFileSync(receipt, `${prefix}original.jpg`);
    await sharp(receipt)
      .rotate(1 + (index % 3), { background: 'white' })
      .toFile(`${prefix}tilted.jpg`);
  }
  const firsts = scanSimilar(folder, root).copies.map(([first]) => first);
  atLeast('tilted receipts found', (100 * firsts.length) / receipts.length, 70, '%');
  atMost(
    'ranked before their original',
    firsts.filter((name) => name.includes('-tilted.')).length,
    0,
    'files',
  );
}

export async function run(): Promise<void> {
  if (!existsSync(REAL)) return console.log(`        NOT RUN: ${REAL} is absent.`);
  await ensureSystemPackages(['fonts-dejavu-core', 'ffmpeg', 'libimage-exiftool-perl']);
  compareWithExiftool();
  await inWorkspace(1e7, checkRealCatalogs);
  await inWorkspace(2e8, different);
  await inWorkspace(1e8, tilted);
  // Last, since the engine then keeps sharp from opening files by name.
  await inWorkspace(1e8, formats);
}
