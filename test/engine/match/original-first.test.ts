import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { isEdit } from '../../../electron/engine/rules/edits.ts';
import { readAlbums } from '../../../electron/engine/store/scans/albums.ts';
import { reason } from '../../../shared/reason.ts';
import { sourceOf } from '../../bench/picture-copies.ts';
import { RESAVES } from '../../bench/picture-edits.ts';
import { REAL } from '../../bench/real-media.ts';
import { writeFilm } from '../../bench/video-copies.ts';
import { needs } from '../../support/needs.ts';
import { jpeg, picture } from '../../support/pictures.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';

/** Scans with every original as the newest file. Gives each group's first file, and every file's differences. */
async function ranked({ root, scan }: ReturnType<typeof openEngine>, strictness = 2) {
  for (const name of readdirSync(root))
    if (!name.includes('original')) utimesSync(join(root, name), 1e9, 1e9);
  const { groups } = await scan({ match: 'similar', strictness });
  const files = groups.flatMap(({ files }) => files);
  return {
    leaders: groups.map(({ files }) => basename(files[0].path)).sort(),
    differences: Object.fromEntries(files.map(({ path, differences }) => [basename(path), differences])),
  };
}

function convert(root: string, input: string, outputs: Record<string, string>): void {
  needs('ffmpeg');
  const flags = Object.entries(outputs).flatMap(([name, options]) => [
    ...options.split(' ').filter(Boolean),
    name,
  ]);
  execFileSync('ffmpeg', ['-v', 'error', ...input.split(' '), ...flags], { cwd: root });
}

test('a picture beats its finer, lighter and CMYK re-saves, and a copy with a hidden patch', async () => {
  const engine = openEngine();
  const original = join(engine.root, 'first-original.jpg');
  await picture(1, 720, 480).jpeg({ quality: 88 }).toFile(original);
  const decoded = await sourceOf(sharp(original), 'a');
  for (const [name, copy] of Object.entries(RESAVES))
    await (await copy(decoded)).toFile(join(engine.root, name));

  const { leaders, differences } = await ranked(engine, 4);
  expect(leaders).toEqual(['first-original.jpg']);
  expect(differences['finer.jpg']).toEqual(['saved again']);
  expect(differences['cmyk.jpg']).toContain('converted to CMYK');
  expect(differences['blurred.jpg']).toEqual(['a part blurred or pixelated']);
  expect(differences['pixelated.jpg']).toEqual(['a part blurred or pixelated']);
});

test('a picture with a black edge beats a copy with words on black below it, which counts as an edit', async () => {
  const engine = openEngine();
  const edged = await picture(1, 720, 480).extend({ bottom: 24, background: 'black' }).png().toBuffer();
  const letters = Array.from(
    { length: 20 },
    (_, at) => `<rect x="${60 + 30 * at}" y="50" width="12" height="30" fill="white"/>`,
  );
  const words = Buffer.from(`<svg width="720" height="130">${letters.join('')}</svg>`);
  await sharp(edged).jpeg({ quality: 92 }).toFile(join(engine.root, 'a-original.jpg'));
  await sharp(await sharp(edged).extend({ bottom: 130, background: 'black' }).toBuffer())
    .composite([{ input: words, gravity: 'south' }])
    .jpeg({ quality: 92 })
    .toFile(join(engine.root, 'captioned.jpg'));

  const { leaders, differences } = await ranked(engine);
  expect(leaders).toEqual(['a-original.jpg']);
  expect(differences['captioned.jpg']).toEqual(['with a caption bar']);
});

