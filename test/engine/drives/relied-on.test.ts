/** A newer copy that something relies on, beside an older one that nothing does. */
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, expect, test } from 'vitest';
import { archive } from '../../support/archives.ts';
import { openCli } from '../../support/cli.ts';
import { needs } from '../../support/needs.ts';
import { writeTree } from '../../support/scratch.ts';

beforeEach(() => needs('time'));

/** Gives each of `needed` an older copy in `old`, cleans up by default, and returns those that are gone. */
async function lostOf(
  needed: string[],
  beside: Record<string, string | Buffer>,
  links: Record<string, string> = {},
) {
  const cli = openCli();
  writeTree(cli.cwd, beside);
  for (const [index, name] of needed.entries()) {
    const old = `old/${index}${name.slice(name.lastIndexOf('.'))}`;
    writeTree(cli.cwd, { [name]: `content of ${name}`, [old]: `content of ${name}` });
    fs.utimesSync(join(cli.cwd, old), 1e9, 1e9);
  }
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(cli.cwd, name));
  await cli.run('scan', '.', '-o', 'report.json');
  expect(JSON.parse(fs.readFileSync(join(cli.cwd, 'report.json'), 'utf8')).groups).toHaveLength(
    needed.length,
  );
  await cli.run('clean', 'report.json', '--action', 'delete', '--yes');
  return needed.filter((name) => !fs.existsSync(join(cli.cwd, name)));
}

const TRIP = 'Takeout/Google Photos/Trip';
const ITALY = '{"title":"Italy"}';

test.each([
  ['a disc of a set', ['Box/CD1/1.mp3', 'Box/CD1/2.mp3'], { 'Box/CD2/1.mp3': 'one', 'Box/CD2/2.mp3': 'two' }],
  ["an album's cover", ['Album/cover.jpg'], { 'Album/1.mp3': 'one', 'Album/2.mp3': 'two' }],
  ["a song in another machine's playlist", ['new/a.mp3'], { 'list.m3u': 'D:\\Music\\new\\a.mp3' }],
  ['a song in a .wpl', ['new/a&b.mp3'], { 'list.wpl': '<media src="new\\a&amp;b.mp3"/>' }],
  ['a song in an .xspf', ['new/a b.mp3'], { 'list.xspf': '<location>new/a%20b.mp3</location>' }],
  ['a picture with a voice memo', ['new/IMG_5.jpg'], { 'new/IMG_5.WAV': 'words' }],
  ['a picture with a version in darktable', ['new/IMG_7.jpg'], { 'new/IMG_7_01.jpg.xmp': 'edits' }],
  ["a picture with RawTherapee's profile", ['new/IMG_8.jpg'], { 'new/IMG_8.jpg.out.pp3': 'edits' }],
  ['a picture with a text beside it', ['new/IMG_9.jpg'], { 'new/IMG_9.txt': 'Grandmother, 1962' }],
  ['a picture in a Takeout album', ['Italy/a.jpg', 'Italy/b.mp4'], { 'Italy/metadata.json': ITALY }],
  [
    'a picture in a translated album',
    ['Italien/a.jpg'],
    { 'Italien/Metadaten.json': `\ufeff{"albumData":${ITALY}}` },
  ],
  ['a picture with a star in Picasa', ['new/A.JPG'], { 'new/.picasa.ini': '[a.jpg]\r\nstar=yes\r\n' }],
  ['a film with subtitles in Subs', ['Film/film.mkv'], { 'Film/Subs/2_English.srt': 'words' }],
  ['an episode with its own folder in Subs', ['Show/e.01.mkv'], { 'Show/Subs/e.01/3.srt': 'words' }],
  [
    "a RAW file with Capture One's settings",
    ['new/a.CR2'],
    { 'new/CaptureOne/Settings120/a.CR2.cos': 'edits' },
  ],
  [
    'an album whose JSON is in another part',
    [`takeout-002/${TRIP}/a.jpg`],
    { [`takeout-001/${TRIP}/metadata.json`]: ITALY },
  ],
  [
    'a picture whose JSON is in another part',
    ['Takeout 2/Google Photos/2019/a.jpg'],
    { 'Takeout/Google Photos/2019/a.jpg.json': '{}' },
  ],
  [
    "a film in Kdenlive's project",
    ['new/a.mp4'],
    { 'new/cut.kdenlive': '<property name="resource">a.mp4</property>' },
  ],
  [
    "a film in Movie Maker's project",
    ['new/a.mp4'],
    { 'new/cut.wlmp': '<MediaItem filePath="C:\\new\\a.mp4"/>' },
  ],
  [
    "a film in Premiere's project",
    ['new/a.mp4'],
    { 'cut.prproj': gzipSync('<FilePath>./new/a.mp4</FilePath>') },
  ],
  [
    "a film in Vegas' project",
    ['new/Café a.mp4'],
    {
      'cut.veg': Buffer.concat([
        Buffer.alloc(4001, 0xd9),
        Buffer.from('\0D:\\new\\Café a.mp4\u4e41', 'utf16le'),
      ]),
    },
  ],
  [
    "a picture in After Effects' project",
    ['new/a.jpeg'],
    { 'cut.aep': `RIFX\0\0alas\0\x93${JSON.stringify({ fullpath: 'C:\\new\\a.jpeg' })}` },
  ],
  [
    "a film in Resolve's project",
    ['new/a.mp4'],
    {
      'cut.drp': archive('zip', {
        'project.xml': '<Project/>'.repeat(50),
        'SeqContainer/1.xml': `<MediaFilePath>/Volumes/T7/new/a.mp4</MediaFilePath>${' '.repeat(200)}`,
      }),
    },
  ],
  [
    "a film's poster",
    ['Film/poster.jpg', 'Film/fanart.jpg'],
    { 'Film/Film cd1.avi': 'one', 'Film/Film cd2.avi': 'two' },
  ],
  [
    'a poster with the name of one of several films',
    ['Films/Up-poster.jpg'],
    { 'Films/Up.mkv': 'one', 'Films/Big.mkv': 'two' },
  ],
  ["a series' artwork", ['Show/banner.jpg', 'Show/season01-poster.jpg'], { 'Show/Season 1/1.mkv': 'one' }],
  ["a take in Reaper's project", ['new/Media/a.wav'], { 'new/song.rpp': '  FILE "Media/a.wav"' }],
  ["a take in Audacity's project", ['new/song_data/a.wav'], { 'new/song.aup': '<import filename="a.wav"/>' }],
  ['a picture in a gallery', ['new/images/a b.jpg'], { 'new/index.html': "<img src='images/a%20b.jpg'>" }],
  [
    'a picture in a note',
    ['new/files/a.jpg'],
    { 'new/diary.md': 'We swam. ![The lake](files/a.jpg) It rained.' },
  ],
  ['a picture with a caption in descript.ion', ['new/a b.jpg'], { 'new/descript.ion': '"a b.jpg" The lake' }],
  [
    'a song in a Cyrillic code page',
    ['new/Кино.mp3'],
    { 'list.m3u': Buffer.from('6e65775ccae8edee2e6d7033', 'hex') },
  ],
  [
    'a disc named after its album',
    ['Wall/Wall CD1/1.mp3', 'Wall/Wall CD1/2.mp3'],
    { 'Wall/Wall CD2/1.mp3': 'one', 'Wall/Wall CD2/2.mp3': 'two' },
  ],
  ["a camcorder's clip", ['new/C0001.MP4'], { 'new/C0001M01.XML': 'facts' }],
  ['a film with subtitles named by a language', ['new/Film.mp4'], { 'new/Film_eng.srt': 'words' }],
])('%s stays', async (_, needed, beside) => {
  expect(await lostOf(needed, beside)).toEqual([]);
});

