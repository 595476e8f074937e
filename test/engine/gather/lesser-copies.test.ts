/** A source is called safe on the word of a look-alike, so that has to be whole and to say all that the source's file does. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { word } from '../../../shared/messages/word.ts';
import { openGathering } from '../../support/gathering.ts';
import { clips, ffmpeg, saved } from '../../support/media-files.ts';
import { needs } from '../../support/needs.ts';
import { picture } from '../../support/pictures.ts';
import { openEngine } from '../../support/scanning.ts';
import { scratch, writeTree } from '../../support/scratch.ts';
import { openWindow } from '../../support/window-service.ts';

const LARGE = await picture(1, 900, 600).jpeg({ quality: 92 }).toBuffer();
const small = () => picture(1, 900, 600).resize(450);
const TUNE = 'aevalsrc=0.4*sin(2*PI*t*(300+97*mod(floor(t*3)*floor(t*3)\\,11)))+0.02*random(0):d=25';
const song = (name: string, options = '', ...inputs: string[]) =>
  fs.readFileSync(ffmpeg(name, `-f lavfi -i ${TUNE} ${options}`, ...inputs));

function tagged(bytes: Buffer, name: string, tag: string): Buffer {
  needs('exiftool');
  const path = saved(bytes, name);
  execFileSync('exiftool', ['-q', '-overwrite_original', tag, path]);
  return fs.readFileSync(path);
}

test.each(['lib', 'drive'])(
  'a clip with a lost sector in %s does not stand for the whole one',
  async (place) => {
    const { whole, damaged } = clips();
    const site = openGathering({ [`${place}/a.mp4`]: damaged, 'old/b.mp4': whole });
    fs.utimesSync(site.at(`${place}/a.mp4`), 1e9, 1e9);
    const { outcomes, file } = await site.gather({ match: 'similar' });
    expect(fs.readFileSync(file('old/b.mp4').target).equals(whole)).toBe(true);
    if (place === 'lib') expect(file('old/b.mp4').betterThan).toBe(site.at('lib/a.mp4'));
    else expect(outcomes['drive/a.mp4']).toBe('lesser-copy');
  },
);

test('of two clips that have each lost another sector, both are gathered', async () => {
  const site = openGathering({ 'lib/a.mp4': clips().damaged, 'old/b.mp4': clips(0.8).damaged });
  expect((await site.preview({ match: 'similar' })).why('old/b.mp4')).toMatch(
    /^copied as it is, though it is damaged/,
  );
});

test('a scan ranks a clip with a lost sector behind the whole one, though it is older, and says why', async () => {
  const { root, scan } = openEngine();
  const { whole, damaged } = clips();
  writeTree(root, { 'a.mp4': damaged, 'b.mp4': whole });
  fs.utimesSync(join(root, 'a.mp4'), 1e9, 1e9);
  const [{ files }] = (await scan({ match: 'similar' })).groups;
  expect(files.map(({ path, differences }) => [basename(path), differences])).toEqual([
    ['b.mp4', []],
    ['a.mp4', ['damaged']],
  ]);
});

test('a film that is too large for the scan to read in full is read by the plan', async () => {
  needs('time');
  const { whole, damaged } = clips();
  const padding = 1024 ** 3;
  const free = Buffer.from('\0\0\0\0free');
  free.writeUInt32BE(padding);
  const root = writeTree(scratch(), { 'a.mp4': Buffer.concat([damaged, free]), 'b.mp4': whole });
  fs.truncateSync(join(root, 'a.mp4'), damaged.length + padding);
  const { service, scan, fileId, plan } = openWindow(root);
  await scan({ match: 'similar' });
  await service['set-keeper']({ fileId: await fileId('a.mp4') });
  await service.mark({ scope: { fileId: await fileId('b.mp4') }, marked: true });
  const { files, firstRefused } = await plan();
  expect([files, firstRefused.map(({ reason }) => word(reason))]).toEqual([
    0,
    ['it is intact, and the copy to keep is damaged'],
  ]);
});

test('a cut-off photo is left out for a whole one of its size, and not for a thumbnail', async () => {
  const cut = LARGE.subarray(0, 0.9 * LARGE.length);
  const outcomeBeside = async (whole: Buffer) =>
    (await openGathering({ 'lib/a.jpg': whole, 'old/b.jpg': cut }).preview({ match: 'similar' })).why(
      'old/b.jpg',
    );
  expect(await outcomeBeside(LARGE)).toMatch(/^a lesser copy of a\.jpg/);
  expect(await outcomeBeside(await small().jpeg().toBuffer())).toMatch(
    /^copied as it is, though it is damaged/,
  );
});

test('a smaller copy is gathered if it alone has words that somebody typed, in any standard', async () => {
  const [jpeg, png] = [await small().jpeg().toBuffer(), await small().png().toBuffer()];
  const tags = [
    'Comment',
    'XMP-acdsee:Notes',
    'XMP-iptcExt:Event',
    'IPTC:SpecialInstructions',
    'XMP-mediapro:People',
    'XPSubject',
  ];
  const site = openGathering({
    'lib/a.jpg': LARGE,
    'old/plain.jpg': jpeg,
    'old/encoder.jpg': tagged(jpeg, 'a.jpg', '-Comment=Lavc59.37.100'),
    'old/typed.png': tagged(png, 'a.png', '-PNG:Description=Uncle Bob'),
    ...Object.fromEntries(
      tags.map((tag, at) => [`old/typed${at}.jpg`, tagged(jpeg, 'a.jpg', `-${tag}=Bob ${at}`)]),
    ),
  });
  const { outcomes } = await site.preview({ match: 'similar' });
  const copied = Object.keys(outcomes).filter((name) => outcomes[name] === 'copied');
  expect(copied).toEqual(Object.keys(outcomes).filter((name) => name.includes('typed')));
  expect(copied).toHaveLength(tags.length + 1);
});

test('a song of fewer bits is gathered if it alone has a cover or a composer', async () => {
  const title = '-metadata title=Tune';
  const site = openGathering({
    'lib/a.flac': song('a.flac', title),
    'old/plain.mp3': song('a.mp3', `-b:a 96k ${title}`),
    'old/composer.mp3': song('a.mp3', `-b:a 80k ${title} -metadata composer=Anon`),
    'old/cover.mp3': song('a.mp3', `-map 1 -map 0 -c:v copy -b:a 64k ${title}`, saved(LARGE, 'a.jpg')),
  });
  const { outcomes, why } = await site.preview({ match: 'similar' });
  expect(outcomes).toEqual({
    'old/plain.mp3': 'lesser-copy',
    'old/composer.mp3': 'copied',
    'old/cover.mp3': 'copied',
  });
  expect([why('old/composer.mp3'), why('old/cover.mp3')].join()).toMatch(/Composer.*Cover art/);
});