test('a clip in colour or HDR beats an enlarged, grey, sepia, silent or SDR copy with more bits', async () => {
  needs('ffmpeg');
  const engine = openEngine();
  const folder = writeTree(scratch(), { 'a.jpg': await jpeg(1, 480, 360), 'b.jpg': await jpeg(2, 480, 360) });
  writeFilm(join(engine.root, 'a-original.mp4'), [[join(folder, 'a.jpg'), 3]], {
    width: 320,
    rate: 12,
    sound: 1,
  });
  writeFilm(join(folder, 'b.mp4'), [[join(folder, 'b.jpg'), 3]], { width: 320, rate: 12 });
  const fine = '-preset ultrafast -crf 8 -pix_fmt yuv420p';
  convert(engine.root, '-i a-original.mp4', {
    'large.mp4': `-vf scale=640:-2 ${fine}`,
    'grey.mp4': `-vf hue=s=0 ${fine}`,
    'sepia.mp4': `-vf colorchannelmixer=.393:.769:.189:0:.349:.686:.168:0:.272:.534:.131 ${fine}`,
    'silent.mp4': `-an ${fine}`,
  });
  convert(folder, '-i b.mp4', {
    'hdr.mp4': '-preset ultrafast -pix_fmt yuv420p10le -color_trc arib-std-b67',
    'sdr.mp4': fine,
  });
  copyFileSync(join(folder, 'hdr.mp4'), join(engine.root, 'b-original.mp4'));
  copyFileSync(join(folder, 'sdr.mp4'), join(engine.root, 'sdr.mp4'));

  const { leaders, differences } = await ranked(engine);
  expect(leaders).toEqual(['a-original.mp4', 'b-original.mp4']);
  expect(differences).toMatchObject({
    'large.mp4': ['enlarged from a smaller copy'],
    'grey.mp4': ['black-and-white'],
    'sepia.mp4': ['in one tint, such as sepia'],
    'sdr.mp4': ['without HDR'],
  });
});

test.skipIf(!existsSync(REAL))(
  "a camera's video beats a re-encode at a higher bit rate, and an enlargement",
  async () => {
    const engine = openEngine();
    copyFileSync(join(REAL, 'formats/kodak.avi'), join(engine.root, 'original.avi'));
    convert(engine.root, '-i original.avi', {
      'again.mp4': '-preset ultrafast -crf 4',
      'again.avi': '-c:v mjpeg -q:v 1 -qmin 1',
      'large.mp4': '-vf scale=960:720 -preset ultrafast -crf 18',
    });
    const { leaders, differences } = await ranked(engine);
    expect([leaders, Object.keys(differences).length]).toEqual([['original.avi'], 4]);
  },
);

test('a clip that is loud only at its ends has the same sound when it is converted', async () => {
  const engine = openEngine();
  const still = join(writeTree(scratch(), { 'a.jpg': await jpeg(1, 480, 360) }), 'a.jpg');
  const film = join(scratch(), 'film.mp4');
  needs('ffmpeg');
  writeFilm(film, [[still, 3]], { width: 320, rate: 12 });
  const noise = "-f lavfi -i anoisesrc=c=brown:d=3:seed=1,volume='0.05+gt(abs(t-1.5),1)':eval=frame";
  convert(engine.root, `-i ${film} ${noise}`, { 'a-original.mkv': '-c:v copy -c:a pcm_s16le' });
  convert(engine.root, '-i a-original.mkv', { 'small.mp4': '-preset ultrafast -crf 30' });

  const { differences } = await ranked(engine);
  expect(differences['small.mp4']).not.toContain('another sound track');
});

/** Noise fills the treble, and a tremolo in each channel gives the fingerprint something that changes. */
const song = (seed: number) =>
  `-f lavfi -i anoisesrc=c=pink:d=8:r=44100:a=0.1:seed=${seed}[n];aevalsrc=0.2*sin(2*PI*t*(300+${seed}*50+170*mod(floor(t*3)*${seed + 2}\\,7)))|0.2*sin(2*PI*t*(250+130*mod(floor(t*2)*${seed + 1}\\,11))):d=8[t];[n]aformat=channel_layouts=stereo[s];[t][s]amix,aformat=s16`;

