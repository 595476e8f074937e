/** The page may show previews and not read their pixels, so the browser's own blending subtracts one from the other. */
import { useId, useState, type CSSProperties, type ReactNode } from 'react';
import { SAME_PLACE, type Homography } from '../../../../shared/homography.ts';
import { message } from '../../../../shared/messages/message.ts';
import { PREVIEW_SIZES, previewUrl } from '../../../../shared/review.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { nameOf } from '../../../ui/text/path-parts.ts';
import { cornersOf, extentOf, inPane, warpStyle, type Staging } from './alignment.ts';
import { paneGestures } from './pane-gestures.ts';
import type { LinkedView } from './use-linked-view.ts';
import { placeOf, sizeOf } from './zoom.ts';
import './difference-pane.css';

/** In pixels of the coarser picture, or of the screen. With less, resizing alone would light up every edge. */
const SOFTENING = 1.5;
/** Adds up the three channels into an amber glow. It starts at a mean of 11 levels, above what compression does, and is full at 40. */
const GLOW = '0 0 0 0 1  0 0 0 0 0.76  0 0 0 0 0.2  3 3 3 0 -0.4';

function clipTo(toPane: Homography, inset: number): CSSProperties {
  const { width, height } = extentOf(toPane);
  const corners = cornersOf(toPane, [inset / width, inset / height]);
  return { clipPath: `polygon(${corners.map(([x, y]) => `${x}px ${y}px`).join()})` };
}

interface Props {
  pair: [GroupFile, GroupFile];
  stagings: [Staging, Staging] | null;
  linked: LinkedView;
}

export function DifferencePane({ pair, stagings, linked }: Props): ReactNode {
  const { view, pane, measure } = linked;
  const glowId = useId();
  const [loaded, setLoaded] = useState<ReadonlySet<number>>(new Set());
  const [failed, setFailed] = useState(false);
  const stage = stagings?.[0].stage ?? sizeOf(pair[0].media) ?? pane;
  const box = placeOf(view, stage, pane);
  const layerOf = (at: 0 | 1): { toPane: Homography; pixel: number; image: ReactNode } => {
    const { id, media } = pair[at];
    const toPane = inPane(stagings?.[at] ?? { stage, place: SAME_PLACE }, box);
    const style = warpStyle(toPane);
    const longest = Math.min(PREVIEW_SIZES.large, Math.max(media.width ?? Infinity, media.height ?? 0));
    const image = (
      <img
        src={previewUrl(id, 'large')}
        alt=""
        style={style}
        draggable={false}
        onLoad={() => setLoaded((old) => new Set(old).add(id))}
        onError={() => setFailed(true)}
      />
    );
    return { toPane, pixel: Math.max(style.width, style.height) / longest, image };
  };
  const [one, other] = [layerOf(0), layerOf(1)];
  const blur = SOFTENING * Math.max(1, one.pixel, other.pixel);
  const softened = { filter: `blur(${blur}px)` };
  const inBoth = (inset: number, children: ReactNode): ReactNode => (
    <div style={clipTo(one.toPane, inset)}>
      <div style={clipTo(other.toPane, inset)}>{children}</div>
    </div>
  );

  return (
    <div className="compare-pane difference-pane" ref={measure}>
      <div
        className="picture-pane"
        role="img"
        aria-label={message('compare.difference-of', {
          one: nameOf(pair[0].path),
          other: nameOf(pair[1].path),
        })}
        aria-busy={!failed && loaded.size < 2}
        data-ready={loaded.size === 2}
        data-zoomed={view.zoom > 1}
        {...paneGestures(linked, stage)}
      >
        <svg width={0} height={0}>
          <filter id={glowId} colorInterpolationFilters="sRGB">
            <feColorMatrix values={GLOW} />
          </filter>
        </svg>
        {stagings && (
          <div className="in-one-only">
            {one.image}
            {other.image}
          </div>
        )}
        {inBoth(-1, <div className="unchanged">{one.image}</div>)}
        {/* Softening fades a picture's edge, which is no change. */}
        {inBoth(
          2.5 * blur,
          <div style={{ filter: `url("#${glowId}")` }}>
            <div style={softened}>{one.image}</div>
            <div className="subtracted" style={softened}>
              {other.image}
            </div>
          </div>,
        )}
      </div>
      {failed ? (
        <span className="picture-label">{message('compare.difference-failed')}</span>
      ) : (
        <span className="picture-label legend">
          <span className="changed">{message('compare.changed')}</span>
          {stagings && <span>{message('compare.in-one-only')}</span>}
        </span>
      )}
    </div>
  );
}
