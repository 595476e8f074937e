import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { plannedFiles } from '../../../electron/engine/change/plan.ts';
import { CLEAN_JOBS } from '../../../electron/engine/jobs/clean/jobs.ts';
import { takePlace } from '../../../electron/engine/jobs/review/entry-marking.ts';
import { readMarks } from '../../../electron/engine/jobs/window/clean.ts';
import { readReport } from '../../../electron/engine/report/read/report.ts';
import { renderCsv } from '../../../electron/engine/report/scan/data.ts';
import { needs } from '../../support/needs.ts';
import { writeCatalog } from '../../support/photo-managers.ts';
import { jpeg, picture } from '../../support/pictures.ts';
import { matchingGroups } from '../../support/scanning.ts';
import { nameBelow } from '../../support/slashes.ts';
import { keywords, xmp } from '../../support/xmp.ts';
import { library } from './scanned-tree.ts';

const PHOTO = await jpeg(1, 480, 320);
const STARRED = xmp('xmp:Rating="4"', keywords('beach', 'a &lt;b&gt; &amp; "c"'));
const at = (latitude: string) => xmp(`exif:GPSLatitude="${latitude}N" exif:GPSLongitude="2,17.67E"`);
const takeout = (more = {}) =>
  JSON.stringify({ title: 'a.jpg', imageViews: '7', photoTakenTime: { timestamp: '1442412180' }, ...more });
const dated = (seed: number, taken: string) =>
  picture(seed, 480, 320)
    .withExif({ IFD2: { DateTimeOriginal: taken } })
    .jpeg()
    .toBuffer();

function exiftool(path: string) {
  needs('exiftool');
  return JSON.parse(execFileSync('exiftool', ['-json', '-n', path], { encoding: 'utf8' }))[0];
}
const codes = (file) => file.loses?.map(({ code, carried }) => `${code} ${carried ? 'carried' : 'lost'}`);

/** A library, and copies elsewhere. */
async function scanned(tree, options = {}) {
  const made = library({ 'lib/a.jpg': PHOTO, ...tree });
  const before = made.site.tree();
  const marked = await made.scan({ library: [made.at('lib')], ...options });
  return { ...made, before, byDefault: marked };
}

test('what only a copy says is not marked by default, is carried in bulk, and Undo takes it back', async () => {
  const { byDefault, file, markAll, marked, clean, site, before } = await scanned({
    'old/a.jpg': PHOTO,
    'old/a.jpg.xmp': STARRED,
    'Takeout/Google Photos/Paris/a.jpg': PHOTO,
    'Takeout/Google Photos/Paris/metadata.json': '{"title":"Paris | 2015"}',
    'Takeout/Google Photos/Paris/a.jpg.json': takeout({
      description: '=1+1 <b>',
      people: [{ name: 'Zoë' }],
      geoData: { latitude: -33.8568, longitude: 151.2153 },
    }),
  });
  expect(byDefault).toEqual([]);
  expect(file('lib/a.jpg').reason).toBe('in the main library');
  expect(codes(file('old/a.jpg'))).toEqual(['rating carried', 'keywords carried']);
  markAll();
  expect(marked()).toEqual(['Takeout/Google Photos/Paris/a.jpg', 'old/a.jpg']);
  expect(clean()).toMatchObject({ files: 4, refused: 0, sidecars: 1 });
  expect(fs.readFileSync(site.at('lib/a.jpg')).equals(PHOTO)).toBe(true);
  const written = fs.readFileSync(site.at('lib/a.jpg.xmp'));
  site.undo();
  expect(site.tree()).toEqual(before);
  fs.writeFileSync(site.at('read.xmp'), written);
  expect(exiftool(site.at('read.xmp'))).toMatchObject({
    Rating: 4,
    Subject: ['beach', 'a <b> & "c"'],
    Description: '=1+1 <b>',
    PersonInImage: 'Zoë',
    HierarchicalSubject: 'Albums|Paris | 2015',
    DateTimeOriginal: '2015:09:16 14:03:00Z',
    GPSLatitude: expect.closeTo(-33.8568, 5),
    GPSLongitude: expect.closeTo(151.2153, 5),
  });
});

