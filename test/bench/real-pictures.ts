/** Everyday edits of photos as cameras wrote them. */
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { writeCopies } from './picture-copies.ts';
import { EDITS, writeBareResaves, writeCutOut, writeResaves } from './picture-edits.ts';
import { familyOf, half, REAL, realFiles } from './real-media.ts';
import { leadersOf, makeOriginalsNewest, missed, mixedGroups, percentFound, scanSimilar } from './scoring.ts';
import { atLeast, atMost } from './verdicts.ts';
import { inWorkspace } from './workspace.ts';

async function writeEdits(root: string): Promise<void> {
  mkdirSync(root);
  for (const photo of half(realFiles('camera/*')))
    await writeCopies(photo, join(root, `${familyOf(photo)}-`), basename(photo), EDITS);
}

async function writeCutOuts(root: string): Promise<void> {
  mkdirSync(root);
  for (const photo of half(realFiles('camera/*')))
    await writeCutOut(photo, join(root, `${familyOf(photo)}-`));
}

/** `edited` are the groups of the edits. A group counts only if its original beats every copy in it. */
async function ranking(folder: string, edited: string[][]): Promise<void> {
  const leaders = leadersOf(edited);
  for (const write of [writeResaves, writeBareResaves]) {
    const root = join(folder, write.name);
    mkdirSync(root);
    for (const photo of half(realFiles('camera/*')))
      await write(photo, join(root, `${familyOf(photo)}-`), basename(photo));
    makeOriginalsNewest(root);
    // A hidden patch is a retouch, which the default strictness leaves out.
    leaders.push(...leadersOf(scanSimilar(folder, root, undefined, ['--strictness', 'loosest']).copies));
  }
  const wrong = leaders.filter((name) => !name.includes('-original.'));
  atLeast(
    `of ${leaders.length} groups, led by the original`,
    100 * (1 - wrong.length / leaders.length),
    98,
    '%',
  );
  console.log(`        led by: ${wrong.join(' ') || 'no copy'}`);
}

async function edits(folder: string): Promise<void> {
  const found: string[][] = [];
  const edited: string[][] = [];
  const names: string[] = [];
  for (const write of [writeEdits, writeCutOuts]) {
    const root = join(folder, write.name);
    await write(root);
    makeOriginalsNewest(root);
    const { copies } = scanSimilar(folder, root);
    found.push(...copies);
    // A cut-out and its flattened copy differ in what they hold, not in how they were edited.
    if (write === writeEdits) edited.push(...copies);
    names.push(...readdirSync(root).filter((name) => !name.includes('-original.')));
  }
  for (const [kind, ofKind] of Map.groupBy(names, (name) => name.slice(name.indexOf('-') + 1)))
    atLeast(`${kind} found`, percentFound(found, ofKind), 70, '%');
  atLeast(`all ${names.length} edits found`, percentFound(found, names), 90, '%');
  atMost('groups that mix different photos', mixedGroups(found).length, 0, 'groups');
  console.log(`        missed: ${missed(found, names).join(' ') || 'none'}`);
  await ranking(folder, edited);
}

export async function run(): Promise<void> {
  if (!existsSync(REAL)) return console.log(`        NOT RUN: ${REAL} is absent.`);
  await ensureSystemPackages(['fonts-dejavu-core']);
  await inWorkspace(1e9, edits);
}
