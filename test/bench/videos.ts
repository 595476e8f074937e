/** How many copies and edits of videos are found at default settings, and how fast a long one is fingerprinted. Some are real footage; the rest are cut and panned from real photos. */
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import sharp from 'sharp';
import { ensureSystemPackages } from '../../scripts/system-packages.ts';
import { fromPackage, half, realPhotos } from './real-media.ts';
import { missed, mixedGroups, percentFound, scanSimilar } from './scoring.ts';
import { atLeast, atMost, note } from './verdicts.ts';
import {
  EDIT_NAMES,
  ffmpeg,
  H264,
  waysToEdit,
  without,
  writeFilm,
  writeVideoCopies,
  writeVideoEdits,
  type Shot,
} from './video-copies.ts';
import { inWorkspace, settle } from './workspace.ts';

/** With their lengths in seconds. */
const FOOTAGE = Object.entries({
  'Megamind.avi': 11,
  'box.mp4.gz': 15,
  'tree.avi': 29,
  'vtest.avi': 30,
  'cup.mp4.gz': 8,
});
const CAMERAS = fileURLToPath(new URL('../../../shared/real/formats/', import.meta.url));
const CAMERA_FOOTAGE = Object.entries({ 'kodak.avi': 2.7, 'live-photo.mov': 1.2 });
const WIDE_FILM_SECONDS = [6, 10, 15, 25, 40, 90];
const FILM_SECONDS = [5, 5, 6, 8, 10, 12, 16, 24];

async function shrunk(folder: string, photos: string[], width: number): Promise<string[]> {
  const paths = photos.map((photo) => join(folder, `${basename(photo)}.jpg`));
  for (const [index, photo] of photos.entries()) await sharp(photo).resize(width).toFile(paths[index]);
  return paths;
}

export async function footage(folder: string, name: string): Promise<string> {
  const [source] = await fromPackage('opencv-doc', name);
  if (!name.endsWith('.gz')) return source;
  const path = join(folder, basename(name, '.gz'));
  writeFileSync(path, gunzipSync(readFileSync(source)));
  return path;
}

export async function writeVideos(
  folder: string,
  root: string,
): Promise<{ originals: number; copies: string[] }> {
  const photos = await shrunk(folder, half(await realPhotos()), 640);
  const originals: [family: string, seconds: number][] = [];
  const pathOf = (family: string) => join(root, `${family}-original.mp4`);
  for (const [name, seconds] of half(FOOTAGE)) {
    const [input, family] = [await footage(folder, name), name.split('.')[0]];
    ffmpeg(['-i', input], `-t ${seconds} -vf scale=320:-2 ${H264} -crf 18`, [pathOf(family)]);
    originals.push([family, seconds]);
  }
  for (const [index, seconds] of FILM_SECONDS.entries()) {
    const pictures = photos.splice(0, seconds < 10 ? 1 : 2);
    const shots = pictures.map((picture): Shot => [picture, seconds / pictures.length]);
    writeFilm(pathOf(`film${index}`), shots, { sound: index % 3 === 0 ? index + 1 : 0 });
    originals.push([`film${index}`, seconds]);
  }

  const [intro, credits] = photos.splice(0, 2);
  for (const [index, story] of photos.slice(0, 4).entries())
    writeFilm(join(root, `other-episode${index}.mp4`), [
      [intro, 8],
      [undefined, 2],
      [story, 14],
      [credits, 6],
    ]);
  // Two more recordings by the fixed camera.
  const [square] = await fromPackage('opencv-doc', 'vtest.avi');
  for (const at of [32, 56])
    ffmpeg(`-ss ${at}`, ['-i', square], `-t 22 -vf scale=320:-2 ${H264}`, [
      join(root, `other-square${at}.mp4`),
    ]);

  const copies = originals.flatMap(([family, seconds]) =>
    writeVideoCopies(pathOf(family), join(root, `${family}-`), seconds).map((way) => `${family}-${way}`),
  );
  return { originals: originals.length, copies };
}

