import fc from 'fast-check';
import { expect, test } from 'vitest';
import { archive } from '../../support/archives.ts';
import { treeOf } from '../../support/cleaning.ts';
import { openGathering, takeoutJson } from '../../support/gathering.ts';
import { jpeg } from '../../support/pictures.ts';
import { keywords, xmp } from '../../support/xmp.ts';

const PICTURES = await Promise.all([1, 2, 3, 4, 5].map((seed) => jpeg(seed)));
const PLACES = ['card/DCIM', 'old/a', 'old/b', 'lib/mine', 'lib/Undated', 'zip/Takeout/Google Photos/Trip'];

const file = fc.record({
  place: fc.constantFrom(...PLACES),
  stem: fc.constantFrom('IMG_1', 'IMG_2', 'été', 'IMG_1 (2)', '20150916_120000'),
  picture: fc.nat(PICTURES.length - 1),
  film: fc.option(fc.nat(2)),
  sidecar: fc.constantFrom('none', 'keyword', 'label', 'json', 'aae'),
});

test('from messy sources, every picture and every fact is in the library exactly once', async () => {
  const files = fc.uniqueArray(file, {
    selector: ({ place, stem }) => place + stem,
    minLength: 4,
    maxLength: 14,
  });
  const property = fc.asyncProperty(files, async (all) => {
    const tree: Record<string, string | Buffer> = { 'old/notes.txt': 'a document' };
    const facts: [picture: number, word: string][] = [];
    for (const [at, { place, stem, picture, film, sidecar }] of all.entries()) {
      const [path, word] = [`${place}/${stem}`, `word${at}x`];
      tree[`${path}.jpg`] = PICTURES[picture];
      if (film !== null) tree[`${path}.mov`] = `film ${film}`;
      if (sidecar === 'keyword') tree[`${path}.jpg.xmp`] = xmp('', keywords(word));
      if (sidecar === 'label') tree[`${path}.jpg.xmp`] = xmp(`xmp:Label="${word}"`);
      if (sidecar === 'json') tree[`${path}.jpg.json`] = takeoutJson({ people: [{ name: word }] });
      if (sidecar === 'aae') tree[`${path}.aae`] = word;
      if (sidecar !== 'none') facts.push([picture, word]);
    }
    const count = Object.keys(tree).filter((name) => !name.startsWith('lib/')).length;
    const members = Object.entries(tree).filter(([name]) => name.startsWith('zip/') && delete tree[name]);
    if (members.length > 0)
      tree['takeout.zip'] = archive(
        'zip',
        members.map(([name, bytes]) => [name.slice(4), bytes]),
      );
    const site = openGathering(tree);
    const [before, held] = [treeOf(site.root), site.contents()];
    const result = await site.gather();
    const after = site.contents();
    const copiesOf = (content, files) => Object.keys(files).filter((name) => files[name] === content);
    const textOf = (picture: number) => PICTURES[picture].toString('latin1');

    expect(result.files).toHaveLength(count);
    expect(result.sources.filter(({ safeToDelete }) => !safeToDelete)).toMatchObject([
      { path: site.at('old'), left: 1 },
    ]);
    for (const content of all.flatMap(({ picture, film }) => [
      textOf(picture),
      ...(film === null ? [] : [`film ${film}`]),
    ]))
      expect(copiesOf(content, after)).toHaveLength(Math.max(1, copiesOf(content, held).length));
    for (const [picture, word] of facts) {
      const holders = site.names().filter((name) => after[name].includes(word));
      // Programs read a list in an XMP sidecar in place of any other, so that repeats what the library's own JSON says.
      if (holders.length === 2 && holders[0].endsWith('.json') && holders[0] in held) holders.shift();
      const stemOf = (name: string) => name.replace(/(_0\d)?\..*/, '');
      expect(holders, word).toHaveLength(1);
      expect(copiesOf(textOf(picture), after).map(stemOf), word).toContain(stemOf(holders[0]));
    }
    for (const name of Object.keys(held)) if (!name.endsWith('.xmp')) expect(after[name]).toBe(held[name]);
    expect((await site.gather()).cleanup).toBeNull();
    if (result.cleanup) expect(site.undo().refused).toEqual([]);
    expect(treeOf(site.root)).toEqual(before);
  });
  await fc.assert(property, { seed: 20, numRuns: Number(process.env.RUNS ?? 10), endOnFailure: true });
});
