import { expect, test } from 'vitest';
import { openSite } from '../../support/cleaning.ts';
import { scratch } from '../../support/scratch.ts';

const EXPORT = { 'p.jpg': 'photo', 'p-edited.jpg': 'edit', 'p.jpg.supplemental-metadata.json': '{}' };
const inFolder = (folder: string) =>
  Object.fromEntries(Object.entries(EXPORT).map(([name, content]) => [`${folder}/${name}`, content]));
const ALL = { ...inFolder('year'), ...inFolder('album') };
const group = (name: string) => [`year/${name}`, `album/${name}`];

test('a sidecar goes with the last of the files that share it, and comes back with them', async () => {
  const site = openSite(scratch(), ALL);
  await site.clean([group('p.jpg'), group('p-edited.jpg')], 'quarantine');
  expect(site.files()).toEqual(inFolder('year'));
  await site.undo(1, [site.entries()[0].id]);
  expect(site.files()).toEqual(ALL);
});

test('a sidecar stays while one of the files that share it does', async () => {
  const site = openSite(scratch(), ALL);
  await site.clean([group('p.jpg')], 'delete');
  expect(site.files()).toEqual({ ...ALL, 'album/p.jpg': undefined });
});

test('a shared sidecar stays when one of its files changes after the plan', async () => {
  const site = openSite(scratch(), ALL);
  const plan = site.plan(site.marks([group('p.jpg'), group('p-edited.jpg')]), 'delete');
  site.write('album/p-edited.jpg', 'newer');
  await site.carryOut(plan);
  expect(site.files()).toEqual({ ...ALL, 'album/p-edited.jpg': 'newer' });
});
