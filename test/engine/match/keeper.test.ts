import { expect, test } from 'vitest';
import { keeperRanking } from '../../../electron/engine/rules/keeper.ts';
import { native, slashed } from '../../support/slashes.ts';
import { worded } from '../../support/worded.ts';

const file = (path, more = {}) => ({
  path: native(path),
  size: 1,
  modified: 5,
  protected: false,
  media: { kind: 'image', format: null },
  ...more,
});

function choice(rules, ...files) {
  const { ranked, reason } = keeperRanking(rules.map(native))(files);
  expect(keeperRanking(rules.map(native))(files.toReversed()).ranked).toEqual(ranked);
  return [slashed(ranked[0].path), worded(reason)];
}

test.each(['Copy of a', 'a (1)', 'a(2)', 'a - Copy', 'a - Copy (2)', 'a copy 3', 'a - Kopie', 'a (copy)'])(
  '"%s" loses to the original name, though older',
  (name) => {
    expect(choice([], file(`/p/${name}.jpg`, { modified: 1 }), file('/p/a long name.jpg'))).toEqual([
      '/p/a long name.jpg',
      'has the original name',
    ]);
  },
);

test.each(['Photocopy', 'Iceland (2019)', 'IMG_0001'])('"%s" does not look like a copy', (name) => {
  expect(choice([], file(`/p/${name}.jpg`, { modified: 1 }), file('/p/a.jpg'))[1]).toBe('oldest copy');
});

test.each(['Downloads', 'tmp', 'Photos - Copy'])('a copy in %s loses, though older', (folder) => {
  expect(choice([], file(`/${folder}/a.jpg`, { modified: 1 }), file('/Photos/2019/a.jpg'))[0]).toBe(
    '/Photos/2019/a.jpg',
  );
});

test('rules stack in the order given, after protection', () => {
  const files = [
    file('/a/old.jpg', { modified: 1 }),
    file('/b/mid.jpg', { size: 9 }),
    file('/b/newer.jpg', { modified: 7, media: { width: 9, height: 9 } }),
    file('/bb/n.jpg', { modified: 9 }),
  ];
  expect(choice(['prefer:/b', 'newest'], ...files)).toEqual(['/b/newer.jpg', 'in the preferred folder']);
  expect(choice(['newest', 'prefer:/b'], ...files)[0]).toBe('/bb/n.jpg');
  expect(
    ['oldest', 'largest', 'highest-resolution', 'shortest-path'].map((rule) => choice([rule], ...files)[0]),
  ).toEqual(files.map(({ path }) => slashed(path)));
  expect(choice(['oldest'], ...files, file('/z.jpg', { protected: true }))).toEqual([
    '/z.jpg',
    'in a protected folder',
  ]);
});

test('a temporary folder that both copies lie in does not reorder the rules', () => {
  const files = [file('/tmp/a/x.jpg', { modified: 1 }), file('/tmp/b/x.jpg')];
  expect(choice(['oldest', 'prefer:/tmp/b'], ...files)).toEqual(['/tmp/a/x.jpg', 'oldest copy']);
});
