import { useState, type ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import { PREVIEW_SIZES, previewUrl } from '../../../../shared/review.ts';
import type { GroupFile } from '../../../../shared/scan.ts';
import { Preview } from '../preview.tsx';
import { nameOf } from '../../../ui/text/path-parts.ts';
import { inPane, warpStyle, type Staging } from './alignment.ts';
import { paneGestures } from './pane-gestures.ts';
import type { LinkedView } from './use-linked-view.ts';
import { placeOf, sizeOf, type Size, type View } from './zoom.ts';

interface Props {
  file: GroupFile;
  linked: LinkedView;
  /** Without it, the picture is shown as it is. */
  staging?: Staging | undefined;
  /** In place of the shared one. */
  view?: View;
  /** It lies in something that the wheel scrolls. */
  scrolls?: boolean;
}

export function PicturePane({ file, linked, staging, view = linked.view, scrolls }: Props): ReactNode {
  const { pane } = linked;
  const [loaded, setLoaded] = useState<Size | null>(null);
  const [failed, setFailed] = useState(false);
  const [detail, setDetail] = useState<'unwanted' | 'loading' | 'loaded' | 'failed'>('unwanted');
  const stated = sizeOf(file.media);
  // A RAW file's preview need not have the shape that its header states.
  const picture = staging?.stage ?? loaded ?? stated ?? pane;
  const box = placeOf(view, picture, pane);
  const place = staging ? warpStyle(inPane(staging, box)) : box;
  const hasMore = !stated || Math.max(stated.width, stated.height) > PREVIEW_SIZES.large;
  const stretched = Math.max(place.width, place.height) * window.devicePixelRatio > PREVIEW_SIZES.large;
  if (detail === 'unwanted' && hasMore && stretched) setDetail('loading');

  if (failed) return <Preview file={file} size="large" />;
  return (
    <div className="picture-pane" data-zoomed={view.zoom > 1} {...paneGestures(linked, picture, scrolls)}>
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