test("a keeper's sidecar keeps all that it had, comes back byte for byte, and stays once it is edited", async () => {
  const own = xmp('crs:Exposure2012="+0.5"', keywords('sea'));
  const tree = {
    'lib/a.XMP': own,
    'old/a.jpg': PHOTO,
    'old/a.jpg.xmp': STARRED,
    'twin/a.jpg': PHOTO,
    'twin/a.XMP': own,
  };
  const { markAll, clean, site, before, plan } = await scanned(tree);
  markAll();
  expect(site.carryOut(plan('delete'))).toMatchObject({ files: 2, refused: 0 });
  // Undo could not make these again, so deleting leaves them.
  expect(Object.keys(site.files())).toEqual(expect.arrayContaining(['old/a.jpg.xmp', 'twin/a.XMP']));
  expect(site.files()['lib/a.XMP']).toMatch(/\+0\.5[^]*sea[^]*beach/);
  site.undo();
  expect(site.tree()).toEqual(before);

  markAll();
  const { id } = clean();
  fs.appendFileSync(site.at('lib/a.XMP'), '\n');
  expect(site.undo(id)).toMatchObject({
    files: 4,
    refused: [],
    editedSidecars: [{ path: site.at('lib/a.XMP') }],
  });
  expect(site.files()['lib/a.XMP']).toContain('beach');
});

test('a sidecar stays written while a removed file depends on it, and guards the emptying', async () => {
  const tree = {
    'b/a.jpg': PHOTO,
    'b/a.jpg.xmp': STARRED,
    'c/a.jpg': PHOTO,
    'c/a.jpg.xmp': xmp('xmp:Rating="4"'),
  };
  const { markAll, clean, site } = await scanned(tree);
  markAll();
  clean();
  site.undo(1, [site.entries().find(({ path }) => path === site.at('b/a.jpg')).id]);
  expect(site.files()['lib/a.jpg.xmp']).toContain('Rating');
  fs.rmSync(site.at('lib/a.jpg.xmp'));
  expect(site.empty()).toMatchObject({
    files: 0,
    refused: [{ reason: expect.stringContaining('no longer says') }, {}],
  });
});

test('a sidecar that changes after the plan keeps the copy in place', async () => {
  for (const changed of ['lib/a.jpg.xmp', 'old/a.jpg.xmp']) {
    const { markAll, plan, site } = await scanned({ 'old/a.jpg': PHOTO, 'old/a.jpg.xmp': STARRED });
    markAll();
    const made = plan();
    site.write(changed, xmp('xmp:Rating="1"'));
    const before = site.files();
    expect(site.carryOut(made)).toMatchObject({ files: 0, refused: 2 });
    expect(site.files()).toEqual(before);
  }
});

test('two places or two dates are shown and not guessed, while a time zone and a view count are no loss', async () => {
  const photo = await dated(2, '2015:09:16 16:03:00');
  const { byDefault, file, markAll, marked, mark, warnings, plan } = await scanned({
    ...{ 'b/a.jpg': PHOTO, 'b/a.jpg.xmp': at('48,51.5'), 'c/a.jpg': PHOTO, 'c/a.jpg.xmp': at('40,0.0') },
    ...{ 'lib/d.jpg': photo, 'b/d.jpg': photo, 'b/d.jpg.json': takeout() },
    ...{ 'c/d.jpg': photo, 'c/d.jpg.json': takeout({ photoTakenTime: { timestamp: '1000000000' } }) },
  });
  expect(byDefault).toEqual(['b/d.jpg']);
  expect(file('c/d.jpg').reason).toContain(
    'its date, 2001-09-09 01:46:40 UTC, conflicts with 2015-09-16 16:03:00',
  );
  expect(codes(file('b/a.jpg'))).toEqual(['place lost']);
  markAll();
  expect(marked()).toEqual(['b/d.jpg']);
  for (const name of ['b/a.jpg', 'c/a.jpg']) mark({ fileId: file(name).id });
  expect(warnings()).toEqual([
    expect.stringMatching(/^b.*48\.8583.*disagree/),
    expect.stringMatching(/^c.*40\.0000/),
  ]);
  expect(plan().carries).toEqual([]);
});

