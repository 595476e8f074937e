import { expect, test } from 'vitest';
import { momentsOf, wholeSpan } from '../../../../../renderer/features/review/play/timeline.ts';

const video = (duration?: number, startsAt?: number) => ({
  startsAt,
  media: { kind: 'video' as const, format: 'mp4', duration },
});

test('copies that start earlier or later get the same moments, within what both have', () => {
  const [first, early] = [video(100), video(70, -10)];
  expect(momentsOf(first, [early])).toEqual([5, 15, 25, 35, 45, 55]);
  expect(momentsOf(early, [first])).toEqual(momentsOf(first, [early]));
  expect(wholeSpan([first, early])).toEqual({ from: -10, to: 100 });
});

test('excerpts that share nothing each show their own moments', () => {
  expect(momentsOf(video(12, 60), [video(12, 0)])).toEqual([61, 63, 65, 67, 69, 71]);
});

test('a file of unknown length follows its copy, and has no filmstrip alone', () => {
  expect(momentsOf(video(), [video(12)])).toEqual([1, 3, 5, 7, 9, 11]);
  expect(momentsOf(video(), [])).toEqual([]);
});
