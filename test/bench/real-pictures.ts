/** Look-alikes among files that were not made for this: edits of camera photos, receipts, cards and a fixed camera. */
import { copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { writeFixedCamera } from './fixed-camera.ts';
import { writeCopies } from './picture-copies.ts';
import { EDITS, writeCutOut } from './picture-edits.ts';
import { bubble, chart } from './picture-lookalikes.ts';
import { half, REAL, realFiles } from './real-media.ts';
import { missed, mixedGroups, percentFound, scanSimilar } from './scoring.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import { inWorkspace } from './workspace.ts';

const familyOf = (path: string) => basename(path).replace(/\W/g, '');

export async function writeEdits(root: string): Promise<void> {
  mkdirSync(root);
  for (const photo of half(realFiles('camera/*')))
    await writeCopies(photo, join(root, `${familyOf(photo)}-`), basename(photo), EDITS);
}

export async function writeCutOuts(root: string): Promise<void> {
  mkdirSync(root);
  for (const photo of half(realFiles('camera/*')))
    await writeCutOut(photo, join(root, `${familyOf(photo)}-`));
}

/** Pictures that must stay apart, and true copies of some receipts. */
export async function writeDifferent(root: string): Promise<void> {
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

async function edits(folder: string): Promise<void> {
  const found: string[][] = [];
  const names: string[] = [];
  for (const write of [writeEdits, writeCutOuts]) {
    const root = join(folder, write.name);
    await write(root);
    found.push(...scanSimilar(folder, root).copies);
    names.push(...readdirSync(root).filter((name) => !name.includes('-original.')));
  }
  for (const [kind, ofKind] of Map.groupBy(names, (name) => name.slice(name.indexOf('-') + 1)))
    atLeast(`${kind} found`, percentFound(found, ofKind), 70, '%');
  atLeast(`all ${names.length} edits found`, percentFound(found, names), 90, '%');
  atMost('groups that mix different photos', mixedGroups(found).length, 0, 'groups');
  console.log(`        missed: ${missed(found, names).join(' ') || 'none'}`);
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

export async function run(): Promise<void> {
  if (!existsSync(REAL)) return console.log(`        NOT RUN: ${REAL} is absent.`);
  await ensureSystemPackages(['fonts-dejavu-core', 'ffmpeg']);
  await inWorkspace(5e8, edits);
  await inWorkspace(2e8, different);
}