test('an MP3 beats copies with more bits that hold no more, and loses to the lossless source', async () => {
  const engine = openEngine();
  convert(engine.root, song(1), { 'a-original.mp3': '-b:a 320k', 'low.mp3': '-b:a 128k' });
  convert(engine.root, '-i a-original.mp3', {
    'phone.wav': '-ar 8000 -ac 1',
    'same.flac': '',
    'mono.flac': '-ac 1',
  });
  convert(engine.root, '-i low.mp3', { 'low.flac': '-sample_fmt s16' });
  convert(engine.root, song(3), { 'b-original.flac': '', 'b.mp3': '-b:a 320k' });
  convert(engine.root, song(4), { 'c-original.mp3': '-b:a 224k', 'c-low.mp3': '-b:a 112k' });
  convert(engine.root, '-i c-low.mp3', { 'c-inflated.mp3': '-b:a 320k' });

  const { leaders, differences } = await ranked(engine);
  expect(leaders).toEqual(['a-original.mp3', 'b-original.flac', 'c-original.mp3']);
  expect(differences['same.flac']).toContain('made from a lossy copy');
  expect(differences['low.flac']).toContain('with less treble');
  expect(differences['phone.wav']).toContain('mono');
});

test('a song beats copies that were made from it with more bits, in any codec, and loses to a finer encoding of its master', async () => {
  const engine = openEngine();
  const folder = scratch();
  convert(folder, song(1), { 'a.wav': '' });
  convert(engine.root, `-i ${join(folder, 'a.wav')}`, { 'a-original.mp3': '-b:a 128k' });
  convert(engine.root, '-i a-original.mp3', {
    'inflated.mp3': '-b:a 320k',
    'inflated.m4a': '-aac_coder fast -b:a 320k',
    'late.flac': '-af volume=0.7,adelay=333:all=1,aresample=48000 -sample_fmt s16',
  });
  convert(engine.root, song(2), {
    'b-original.mp3': '-b:a 320k -cutoff 16000',
    'b.mp3': '-b:a 128k -cutoff 16000',
  });

  const { leaders, differences } = await ranked(engine);
  expect(leaders).toEqual(['a-original.mp3', 'b-original.mp3']);
  for (const name of ['inflated.mp3', 'inflated.m4a', 'late.flac'])
    expect(differences[name], name).toContain('made from a lossy copy');
  const again = await engine.scan({ match: 'similar' });
  expect(again.summary.bytesRead).toBe(0);
  const [album] = readAlbums(engine.library, again.id, 0, 1).rows[0].folders;
  expect([album.best, album.media.length, album.flaws]).toEqual([2, 3, [reason('made-from-lossy')]]);
});

test('a clip in an old codec beats its re-encode, and loses to a finer encoding of its master', async () => {
  needs('ffmpeg');
  const engine = openEngine();
  const folder = writeTree(scratch(), { 'a.jpg': await jpeg(1, 480, 360), 'b.jpg': await jpeg(2, 480, 360) });
  const [old, fine] = ['-c:v mpeg4 -q:v 9', '-c:v libx264 -preset veryfast -crf 12'];
  for (const name of ['a', 'b'])
    writeFilm(join(folder, `${name}.y4m`), [[join(folder, `${name}.jpg`), 2]], {
      rate: 12,
      coding: '-pix_fmt yuv420p',
    });
  convert(engine.root, `-i ${join(folder, 'a.y4m')}`, { 'a-original.avi': old });
  convert(engine.root, '-i a-original.avi', { 'a.mp4': fine });
  convert(engine.root, `-i ${join(folder, 'b.y4m')}`, { 'b.avi': old, 'b-original.mp4': fine });
  expect((await ranked(engine)).leaders).toEqual(['a-original.avi', 'b-original.mp4']);
});

