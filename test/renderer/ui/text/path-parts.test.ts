import { expect, test } from 'vitest';
import {
  nameOf,
  parentFolders,
  pathParts,
  tellingName,
  visibleText,
} from '../../../../renderer/ui/text/path-parts.ts';

const differing = (path: string, ...others: string[]) =>
  pathParts(path, others)
    .filter((part) => part.differs)
    .map((part) => part.text)
    .join('');

test('only the folders or name that differ stand out', () => {
  expect(differing('/p/2019/a.jpg', '/p/backup/a.jpg')).toBe('2019/');
  expect(differing('/p/a (1).jpg', '/p/a.jpg')).toBe('a (1).jpg');
  expect(differing('/p/x/a.jpg', '/p/y/a.jpg', '/p/x/b.jpg')).toBe('x/a.jpg');
  expect(differing('D:\\p\\a.jpg', 'C:\\p\\a.jpg')).toBe('D:\\');
});

test('a folder nested in its namesake stands out once', () => {
  expect(differing('/p/p/a.jpg', '/p/a.jpg')).toBe('p/');
  expect(differing('/p/a.jpg', '/p/p/a.jpg')).toBe('');
});

test('a backslash divides a Windows path and is a letter in any other', () => {
  expect([nameOf('C:\\p\\a.jpg'), tellingName('C:\\p\\a.jpg', [])]).toEqual(['a.jpg', 'p']);
  expect(nameOf('/p/a\\b.jpg')).toBe('a\\b.jpg');
  expect([nameOf('/'), nameOf('/p/'), tellingName('/a.jpg', [])]).toEqual(['/', 'p', '/']);
});

test('characters that would hide or reorder a name are made visible', () => {
  expect(visibleText('a\nb\u202egpj.exe\udc80😀')).toBe('a↵b\ufffdgpj.exe\ufffd😀');
});

test('a thumbnail is labelled by what sets its copy apart', () => {
  expect(tellingName('/p/backup/trip/a.jpg', ['/p/photos/trip/a.jpg'])).toBe('backup');
  expect(tellingName('/p/backup/2014/a.jpg', ['/p/photos/a.jpg', '/p/backup/a.jpg'])).toBe('2014');
  expect(tellingName('/p/a (1).jpg', ['/p/a.jpg'])).toBe('a (1).jpg');
  expect(tellingName('/p/trip/a.jpg', ['/p/old/trip/a.jpg'])).toBe('trip');
});

test('the folders of a file are listed nearest first, up to the outermost scanned one', () => {
  expect(parentFolders('/a/b/c/d/x.jpg', ['/a/b/c', '/a/b'])).toEqual(['/a/b/c/d', '/a/b/c', '/a/b']);
  expect(parentFolders('/a/x.jpg', ['/'])).toEqual(['/a', '/']);
  expect(parentFolders('/a/b/x.jpg', ['/a/b/x.jpg'])).toEqual(['/a/b']);
  expect(parentFolders('D:\\a\\x.jpg', ['D:\\'])).toEqual(['D:\\a', 'D:\\']);
});