async function accuracy(folder: string): Promise<void> {
  const root = join(folder, 'videos');
  mkdirSync(root);
  const { originals, copies: made } = await writeVideos(folder, root);
  const { copies, all, report } = scanSimilar(folder, root);
  const dubbed = report.groups
    .flatMap(({ files }) => files)
    .filter(({ reason }) => reason.includes('another sound'));
  note('files', {
    originals,
    copies: made.length,
    all: report.summary.files,
    'wrongly called dubbed': dubbed.length,
  });
  atLeast('copies found', percentFound(copies, made), 95, '%');
  atMost('groups that mix different videos', mixedGroups(all).length, 0, 'groups');
  console.log(`        missed: ${missed(copies, made).join(' ') || 'none'}`);
  for (const group of mixedGroups(all)) console.log(`        mixed: ${group.join(' ')}`);
}

/** Originals of 16:9, each with its logos, crops and cuts. Returns the edits' names. */
async function writeEditedVideos(folder: string, root: string): Promise<string[]> {
  const sources: [path: string, seconds: number][] = [];
  for (const [name, seconds] of half(FOOTAGE)) sources.push([await footage(folder, name), seconds]);
  if (!existsSync(CAMERAS)) console.log(`        ${CAMERAS} is absent, so its clips are left out.`);
  else for (const [name, seconds] of half(CAMERA_FOOTAGE)) sources.push([join(CAMERAS, name), seconds]);

  const pathOf = (family: string) => join(root, `${family}-original.mp4`);
  const originals = sources.map(([source, seconds]): [string, number] => {
    const family = basename(source).split(/[.-]/)[0];
    const options = `-an -t ${seconds} -vf scale=320:-2,crop=320:180 ${H264} -crf 18`;
    ffmpeg(['-i', source], options, [pathOf(family)]);
    return [family, seconds];
  });
  const photos = await shrunk(folder, half(await realPhotos()), 640);
  for (const [index, seconds] of WIDE_FILM_SECONDS.entries()) {
    const pictures = photos.splice(0, Math.ceil(seconds / 9));
    const shots = pictures.map((picture): Shot => [picture, seconds / pictures.length]);
    writeFilm(pathOf(`film${index}`), shots, { aspect: 16 / 9, rate: 15 });
    originals.push([`film${index}`, seconds]);
  }
  return originals.flatMap(([family, seconds]) => {
    // A third of a clip this short is less than the lengths of two copies may differ by.
    const edits = Object.entries(waysToEdit(seconds, family)).filter(
      ([name]) => seconds >= 4 || !name.startsWith('cut'),
    );
    return writeVideoEdits(pathOf(family), join(root, `${family}-`), Object.fromEntries(edits)).map(
      (edit) => `${family}-${edit}`,
    );
  });
}

/** Videos of which each holds something that every other lacks, but for one song that is encoded twice. */
async function writeLookAlikeVideos(folder: string, root: string): Promise<void> {
  const photos = await shrunk(folder, half(await realPhotos()).slice(-9), 640);
  const [cover, intro, ...scenes] = photos;
  const film = join(folder, 'film.mp4');
  writeFilm(
    film,
    scenes.slice(0, 5).map((picture): Shot => [picture, 7]),
    { rate: 15 },
  );
  const [square] = await fromPackage('opencv-doc', 'vtest.avi');
  const clip = (source: string, name: string, at: number, seconds: number, filters = 'null') =>
    ffmpeg(`-ss ${at} -t ${seconds}`, ['-i', source], `-vf scale=320:-2,${filters} ${H264}`, [
      join(root, `other-${name}.mp4`),
    ]);
  for (const [name, source] of Object.entries({ film, square })) {
    clip(source, `${name}-early`, 0, 25);
    clip(source, `${name}-late`, 9, 25);
    // Each has the seconds that the other lacks, and a start or an end that the two above lack.
    clip(source, `${name}-cut-early`, 4, 25, without([6, 10]));
    clip(source, `${name}-cut-late`, 4, 25, without([15, 18]));
  }
  const edits = waysToEdit(10, 'square');
  for (const [index, name] of ['logo-large', 'crop-centred', 'portrait-centred', 'cut-once'].entries())
    clip(square, `square-${name}`, 36 + 10 * index, 10, edits[name]);
  for (const [index, story] of scenes.slice(5).entries())
    writeFilm(
      join(root, `other-episode${index}.mp4`),
      [
        [intro, 12],
        [story, 2 + index],
        [undefined, 2],
        [intro, 12],
      ],
      { rate: 15 },
    );

  const songs = half((await fromPackage('drascula-music', 'audio/*.ogg')).sort()).slice(0, 4);
  for (const [index, song] of songs.entries())
    ffmpeg('-r 2 -loop 1', ['-i', cover, '-i', song], `-t 20 -s 320x240 ${H264} -c:a aac -ac 1`, [
      join(root, `song${index}-original.mp4`),
    ]);
  ffmpeg(['-i', join(root, 'song0-original.mp4')], `-r 10 -s 240x180 ${H264} -crf 32 -c:a libmp3lame`, [
    join(root, 'song0-again.mkv'),
  ]);
}

