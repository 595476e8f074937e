import { expect, test } from 'vitest';
import { pathWithin, sharedFolder } from '../../../../renderer/ui/text/shared-folder.ts';

test.each([
  [['/home/photos/a.jpg'], '/home/photos/'],
  [['/home/photos/2019/a.jpg', '/home/photos/2020/a.jpg'], '/home/photos/'],
  [['/home/photos/a.jpg', '/home/photos copy/a.jpg'], '/home/'],
  [['/home/a\\b/x.jpg', '/home/a\\c/x.jpg'], '/home/'],
  [['C:\\Photos\\2019\\a.jpg', 'C:\\Photos\\a.jpg'], 'C:\\Photos\\'],
])('the folder that %j share is a whole folder', (paths, shared) => {
  expect(sharedFolder(paths)).toBe(shared);
  expect(paths.map((path) => shared + pathWithin(shared, path))).toEqual(paths);
});

test.each([
  [['/home/a.jpg', '/media/a.jpg']],
  [['C:\\One\\a.jpg', 'C:\\Two\\a.jpg']],
  [['C:\\One\\a.jpg', 'D:\\One\\a.jpg']],
  [['\\\\one\\share\\a.jpg', '\\\\two\\share\\a.jpg']],
  [[]],
])('%j share no folder worth naming', (paths) => {
  expect(sharedFolder(paths)).toBe('');
});

test('a path outside the shared folder stays whole', () => {
  expect(pathWithin('/home/photos/', '/home/Trash/a.jpg')).toBe('/home/Trash/a.jpg');
});