test('a linked folder keeps its pictures, and a link to a folder that holds both copies spares neither', async () => {
  const links = { Wedding: '2010/Wedding' };
  expect(await lostOf(['2010/Wedding/a.jpg'], {}, links)).toEqual([]);
  expect(await lostOf(['2010/Wedding/a.jpg'], {}, { all: '.' })).toEqual(['2010/Wedding/a.jpg']);
});

test.each([
  ["a year's folder in an old export", { 'new/metadata.json': '{"title":"Photos from 2019"}' }],
  ['JSON of another kind', { 'new/package.json': '{"name":"x"}', 'new/broken.json': '{"title"' }],
  [
    "Picasa's bookkeeping",
    { 'new/.picasa.ini': '[a.jpg]\nbackuphash=1\nrotate=rotate(0)\n[b.jpg]\nstar=yes' },
  ],
  ["another picture's sidecar in a subfolder", { 'new/NKSC_PARAM/b.jpg.nksc': 'edits' }],
])('%s holds no copy', async (_, beside) => {
  expect(await lostOf(['new/a.jpg'], beside)).toEqual(['new/a.jpg']);
});

test('a picture named like artwork is an ordinary copy among home videos, or where there is no film', async () => {
  const videos = { 'new/party.mp4': 'one', 'new/lake.mp4': 'two' };
  const pictures = ['new/landscape.jpg', 'new/a-poster.jpg', 'other/poster.jpg'];
  expect(await lostOf(pictures, videos)).toEqual(pictures);
});

test.each([
  ['the same album', 'metadata.json', ITALY, ITALY, ['new/a.jpg']],
  ['another album', 'metadata.json', ITALY, '{"title":"Best"}', []],
  ['the same notes', '.picasa.ini', '[a.jpg]\nstar=yes\nbackuphash=1', '[0.jpg]\nstar=yes', ['new/a.jpg']],
  ['other notes', '.picasa.ini', '[a.jpg]\nstar=yes', '[0.jpg]\ncaption=Rome', []],
])('a keeper stands in only where the same is said of it: %s', async (_, name, own, keepers, gone) => {
  expect(await lostOf(['new/a.jpg'], { [`new/${name}`]: own, [`old/${name}`]: keepers })).toEqual(gone);
});

test('a link to a sidecar keeps the picture that would take it along', async () => {
  const sidecars = { 'new/a.xmp': 'edits', 'old/0.xmp': 'edits' };
  expect(await lostOf(['new/a.jpg'], sidecars)).toEqual(['new/a.jpg']);
  expect(await lostOf(['new/a.jpg'], sidecars, { 'edits.xmp': 'new/a.xmp' })).toEqual([]);
});

test("a saved page's pictures are neither copies nor keepers", async () => {
  const cli = openCli();
  const names = ['News_files/a.jpg', 'Post-Dateien/a.jpg', 'my_files/a.jpg', 'Pictures/a.jpg'];
  writeTree(cli.cwd, {
    'News.html': 'one',
    'Post.htm': 'two',
    ...Object.fromEntries(names.map((name) => [name, 'a'])),
  });
  const { groups } = await cli.json('scan', '.');
  expect(groups[0].files.map(({ path }) => path).sort()).toEqual(
    names
      .slice(2)
      .map((name) => join(cli.cwd, name))
      .sort(),
  );
});
