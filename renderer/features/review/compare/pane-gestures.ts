import type { DOMAttributes, MouseEvent } from 'react';
import type { LinkedView } from './use-linked-view.ts';
import type { Size } from './zoom.ts';

/** The wheel's travel that doubles the zoom. */
const WHEEL_PIXELS = 300;

function pointOf({ currentTarget, clientX, clientY }: MouseEvent): { x: number; y: number } {
  const { left, top } = currentTarget.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

/** Zooming and dragging in a pane that shows `picture`. Where the wheel `scrolls`, it zooms only with Ctrl, as a pinch does. */
export function paneGestures(
  { view, actual, zoomBy, panBy, fit }: LinkedView,
  picture: Size,
  scrolls = false,
): DOMAttributes<HTMLElement> {
  return {
    onWheel: (event) => {
      if (!scrolls || event.ctrlKey) zoomBy(2 ** (-event.deltaY / WHEEL_PIXELS), picture, pointOf(event));
    },
    onDoubleClick: (event) =>
      view.zoom > 1 ? fit() : zoomBy(Math.max(2, actual) / view.zoom, picture, pointOf(event)),
    onPointerDown: ({ button, currentTarget, pointerId }) =>
      button === 0 && currentTarget.setPointerCapture(pointerId),
    onPointerMove: ({ currentTarget, pointerId, movementX, movementY }) => {
      if (currentTarget.hasPointerCapture(pointerId)) panBy(movementX, movementY, picture);
    },
  };
}
