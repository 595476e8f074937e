/** One zoom and one place, shared by pictures of any size. */
import type { MediaInfo } from '../../../../shared/media.ts';

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Size {
  left: number;
  top: number;
}

export function sizeOf({ width, height }: MediaInfo): Size | null {
  return width && height ? { width, height } : null;
}

export interface View {
  /** 1 fits the picture to its pane. */
  zoom: number;
  /** The point at the pane's centre, as shares of the picture's width and height. */
  x: number;
  y: number;
}

export const FIT: View = { zoom: 1, x: 0.5, y: 0.5 };

/** Where a picture lies in its pane. It is centred where it is smaller, and leaves no gap where it is larger. */
export function placeOf(view: View, picture: Size, pane: Size): Box {
  const scale = Math.min(pane.width / picture.width, pane.height / picture.height) * view.zoom;
  const [width, height] = [picture.width * scale, picture.height * scale];
  const start = (centre: number, length: number, room: number): number =>
    length <= room ? (room - length) / 2 : Math.min(0, Math.max(room - length, room / 2 - centre * length));
  return { width, height, left: start(view.x, width, pane.width), top: start(view.y, height, pane.height) };
}

export function panned(view: View, right: number, down: number, picture: Size, pane: Size): View {
  const { left, top, width, height } = placeOf(view, picture, pane);
  return {
    zoom: view.zoom,
    x: (pane.width / 2 - left - right) / width,
    y: (pane.height / 2 - top - down) / height,
  };
}

/** What lies under `point`, a place in the pane, stays there. */
export function zoomed(
  view: View,
  zoom: number,
  picture: Size,
  pane: Size,
  point = { x: pane.width / 2, y: pane.height / 2 },
): View {
  const { left, top, width, height } = placeOf(view, picture, pane);
  const growth = zoom / view.zoom;
  return {
    zoom,
    x: (point.x - left + (pane.width / 2 - point.x) / growth) / width,
    y: (point.y - top + (pane.height / 2 - point.y) / growth) / height,
  };
}

/** The zoom at which one pixel of the picture is one of the screen. */
export function actualZoom(picture: Size, pane: Size, pixelRatio: number): number {
  return picture.width / pixelRatio / placeOf(FIT, picture, pane).width;
}
