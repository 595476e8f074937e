import { expect, test } from 'vitest';
import {
  actualZoom,
  FIT,
  panned,
  placeOf,
  zoomed,
} from '../../../../../renderer/features/review/compare/zoom.ts';

const picture = { width: 4000, height: 3000 };
const pane = { width: 400, height: 300 };

test('the point under the pointer stays there while zooming', () => {
  const { left, top, width, height } = placeOf(
    zoomed(FIT, 4, picture, pane, { x: 100, y: 60 }),
    picture,
    pane,
  );
  expect(left + width * 0.25).toBeCloseTo(100);
  expect(top + height * 0.2).toBeCloseTo(60);
});

test('a drag stops at the edge, and comes back from it at once', () => {
  const atEdge = panned({ ...FIT, zoom: 2 }, 5000, 0, picture, pane);
  expect(placeOf(atEdge, picture, pane).left).toBe(0);
  expect(placeOf(panned(atEdge, -10, 0, picture, pane), picture, pane).left).toBeCloseTo(-10);
});

test('100% counts the pixels of the screen', () => {
  expect(placeOf({ ...FIT, zoom: actualZoom(picture, pane, 2) }, picture, pane).width).toBe(2000);
});