async function edits(folder: string): Promise<void> {
  const root = join(folder, 'videos');
  mkdirSync(root);
  const made = await writeEditedVideos(folder, root);
  const { all, report } = scanSimilar(folder, root);
  const kindOf = (name: string) => name.split('-')[1];
  const found: string[] = report.groups
    .filter(({ match, files }) => match === 'similar' && files[0].path.includes('-original.'))
    .flatMap(({ files }) => files.slice(1))
    .filter(({ path, reason }) => reason.includes(EDIT_NAMES[kindOf(basename(path))]))
    .map(({ path }) => basename(path));
  const percent = (names: string[]) =>
    (100 * names.filter((name) => found.includes(name)).length) / names.length;
  const kinds = Object.keys(EDIT_NAMES).map((kind) => [
    `% of ${kind}`,
    percent(made.filter((name) => kindOf(name) === kind)),
  ]);
  note('edits', { all: made.length, ...Object.fromEntries(kinds) });
  atLeast('edits found and named, behind their original', percent(made), 85, '%');
  atMost('groups that mix different videos', mixedGroups(all).length, 0, 'groups');
  console.log(`        missed: ${made.filter((name) => !found.includes(name)).join(' ') || 'none'}`);
}

async function lookAlikes(folder: string): Promise<void> {
  const root = join(folder, 'videos');
  mkdirSync(root);
  await writeLookAlikeVideos(folder, root);
  const { copies, report } = scanSimilar(folder, root);
  note('videos that only look alike', { files: report.summary.files });
  atMost('similar groups among them', mixedGroups(copies).length, 0, 'groups');
  atLeast('one song over one cover, found again', percentFound(copies, ['song0-again.mkv']), 100, '%');
  for (const group of mixedGroups(copies)) console.log(`        mixed: ${group.join(' ')}`);
}

/** One minute of 720p H.264, with key frames 10 s apart, looped. */
export async function speed(folder: string): Promise<void> {
  const [root, minute] = [join(folder, 'hour'), join(folder, 'minute.mp4')];
  mkdirSync(root);
  const [square] = await fromPackage('opencv-doc', 'vtest.avi');
  ffmpeg(['-i', square], `-t 60 -vf scale=1280:720 -r 25 ${H264} -coder cabac -b:v 2M -g 250`, [minute]);
  ffmpeg('-stream_loop 59', ['-i', minute], '-c copy', [join(root, 'hour.mp4')]);
  settle(folder);
  const { seconds, report } = scanSimilar(folder, root);
  assert.deepEqual(report.skipped, []);
  note('one hour of 720p', { MB: report.summary.bytes / 1e6, 'MB read': report.summary.bytesRead / 1e6 });
  atMost('fingerprinting it', seconds, 10, 's');
}

export async function run(): Promise<void> {
  await ensureSystemPackages(['ffmpeg']);
  for (const part of [accuracy, edits, lookAlikes]) await inWorkspace(3e8, part);
  await inWorkspace(1e9, speed);
}
