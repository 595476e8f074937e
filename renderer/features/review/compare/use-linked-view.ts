import { useState } from 'react';
import { useShortcuts } from '../../../ui/use-shortcuts.ts';
import { useSize, type Measure } from './use-size.ts';
import { actualZoom, FIT, panned, zoomed, type Size, type View } from './zoom.ts';

export const ZOOM_STEP = 1.5;
const KEY_PAN_PIXELS = 80;
/** Times the actual size, or the fitted one if that is larger. */
const MOST_ZOOM = 8;

export interface LinkedView {
  view: View;
  pane: Size;
  /** A ref for the panes, which are all of one size. */
  measure: Measure;
  /** The zoom that shows the larger picture pixel for pixel. */
  actual: number;
  zoomBy: (factor: number, picture?: Size, point?: { x: number; y: number }) => void;
  panBy: (right: number, down: number, picture?: Size) => void;
  fit: () => void;
  showActual: () => void;
}

export function useLinkedView(sizes: Size[]): LinkedView {
  const [view, setView] = useState(FIT);
  const [pane, measure] = useSize();
  const [largest = pane] = sizes.toSorted((a, b) => b.width * b.height - a.width * a.height);
  const actual = actualZoom(largest, pane, window.devicePixelRatio);
  const within = (zoom: number): number =>
    Math.min(Math.max(1, actual) * MOST_ZOOM, Math.max(Math.min(1, actual), zoom));
  const zoomBy: LinkedView['zoomBy'] = (factor, picture = largest, point) =>
    setView((old) => zoomed(old, within(old.zoom * factor), picture, pane, point));
  const panBy: LinkedView['panBy'] = (right, down, picture = largest) =>
    setView((old) => panned(old, right, down, picture, pane));
  const fit = (): void => setView(FIT);
  const showActual = (): void => setView((old) => zoomed(old, actual, largest, pane));

  useShortcuts({ '0': fit, z: view.zoom === actual ? fit : showActual });
  useShortcuts(
    {
      '+': () => zoomBy(ZOOM_STEP),
      '=': () => zoomBy(ZOOM_STEP),
      '-': () => zoomBy(1 / ZOOM_STEP),
      'Shift+arrowleft': () => panBy(KEY_PAN_PIXELS, 0),
      'Shift+arrowright': () => panBy(-KEY_PAN_PIXELS, 0),
      'Shift+arrowup': () => panBy(0, KEY_PAN_PIXELS),
      'Shift+arrowdown': () => panBy(0, -KEY_PAN_PIXELS),
    },
    { repeats: true },
  );
  return { view, pane, measure, actual, zoomBy, panBy, fit, showActual };
}
