import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { chooseKeeper } from '../../../electron/engine/jobs/review/entry-marking.ts';
import { applyKeepRules, undoMarking } from '../../../electron/engine/jobs/review/marking.ts';
import { readReport } from '../../../electron/engine/report/read/report.ts';
import { renderCsv } from '../../../electron/engine/report/scan/data.ts';
import { ffmpeg } from '../../support/media-files.ts';
import { jpeg, picture } from '../../support/pictures.ts';
import { writeTree } from '../../support/scratch.ts';
import { library } from './scanned-tree.ts';

const marksIn = async (text, root) => ({ ...(await readReport(Buffer.from(text))), roots: [root] });
const SONG = 'new/Café à 100%.mp3';
const PAIR = { 'old/a.mp3': 'song', [SONG]: 'song' };

describe('links and playlists', () => {
  test.each(['relative', 'absolute', 'a chain', 'a linked folder'])(
    'a link (%s) resolves after the clean-up',
    async (kind) => {
      const lib = library(PAIR);
      if (kind === 'a chain') lib.link('../outside/hop', lib.at(SONG));
      if (kind === 'a linked folder') lib.link('door', 'new');
      const target = { relative: `../${SONG}`, absolute: lib.at(SONG), 'a chain': '../../outside/hop' }[kind];
      lib.link('best/one', target ?? `../${SONG.replace('new', 'door')}`);
      expect(await lib.scan({ keep: ['oldest'] })).toEqual(['old/a.mp3']);
      expect(lib.file(SONG).reason).toBe('the link one points to it');
      await lib.clean();
      expect(fs.readFileSync(lib.at('best/one'), 'utf8')).toBe('song');
      expect(fs.existsSync(lib.at('old/a.mp3'))).toBe(false);
    },
  );

  test.each([
    ['relative', 'm3u', () => `#EXTM3U\n#EXTINF:1,x\n../${SONG}\n#../old/a.mp3\nhttp://radio.invalid/a.mp3`],
    ['absolute', 'M3U8', (path) => path],
    ['a URL', 'm3u8', (path) => pathToFileURL(path).href],
    ['Windows', 'm3u', () => `\ufeff..\\${SONG.replace('/', '\\').toUpperCase()}\r\n`],
    ['UTF-16', 'm3u', () => Buffer.from(`\ufeff../${SONG}\r\n`, 'utf16le')],
    ['UTF-16BE', 'm3u', () => Buffer.from(`../${SONG}\n`, 'utf16le').swap16()],
    ['Latin-1', 'm3u', () => Buffer.from(`../${SONG}\r`, 'latin1')],
    ['NFD', 'm3u', () => `../${SONG}`.normalize('NFD')],
    ['PLS', 'pls', () => `[playlist]\nFile1=../${SONG}\nTitle1=../old/a.mp3\n`],
    ['a cue sheet', 'cue', () => `TITLE "x"\r\nFILE "../${SONG}" MP3\r\n  TRACK 01 AUDIO\r\n`],
  ])('the copy that a playlist names is the keeper: %s', async (_, extension, content) => {
    const lib = library(PAIR);
    writeTree(lib.site.root, { [`lists/mix.${extension}`]: content(lib.at(SONG)) });
    expect(await lib.scan()).toEqual(['old/a.mp3']);
    expect(JSON.parse(lib.report()).groups[0].files.map(({ usedBy }) => usedBy)).toEqual([
      [{ app: 'playlist', path: lib.at(`lists/mix.${extension}`) }],
      undefined,
    ]);
  });

  const BOTH = { ...PAIR, 'z/spare.mp3': 'song', 'lists/mix.m3u': `../old/a.mp3\n../${SONG}` };
  const BREAKS = [`${SONG} breaks: the playlist mix.m3u names it`];

  test.each([{}, { search: 'mp3' }])('a second used copy goes only by hand (%o)', async (filter) => {
    const lib = library(BOTH);
    expect(await lib.scan()).toEqual(['z/spare.mp3']);
    expect(lib.file(SONG).loses).toEqual([
      { code: 'playlist', text: 'the playlist mix.m3u names it', carried: false },
    ]);
    expect(lib.markAll(true, filter)).toEqual({
      changed: 0,
      left: [{ reason: expect.stringContaining('playlist'), count: 1 }],
    });
    lib.mark({ folderOfFileId: lib.file(SONG).id, up: 0 });
    expect(lib.marked()).toEqual(['z/spare.mp3']);

    lib.mark({ fileId: lib.file(SONG).id });
    lib.mark({ fileId: lib.file('z/spare.mp3').id }, false);
    expect(lib.markAll(true, filter)).toEqual({ changed: 1, left: [] });
    expect(lib.marked()).toEqual([SONG, 'z/spare.mp3']);
    expect(lib.warnings()).toEqual(BREAKS);
    expect(lib.warnings(lib.plan('hardlink')).join()).not.toContain('breaks');
    undoMarking(lib.engine.library, lib.scanId());
    expect(lib.marked()).toEqual([SONG]);

    lib.markAll(false, filter);
    lib.markAll(true, filter);
    expect(lib.marked()).toEqual(['z/spare.mp3']);
    chooseKeeper(lib.engine.library, lib.file('z/spare.mp3').id);
    expect(lib.marked()).toEqual([]);
  });

  test('the plan looks again at what an edited report names', async () => {
    const lib = library(BOTH);
    await lib.scan();
    const report = JSON.parse(lib.report());
    report.groups[0].files[1].keep = false;
    const marks = await marksIn(JSON.stringify(report), lib.site.root);
    expect(lib.warnings(lib.plan('trash', marks))).toEqual(BREAKS);
    fs.writeFileSync(lib.at('lists/mix.m3u'), '../old/a.mp3');
    expect(lib.warnings(lib.plan('trash', marks))).toEqual([]);
  });

  test('the plan finds a playlist nearby that a CSV does not name', async () => {
    const lib = library(PAIR);
    await lib.scan();
    fs.writeFileSync(lib.at('mix.m3u'), SONG);
    expect(lib.warnings(lib.plan('trash', await marksIn(lib.report(renderCsv), lib.site.root)))).toEqual(
      BREAKS,
    );
  });

  test('an album that a picture would leave is carried or warned of, unless its keeper is in one of that name', async () => {
    const album = (folder, title) => ({
      [`${folder}/a.jpg`]: 'a',
      [`${folder}/metadata.json`]: `{"title":"${title}"}`,
    });
    const lib = library({ ...album('one', 'Italy'), ...album('two', 'Italy'), ...album('z', 'Best') });
    expect(await lib.scan()).toEqual(['two/a.jpg']);
    lib.mark({ fileId: lib.file('z/a.jpg').id });
    expect(lib.plan().carries).toMatchObject([{ facts: { albums: ['Italy', 'Best'] } }]);
    await lib.scan({ protect: [lib.at('one')] });
    lib.mark({ fileId: lib.file('z/a.jpg').id });
    expect(lib.warnings()).toEqual(['z/a.jpg breaks: it is in the album Best']);
  });

  test('a retagged copy that a playlist names stays, though it has fewer tags', async () => {
    const tagged = (tags) => fs.readFileSync(ffmpeg('a.mp3', `-f lavfi -i sine=d=1 ${tags}`));
    const tree = { 'a.mp3': tagged('-metadata title=x'), 'b.mp3': tagged('') };
    expect(await library(tree).scan({ match: 'same-content' })).toEqual(['b.mp3']);
    expect(await library({ ...tree, 'mix.m3u': 'b.mp3' }).scan({ match: 'same-content' })).toEqual([]);
  });

  test('keeping the best leaves a look-alike that a link needs', async () => {
    const lib = library({
      'a.jpg': await jpeg(1, 600, 400),
      'small.jpg': await picture(1, 600, 400).resize(300).jpeg().toBuffer(),
    });
    lib.link('wallpaper', 'small.jpg');
    await lib.scan({ match: 'similar' });
    expect(lib.markAll(true, { match: 'similar' }).left).toHaveLength(1);
    expect(lib.marked()).toEqual([]);
    expect(lib.file('small.jpg').reason).toContain('the link wallpaper points to it');
  });
});

