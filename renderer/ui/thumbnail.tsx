import { Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Kind } from '../../shared/media.ts';
import { previewUrl } from '../../shared/review.ts';
import { KIND_ICONS } from './kind-icons.ts';
import './thumbnail.css';

interface Props {
  /** Of a scan's file, or from the engine's `previewIdOf`. */
  id?: number | undefined;
  kind: Kind;
}

/**
 * A square picture of a file, or the icon of its kind where it has none. `--thumbnail` sets its side.
 * It has no accessible name: the file's name belongs beside it.
 */
export function Thumbnail({ id, kind }: Props): ReactNode {
  const [failedId, setFailedId] = useState<number>();
  const [loadedId, setLoadedId] = useState<number>();
  const isAskedFor = id !== undefined && kind !== 'other' && id !== failedId;
  const isShown = isAskedFor && id === loadedId;
  const Icon = KIND_ICONS[kind];
  return (
    <span className="file-thumbnail" data-shown={isShown} aria-hidden="true">
      {!isShown && <Icon strokeWidth={1.5} />}
      {isAskedFor && (
        <img
          key={id}
          src={previewUrl(id, 'thumbnail')}
          alt=""
          loading="lazy"
          decoding="async"
          draggable={false}
          onLoad={() => setLoadedId(id)}
          onError={() => setFailedId(id)}
        />
      )}
      {isShown && kind === 'video' && (
        <span className="file-thumbnail-play">
          <Play fill="currentColor" />
        </span>
      )}
    </span>
  );
}
