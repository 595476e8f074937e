/** Everyday edits of photos as cameras wrote them. */
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { writeCopies } from './picture-copies.ts';
import { EDITS, writeCutOut } from './picture-edits.ts';
import { familyOf, half, REAL, realFiles } from './real-media.ts';
import { missed, mixedGroups, percentFound, scanSimilar } from './scoring.ts';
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

export async function run(): Promise<void> {
  if (!existsSync(REAL)) return console.log(`        NOT RUN: ${REAL} is absent.`);
  await ensureSystemPackages(['fonts-dejavu-core']);
  await inWorkspace(5e8, edits);
}