describe('albums', () => {
  const byTurns = (extension) =>
    Object.fromEntries(
      ['A/1', 'B/1', 'B/2', 'A/2', 'A/3', 'B/3'].map((name) => [`${name}.${extension}`, `track ${name[2]}`]),
    );
  const inFolder = (folder, extension = 'mp3') => [1, 2, 3].map((track) => `${folder}/${track}.${extension}`);

  test.each([
    ['mp3', []],
    ['mp3', ['oldest']],
    ['jpg', []],
  ])('keepers stay in one folder (%s, %o)', async (extension, keep) => {
    const lib = library(byTurns(extension));
    expect(await lib.scan({ keep })).toEqual(inFolder('B', extension));
    applyKeepRules(lib.engine.library, lib.scanId(), [`prefer:${lib.at('B')}`]);
    expect(lib.marked()).toEqual(inFolder('A', extension));
    applyKeepRules(lib.engine.library, lib.scanId(), keep);
    expect(lib.marked()).toEqual(inFolder('B', extension));
    expect(lib.warnings()).toEqual([]);
  });

  test('a part of an album goes for the whole of it', async () => {
    expect(await library({ ...byTurns('mp3'), 'B/4.mp3': 'bonus' }).scan()).toEqual(inFolder('A'));
  });

  test('an album and a compilation both keep their track, and a loose copy goes', async () => {
    const lib = library({
      'hit.mp3': 'hit',
      'Album/1.mp3': 'hit',
      'Album/2.mp3': 'b',
      'Hits 99/7.mp3': 'hit',
      'Hits 99/8.mp3': 'c',
    });
    expect(await lib.scan()).toEqual(['hit.mp3']);
    lib.markAll();
    expect(lib.marked()).toEqual(['hit.mp3']);
    lib.mark({ fileId: lib.file('Hits 99/7.mp3').id });
    expect(lib.warnings()).toEqual(['Hits 99/7.mp3 breaks: the album Hits 99 would lack this track']);
  });

  test('one track that a playlist needs keeps its whole album', async () => {
    expect(await library({ ...byTurns('mp3'), 'mix.m3u': 'B/2.mp3' }).scan()).toEqual(inFolder('A'));
    expect(await library({ ...byTurns('mp3'), 'mix.m3u': 'B/2.mp3\nA/3.mp3' }).scan()).toEqual([]);
    expect(await library({ ...byTurns('mp3'), 'B/2.lrc': 'la', 'A/2.lrc': 'lo' }).scan()).toEqual([]);
  });
});

test('a copy with other hard links in the scan is the keeper, or else stays', async () => {
  const lib = library({ 'a.jpg': 'photo', 'b.jpg': 'photo' });
  fs.linkSync(lib.at('b.jpg'), lib.at('b2.jpg'));
  expect(await lib.scan()).toEqual(['a.jpg']);
  expect(await lib.scan({ keep: ['oldest'] })).toEqual([]);
  expect(lib.file('b.jpg').reason).toBe(
    'it has another name, which is a hard link, so removing it frees nothing',
  );
  fs.renameSync(lib.at('b2.jpg'), lib.at('../outside.jpg'));
  expect(await lib.scan()).toEqual(['b.jpg']);
});

test.each([true, false])('a file comes back from Undo unmarked (looked at meanwhile: %s)', async (looks) => {
  const lib = library(PAIR);
  await lib.scan();
  await lib.clean();
  if (looks) expect(lib.marked()).toEqual([]);
  await lib.site.undo();
  expect(lib.file(SONG).keep).toBe(true);
  expect(lib.plan().summary.files).toBe(0);
  lib.mark({ fileId: lib.file(SONG).id });
  expect(lib.plan().summary.files).toBe(1);
});
