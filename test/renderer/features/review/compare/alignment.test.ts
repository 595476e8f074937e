import { expect, test } from 'vitest';
import { alignPair } from '../../../../../renderer/features/review/compare/alignment.ts';
import { project } from '../../../../../shared/homography.ts';

const file = (width: number, height: number, placement?: number[]) => ({
  media: { kind: 'image', format: 'jpeg', width, height } as const,
  placement,
});
const mirrored = file(400, 300, [-1, 0, 1, 0, 1, 0, 0, 0, 1]);
const leftHalf = file(200, 300, [0.5, 0, 0, 0, 1, 0, 0, 0, 1]);

test('two copies are aligned with each other by way of the first file', () => {
  const [one, other] = alignPair(mirrored, leftHalf);
  expect(project(other.place, 0.5, 0.2)).toEqual(
    project(one.place, 0.75, 0.2).map((share) => expect.closeTo(share)),
  );
});

test('the first file stays as it is on either side', () => {
  expect(project(alignPair(mirrored, file(800, 600))[1].place, 0, 0)).toEqual([0, 0]);
});

test('pictures without placements, or with ones that would bend them, are left as they are', () => {
  expect(alignPair(file(400, 300), file(300, 400))).toBeNull();
  expect(alignPair(file(300, 400), mirrored)).toBeNull();
});
