import sharp from 'sharp';
import { expect, test } from 'vitest';
import { createControl } from '../../../electron/engine/base/control.ts';
import { nameOf } from '../../../electron/engine/files/file-table.ts';
import { everyFile, whileReading } from '../../../electron/engine/jobs/backup/reading.ts';
import { filesOfKinds } from '../../../electron/engine/match/matcher.ts';
import { similarPictures } from '../../../electron/engine/match/pictures/similar-pictures.ts';
import { sameContent } from '../../../electron/engine/match/same-content/same-content.ts';
import { openFactsCache } from '../../../electron/engine/store/cache/facts.ts';
import { listScans } from '../../../electron/engine/store/scans/scans.ts';
import { codeOf, word } from '../../../shared/messages/word.ts';
import { openBackup } from '../../support/backup.ts';
import { jpeg } from '../../support/pictures.ts';

function run({ library, at }, matcher) {
  return whileReading(library, { control: createControl() }, async ({ job, writes }) => {
    const { table, files } = await everyFile(job, [at('photos')]);
    const [found, skips] = [[], []];
    const context = {
      control: job.control,
      pool: job.pool,
      meter: job.meter,
      table,
      facts: openFactsCache(library, table, writes, true),
      skip: (_, why) => skips.push(why),
    };
    for await (const match of matcher.find(context, filesOfKinds(table, files, matcher.kinds)))
      found.push({ ...match, names: match.members.map(({ file }) => nameOf(table, file)).sort() });
    return { found, skips, bytesRead: job.control.bytesRead() };
  });
}

test('matchers find retagged and smaller copies without a scan', async () => {
  const [plain, large] = [await jpeg(1), await jpeg(2, 640, 480)];
  const comment = Buffer.from('\xff\xfe\x00\x07hello', 'latin1');
  const place = openBackup({
    'photos/plain.jpg': plain,
    'photos/tagged.jpg': Buffer.concat([plain.subarray(0, 2), comment, plain.subarray(2)]),
    'photos/large.jpg': large,
    'photos/small.jpg': await sharp(large).resize(320).jpeg().toBuffer(),
  });
  expect((await run(place, sameContent)).found.map(({ names }) => names)).toEqual([
    ['plain.jpg', 'tagged.jpg'],
  ]);
  const resized = (await run(place, similarPictures)).found.find(({ names }) => names.includes('small.jpg'));
  expect(resized.names).toEqual(['large.jpg', 'small.jpg']);
  expect(resized.links[0].differences.flat().map(codeOf)).toEqual(
    expect.arrayContaining(['smaller', 'larger']),
  );
  expect(listScans(place.library)).toEqual([]);
});

test('a problem that was cached as a sentence is told without decoding the file again', async () => {
  const place = openBackup({ 'photos/broken.jpg': 'no picture' });
  const first = await run(place, similarPictures);
  expect(first.bytesRead).toBeGreaterThan(0);
  expect(first.skips.map(codeOf)).toEqual(['looks-not-compared']);
  expect(first.skips.map(word)).toEqual(['not compared by looks: it is not a picture in a known format']);

  place.library.db.exec("UPDATE facts SET problem = 'file: too little of the picture is left'");
  const second = await run(place, similarPictures);
  expect(second.skips.map(word)).toEqual(['not compared by looks: too little of the picture is left']);
  expect(second.bytesRead).toBe(0);
});
