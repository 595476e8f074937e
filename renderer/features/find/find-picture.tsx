import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { Kind } from '../../../shared/media.ts';
import { PREVIEW_SIZES, previewUrl } from '../../../shared/review.ts';
import { KIND_ICONS } from '../../ui/kind-icons.ts';

/** Drawn by the page, since the engine has no file of it any more. */
function PastedPicture({ file, onLoad }: { file: File; onLoad: (loaded: true) => void }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    function draw(bitmap: ImageBitmap): void {
      const scale = Math.min(1, PREVIEW_SIZES.large / Math.max(bitmap.width, bitmap.height));
      const [width, height] = [Math.ceil(scale * bitmap.width), Math.ceil(scale * bitmap.height)];
      if (canvas.current)
        Object.assign(canvas.current, { width, height })
          .getContext('2d')
          ?.drawImage(bitmap, 0, 0, width, height);
      bitmap.close();
      onLoad(true);
    }
    // Of a format that the page cannot decode, the icon stays.
    createImageBitmap(file).then(draw, () => {});
  }, [file, onLoad]);
  return <canvas ref={canvas} />;
}

interface Props {
  /** A preview's id, or a picture without a file. */
  source: number | File | null;
  kind: Kind;
  title: string;
  name: string;
  measures: string;
}

export function FindPicture({ source, kind, title, name, measures }: Props): ReactNode {
  const [isLoaded, setLoaded] = useState(false);
  const Icon = KIND_ICONS[kind];
  return (
    <figure className="card find-picture">
      <div className="find-frame" aria-hidden="true">
        {!isLoaded && <Icon size={48} strokeWidth={1.25} />}
        {source instanceof File && <PastedPicture file={source} onLoad={setLoaded} />}
        {typeof source === 'number' && kind !== 'other' && (
          <img src={previewUrl(source, 'large')} alt="" draggable={false} onLoad={() => setLoaded(true)} />
        )}
      </div>
      <figcaption>
        <span className="caption">{title}</span>
        <strong className="one-line" title={name}>
          {name}
        </strong>
        <span className="muted small-text">{measures}</span>
      </figcaption>
    </figure>
  );
}
