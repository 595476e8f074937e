import { sep } from 'node:path';
import { expect, test } from 'vitest';
import { buildTable, pathOf, sizeOf, stampOf } from '../../../electron/engine/files/file-table.ts';
import { INODE, SIZE, STAMP } from '../../../electron/engine/system/stat.ts';

function listing(first, count) {
  const files = Array.from({ length: count }, (_, index) => first + index);
  const stamps = new BigInt64Array(count * STAMP);
  files.forEach((file, index) => {
    stamps[index * STAMP + INODE] = BigInt(file);
    stamps[index * STAMP + SIZE] = BigInt(file * 100_000);
  });
  return {
    folders: count > 0 ? [{ path: `${sep}${first % 7}`, files: count }] : [],
    names: files.map((file) => `${file}.jpg`).join('/'),
    stamps,
    devices: BigInt64Array.from(files, (file) => BigInt(file % 3)),
    links: Uint32Array.from(files, (file) => 1 + (file % 5)),
    hinted: [],
  };
}

test('each file of a large walk keeps its own name, folder and stamp', () => {
  const listings = Array.from({ length: 50 }, (_, index) => [listing(3000 * index, 3000), listing(0, 0)]);
  const table = buildTable(listings.flat());
  expect([table.count, table.folders.length]).toEqual([150_000, 7]);
  for (let file = 0; file < table.count; file += 499) {
    expect(pathOf(table, file)).toBe(`${sep}${(file - (file % 3000)) % 7}${sep}${file}.jpg`);
    expect([stampOf(table, file, INODE), sizeOf(table, file)]).toEqual([BigInt(file), file * 100_000]);
    expect([table.devices[file], table.links[file]]).toEqual([BigInt(file % 3), 1 + (file % 5)]);
  }
});
