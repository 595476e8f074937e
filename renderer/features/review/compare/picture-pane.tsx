import { useState, type MouseEvent, type ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import { PREVIEW_SIZES, previewUrl } from '../../../../shared/review.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { Preview } from '../preview.tsx';
import { nameOf } from '../../../ui/text/path-parts.ts';
import { sizeOf, type LinkedView } from './use-linked-view.ts';
import { placeOf, type Size } from './zoom.ts';

/** The wheel's travel that doubles the zoom. */
const WHEEL_PIXELS = 300;

function pointOf({ currentTarget, clientX, clientY }: MouseEvent): { x: number; y: number } {
  const { left, top } = currentTarget.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

export function PicturePane({ file, linked }: { file: GroupFile; linked: LinkedView }): ReactNode {
  const { view, pane, actual, zoomBy, panBy, fit } = linked;
  const [loaded, setLoaded] = useState<Size | null>(null);
  const [failed, setFailed] = useState(false);
  const [detail, setDetail] = useState<'unwanted' | 'loading' | 'loaded' | 'failed'>('unwanted');
  const stated = sizeOf(file.media);
  // A RAW file's preview need not have the shape that its header states.
  const picture = loaded ?? stated ?? pane;
  const place = placeOf(view, picture, pane);
  const hasMore = !stated || Math.max(stated.width, stated.height) > PREVIEW_SIZES.large;
  const stretched = Math.max(place.width, place.height) * window.devicePixelRatio > PREVIEW_SIZES.large;
  if (detail === 'unwanted' && hasMore && stretched) setDetail('loading');

  if (failed) return <Preview file={file} size="large" />;
  return (
    <div
      className="picture-pane"
      data-zoomed={view.zoom > 1}
      onWheel={(event) => zoomBy(2 ** (-event.deltaY / WHEEL_PIXELS), picture, pointOf(event))}
      onDoubleClick={(event) =>
        view.zoom > 1 ? fit() : zoomBy(Math.max(2, actual) / view.zoom, picture, pointOf(event))
      }
      onPointerDown={({ button, currentTarget, pointerId }) =>
        button === 0 && currentTarget.setPointerCapture(pointerId)
      }
      onPointerMove={({ currentTarget, pointerId, movementX, movementY }) => {
        if (currentTarget.hasPointerCapture(pointerId)) panBy(movementX, movementY, picture);
      }}
    >
      {!loaded && <img src={previewUrl(file.id, 'thumbnail')} alt="" style={place} draggable={false} />}
      <img
        src={previewUrl(file.id, 'large')}
        alt={message('compare.picture', { name: nameOf(file.path) })}
        style={place}
        draggable={false}
        onLoad={({ currentTarget: image }) =>
          setLoaded({ width: image.naturalWidth, height: image.naturalHeight })
        }
        onError={() => setFailed(true)}
      />
      {(detail === 'loading' || detail === 'loaded') && (
        <img
          src={previewUrl(file.id, 'full')}
          alt=""
          style={place}
          decoding="async"
          draggable={false}
          onLoad={() => setDetail('loaded')}
          onError={() => setDetail('failed')}
        />
      )}
      {detail === 'loading' && (
        <span className="picture-label">{message('compare.loading-full-detail')}</span>
      )}
      {detail === 'failed' && <span className="picture-label">{message('compare.full-detail-failed')}</span>}
    </div>
  );
}