test('nothing is carried to a protected keeper or without merging, and the plan names the loss', async () => {
  const made = await scanned({ 'old/a.jpg': PHOTO, 'old/a.jpg.xmp': xmp('xmp:Rating="4"') });
  made.markAll();
  const marks = readMarks(made.engine.library, made.scanId());
  const options = { action: 'trash', removeEmptyFolders: false, noMerge: true } as const;
  const setting = { dataDir: made.site.dataDir, control: createControl(), notify() {}, report() {} };
  const unmerged = CLEAN_JOBS.plan({ marks, options }, setting);
  expect([unmerged.carries, made.warnings(unmerged)]).toEqual([
    [],
    ['old/a.jpg loses: the keeper lacks its 4 stars'],
  ]);

  await made.scan({ protect: [made.at('lib')] });
  expect(codes(made.file('old/a.jpg'))).toEqual(['rating lost']);
  made.markAll();
  expect(made.marked()).toEqual([]);
});

test.each([
  ['an edit history', xmp('xmp:Rating="4" crs:Exposure2012="+0.5"'), undefined],
  ['entities', `<!DOCTYPE x [<!ENTITY a "aaaa">]>${STARRED}`, /cannot be read/],
  ['half of its text', STARRED.slice(0, 300), /cannot be read/],
])('a copy whose sidecar has %s stays, whoever marks it', async (_, sidecar, skip) => {
  const { file, mark, marked, plan, site, engine, scanId } = await scanned({
    'old/a.jpg': PHOTO,
    'old/a.jpg.xmp': sidecar,
  });
  mark({ fileId: file('old/a.jpg').id });
  expect(marked()).toEqual([]);
  expect(plan('trash', site.marks([['lib/a.jpg', 'old/a.jpg']])).summary.files).toBe(0);
  expect(engine.read(scanId()).skips).toEqual(skip ? { 'old/a.jpg.xmp': expect.stringMatching(skip) } : {});
});

test('keeping the best carries the tags of a small copy, and leaves edits and transparency', async () => {
  const large = () => picture(3, 960, 640);
  const small = () => large().resize(480);
  const opaque = await small().ensureAlpha().png({ adaptiveFiltering: true }).toBuffer();
  const { markAll, marked, file, clean, site, scan, mark, warnings } = library({
    'a.jpg': await large().jpeg({ quality: 92 }).toBuffer(),
    'small.jpg': await small().withXmp(STARRED).jpeg().toBuffer(),
    'a-edited.jpg': await small().jpeg({ quality: 70 }).toBuffer(),
    'crop.jpg': await sharp(await large().png().toBuffer())
      .extract({ left: 90, top: 60, width: 780, height: 520 })
      .jpeg()
      .toBuffer(),
    'screenshot.png': opaque,
    'clear.png': await small().ensureAlpha(0.99).png().toBuffer(),
  });
  expect(await scan({ match: 'similar' })).toEqual([]);
  expect(['a-edited.jpg', 'crop.jpg', 'clear.png'].flatMap((name) => codes(file(name)))).toEqual([
    'edit lost',
    'edit lost',
    'transparency lost',
  ]);
  markAll(true, { match: 'similar' });
  expect(marked()).toEqual(['screenshot.png', 'small.jpg']);
  expect(warnings()).toEqual([]);
  mark({ fileId: file('crop.jpg').id });
  expect(warnings()).toEqual(['crop.jpg loses: it is an edited version']);
  expect(clean()).toMatchObject({ files: 3, sidecars: 1 });
  expect(exiftool(site.at('a.jpg.xmp')).Rating).toBe(4);
});

test('no file leaves the library for a copy outside, though a better one can take its place', async () => {
  const better = await picture(4, 960, 640).jpeg().toBuffer();
  const { byDefault, file, mark, marked, plan, site, engine, clean, report } = await scanned(
    {
      'lib/a copy.jpg': PHOTO,
      'older/a.jpg': PHOTO,
      'lib/b.jpg': await sharp(better).resize(480).jpeg().toBuffer(),
      'older/b.jpg': better,
    },
    { match: 'similar', keep: ['newest'], qualityFirst: true },
  );
  expect(byDefault).toEqual(['lib/a.jpg', 'older/a.jpg']);
  expect(codes(file('lib/b.jpg'))).toEqual(['library lost']);
  mark({ fileId: file('lib/b.jpg').id });
  expect(marked()).toEqual(byDefault);
  const edited = await readReport(Buffer.from(report()));
  for (const one of edited.groups.flatMap(({ files }) => files))
    one.keep = !nameBelow(site.root, one.path).startsWith('lib');
  expect(plan('trash', edited).summary).toMatchObject({ files: 0, refused: 3 });
  takePlace(engine.library, { fileId: file('lib/b.jpg').id, wanted: true });
  expect(clean()).toMatchObject({ refused: 0, movedKeepers: 1 });
  expect(fs.readFileSync(site.at('lib/b.jpg')).equals(better)).toBe(true);
});

