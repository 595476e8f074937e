import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeFile } from '../../../electron/engine/formats/describe.ts';
import { makeSampleLibrary, SAMPLE_FILES } from '../../../electron/engine/jobs/sample/library.ts';
import { saved } from '../../support/media-files.ts';
import { difference, jpeg } from '../../support/pictures.ts';
import { scratch } from '../../support/scratch.ts';

test('the library has real media with exact, later copies, and a second call adds only what is missing', async () => {
  const folder = scratch();
  await makeSampleLibrary(folder);
  for (const { content, paths, taken } of SAMPLE_FILES) {
    const [original, ...copies] = paths.map((path) => join(folder, path));
    expect((await describeFile(original)).info).toMatchObject(
      'title' in content
        ? { format: 'wav', tags: { title: content.title } }
        : content.edit === 'smaller' || content.edit === 'cropped'
          ? { format: 'jpeg', width: expect.toSatisfy((width) => width < content.width) }
          : { format: 'jpeg', width: content.width, height: content.height },
    );
    expect(statSync(original).mtime).toEqual(new Date(taken));
    for (const copy of copies) {
      expect(readFileSync(copy).equals(readFileSync(original))).toBe(true);
      expect(statSync(copy).mtimeMs).toBeGreaterThan(Date.parse(taken));
    }
  }

  const [original, removed, edited] = SAMPLE_FILES[0].paths.map((path) => join(folder, path));
  rmSync(removed);
  writeFileSync(edited, 'edited');
  await makeSampleLibrary(folder);
  expect(readFileSync(removed).equals(readFileSync(original))).toBe(true);
  expect(readFileSync(edited, 'utf8')).toBe('edited');
});

test('a folder that cannot be made gives one plain line', async () => {
  await expect(makeSampleLibrary(saved(Buffer.of(1)))).rejects.toThrow(
    /^Cannot make the sample library in .*not a folder$/,
  );
});

test('each seed paints another picture', async () => {
  const pictures = await Promise.all(Array.from({ length: 16 }, (_, seed) => jpeg(seed)));
  for (const [i, a] of pictures.entries()) {
    for (const b of pictures.slice(0, i)) expect(await difference(a, b)).toBeGreaterThan(3);
  }
});
