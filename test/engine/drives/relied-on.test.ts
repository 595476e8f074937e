/** A newer copy that something relies on, beside an older one that nothing does. */
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openCli } from '../../support/cli.ts';
import { writeTree } from '../../support/scratch.ts';

/** Gives each of `needed` an older copy in `old`, cleans up by default, and returns those that are gone. */
async function lostOf(needed: string[], beside: Record<string, string>, links: Record<string, string> = {}) {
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

test.each([
  ['a disc of a set', ['Box/CD1/1.mp3', 'Box/CD1/2.mp3'], { 'Box/CD2/1.mp3': 'one', 'Box/CD2/2.mp3': 'two' }],
  ["an album's cover", ['Album/cover.jpg'], { 'Album/1.mp3': 'one', 'Album/2.mp3': 'two' }],
  ["a song in another machine's playlist", ['new/a.mp3'], { 'list.m3u': 'D:\\Music\\new\\a.mp3' }],
  ['a song in a .wpl', ['new/a&b.mp3'], { 'list.wpl': '<media src="new\\a&amp;b.mp3"/>' }],
  ['a song in an .xspf', ['new/a b.mp3'], { 'list.xspf': '<location>new/a%20b.mp3</location>' }],
  ['a picture with a voice memo', ['new/IMG_5.jpg'], { 'new/IMG_5.WAV': 'words' }],
  ['a picture with a version in darktable', ['new/IMG_7.jpg'], { 'new/IMG_7_01.jpg.xmp': 'edits' }],
  ["a picture with RawTherapee's profile", ['new/IMG_8.jpg'], { 'new/IMG_8.jpg.out.pp3': 'edits' }],
])('%s stays', async (_, needed, beside) => {
  expect(await lostOf(needed, beside)).toEqual([]);
});

test('a linked folder keeps its pictures, and a link to a folder that holds both copies spares neither', async () => {
  const links = { Wedding: '2010/Wedding' };
  expect(await lostOf(['2010/Wedding/a.jpg'], {}, links)).toEqual([]);
  expect(await lostOf(['2010/Wedding/a.jpg'], {}, { all: '.' })).toEqual(['2010/Wedding/a.jpg']);
});