test('a converted clip beats its re-encodes with more bits, and its sharpened or harder ones with fewer', async () => {
  needs('ffmpeg');
  const engine = openEngine();
  const folder = writeTree(scratch(), { 'a.jpg': await jpeg(1, 480, 360), 'b.jpg': await jpeg(2, 480, 360) });
  const coding = (crf: number) => `-c:v libx264 -preset veryfast -pix_fmt yuv420p -crf ${crf}`;
  for (const [name, crf] of Object.entries({ a: 27, b: 16 }))
    writeFilm(join(engine.root, `${name}-original.mp4`), [[join(folder, `${name}.jpg`), 2]], {
      rate: 12,
      coding: coding(crf),
    });
  convert(engine.root, '-i a-original.mp4', { 'fine.mp4': coding(8), 'fine.avi': '-c:v mjpeg -q:v 2' });
  convert(engine.root, '-i b-original.mp4', {
    'coarse.mp4': coding(22),
    'sharp.mp4': `-vf unsharp ${coding(25)}`,
    'hard.mp4': `-vf eq=contrast=1.1 ${coding(23)}`,
  });

  const { leaders, differences } = await ranked(engine);
  expect(leaders).toEqual(['a-original.mp4', 'b-original.mp4']);
  expect(differences['fine.mp4']).toContain('saved again');
});

test('a deliberate change is an edit from either side, and what copying does is none', () => {
  const edits = [
    reason('cropped'),
    reason('shows-more'),
    reason('in-colour'),
    reason('shorter-by', { duration: '0:05' }),
  ];
  const lesser = [
    reason('smaller'),
    reason('with-borders'),
    reason('no-sound-tracks'),
    reason('saved-as', { format: 'PNG' }),
  ];
  expect([...edits, ...lesser].filter(isEdit)).toEqual(edits);
});

test('a re-save whose source is gone still beats the grey and lighter copies made from it', async () => {
  const engine = openEngine();
  const original = join(engine.root, 'original.jpg');
  const gone = await picture(1, 720, 480).jpeg({ quality: 75 }).toBuffer();
  await sharp(gone).jpeg({ quality: 94 }).toFile(original);
  await sharp(original).greyscale().jpeg({ quality: 75 }).toFile(join(engine.root, 'grey.jpg'));
  await sharp(original).linear(1.2, 0).jpeg({ quality: 80 }).toFile(join(engine.root, 'lighter.jpg'));
  await sharp(original).jpeg({ quality: 86 }).toFile(join(engine.root, 'plain.jpg'));

  expect((await ranked(engine)).leaders).toEqual(['original.jpg']);
});

test.each([0, 3, 6])(
  'seven equally good copies are one group when number %i is the oldest',
  async (oldest) => {
    const engine = openEngine();
    for (let copy = 0; copy < 7; copy++)
      await picture(1, 480, 360)
        .linear(1 - 0.02 * copy, 0)
        .jpeg()
        .toFile(join(engine.root, `${copy}.jpg`));
    utimesSync(join(engine.root, `${oldest}.jpg`), 1e9, 1e9);

    const { groups } = await engine.scan({ match: 'similar' });
    expect(groups.map(({ files }) => [basename(files[0].path), files.length])).toEqual([
      [`${oldest}.jpg`, 7],
    ]);
  },
);

test('a bright picture beats a finer re-save that is lightened until much of it is white', async () => {
  const engine = openEngine();
  const original = join(engine.root, 'original.jpg');
  await picture(1, 720, 480).linear(1, 60).jpeg({ quality: 85 }).toFile(original);
  await sharp(original).linear(1.4, -30).jpeg({ quality: 98 }).toFile(join(engine.root, 'lighter.jpg'));

  expect((await ranked(engine)).leaders).toEqual(['original.jpg']);
});

test('seven copies are one group when a rule keeps the smallest', async () => {
  const engine = openEngine();
  for (let copy = 0; copy < 7; copy++)
    await picture(1, 720, 480)
      .resize(720 - 60 * copy)
      .jpeg()
      .toFile(join(engine.root, `${copy}.jpg`));
  utimesSync(join(engine.root, '6.jpg'), 1e9, 1e9);

  const { groups } = await engine.scan({ match: 'similar', keep: ['oldest'] });
  expect(groups.map(({ files }) => [basename(files[0].path), files.length])).toEqual([['6.jpg', 7]]);
});