test.each(['lightroom', 'digikam', 'darktable'] as const)(
  'the copy that %s uses is the keeper, and the plan asks again',
  async (app) => {
    const other = await jpeg(5);
    const { scan, file, site, plan, report, warnings } = library({
      'a/x.jpg': PHOTO,
      'b/x.jpg': PHOTO,
      'a/y.jpg': other,
      'b/y.jpg': other,
    });
    const folder = site.at('catalogs/deep');
    fs.mkdirSync(folder, { recursive: true });
    const pictures = [{ path: 'b/x.jpg', size: PHOTO.length, rating: 3 }];
    const path = writeCatalog(app, folder, { root: site.root, pictures });
    expect(await scan()).toEqual(['a/x.jpg', 'b/y.jpg']);
    expect(file('b/x.jpg')).toMatchObject({ usedBy: [{ app, path }], metadata: { rating: 3 } });

    const edited = await readReport(Buffer.from(report(renderCsv)));
    for (const one of edited.groups.flatMap(({ files }) => files))
      one.keep = !one.path.endsWith('x.jpg') || !one.keep;
    expect(warnings(plan('trash', { ...edited, roots: [site.root], usedBy: [path] }))).toEqual([
      expect.stringMatching(/^b.x.jpg breaks: .* uses it/),
    ]);

    fs.rmSync(folder, { recursive: true });
    fs.mkdirSync(folder);
    writeCatalog(app, folder, {
      root: site.root,
      pictures: [...pictures, { path: 'b/y.jpg', size: other.length }],
    });
    expect(plannedFiles(plan()).map(({ path }) => path)).toEqual([site.at('a/x.jpg')]);
    expect(plan().refused).toEqual([
      { path: site.at('b/y.jpg'), reason: expect.stringContaining('scan again') },
    ]);
  },
);

test('a catalog that cannot be read is a warning with its name', async () => {
  const { engine, scanId } = await scanned({
    'b/a.jpg': PHOTO,
    'Mine.lrcat': 'no database',
    'app/library.db': 'another program',
  });
  expect(Object.keys(engine.read(scanId()).skips)).toEqual(['Mine.lrcat']);
  expect(engine.notices).toEqual([expect.stringContaining('Mine.lrcat')]);
});

test('the most metadata can decide, groups sort by date taken, and "oldest" is said only of the oldest', async () => {
  const [early, late] = [await dated(6, '2003:01:02 03:04:05'), await dated(7, '2019:01:02 03:04:05')];
  const { scan, file, engine, scanId } = library({
    ...{ 'Downloads/a.jpg': PHOTO, 'b/a.jpg': PHOTO, 'c/a.jpg': PHOTO },
    ...{
      'late/1.jpg': late,
      'late/2.jpg': late,
      'late/1.jpg.xmp': xmp('xmp:Rating="1"'),
      'late/2.jpg.xmp': STARRED,
    },
    ...{ 'early/1.jpg': early, 'early/2.jpg': early },
  });
  await scan({ keep: ['most-metadata'] });
  expect(file('b/a.jpg').reason).toBe('not in a download, temporary or copied folder');
  expect(file('late/2.jpg').reason).toBe('has the most metadata');
  const ids = matchingGroups(engine.library, {
    scanId: scanId(),
    match: null,
    kind: null,
    search: '',
    sort: 'taken',
  });
  const { groups } = engine.read(scanId());
  const years = ids.map((id) => groups.find((group) => group.id === id).files[0].metadata?.taken.slice(0, 4));
  expect(years).toEqual(['2003', '2019', undefined]);
});
