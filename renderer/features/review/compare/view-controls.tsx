import { ArrowLeftRight, Columns2, Layers2, ZoomIn, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { ZOOM_STEP, type LinkedView } from './use-linked-view.ts';

interface Props {
  /** Null where there is nothing to zoom into. */
  linked: LinkedView | null;
  /** Null where there is nothing to see. */
  flipping: boolean | null;
  onSideBySide: () => void;
  onFlip: () => void;
  onSwap: () => void;
  children: ReactNode;
}

function ZoomControls({ view, actual, zoomBy, fit, showActual }: LinkedView): ReactNode {
  return (
    <>
      <button
        className="button quiet icon"
        aria-label="Zoom out"
        title="Zoom out (−)"
        onClick={() => zoomBy(1 / ZOOM_STEP)}
      >
        <ZoomOut size={16} />
      </button>
      <output className="muted small-text" aria-label="Zoom">
        {Math.round((view.zoom / actual) * 100)}%
      </output>
      <button
        className="button quiet icon"
        aria-label="Zoom in"
        title="Zoom in (+)"
        onClick={() => zoomBy(ZOOM_STEP)}
      >
        <ZoomIn size={16} />
      </button>
      <button className="button quiet small" title="Fit (0)" aria-pressed={view.zoom === 1} onClick={fit}>
        Fit
      </button>
      <button
        className="button quiet small"
        title="The larger picture, pixel for pixel (Z)"
        aria-pressed={view.zoom === actual}
        onClick={showActual}
      >
        100%
      </button>
    </>
  );
}

export function ViewControls({ linked, flipping, onSideBySide, onFlip, onSwap, children }: Props): ReactNode {
  return (
    <div className="view-controls">
      {flipping !== null && (
        <>
          <button
            className="button quiet small"
            title="Side by side (S)"
            aria-pressed={!flipping}
            onClick={onSideBySide}
          >
            <Columns2 size={14} /> Side by side
          </button>
          <button
            className="button quiet small"
            title="Show the two in turn, in one place (F)"
            aria-pressed={flipping}
            onClick={onFlip}
          >
            <Layers2 size={14} /> Flip
          </button>
        </>
      )}
      <button
        className="button quiet icon apart"
        aria-label="Swap sides"
        title="Swap sides (X)"
        onClick={onSwap}
      >
        <ArrowLeftRight size={15} />
      </button>
      {linked && <ZoomControls {...linked} />}
      {children}
    </div>
  );
}
