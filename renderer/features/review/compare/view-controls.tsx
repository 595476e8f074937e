import { ArrowLeftRight, Columns2, Layers2, ZoomIn, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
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
        aria-label={message('compare.zoom-out')}
        title={message('compare.zoom-out-key')}
        onClick={() => zoomBy(1 / ZOOM_STEP)}
      >
        <ZoomOut size={16} />
      </button>
      <output className="muted small-text" aria-label={message('common.zoom')}>
        {Math.round((view.zoom / actual) * 100)}%
      </output>
      <button
        className="button quiet icon"
        aria-label={message('compare.zoom-in')}
        title={message('compare.zoom-in-key')}
        onClick={() => zoomBy(ZOOM_STEP)}
      >
        <ZoomIn size={16} />
      </button>
      <button
        className="button quiet small"
        title={message('compare.fit-key')}
        aria-pressed={view.zoom === 1}
        onClick={fit}
      >
        {message('compare.fit')}
      </button>
      <button
        className="button quiet small"
        title={message('compare.actual-size-key')}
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
            title={message('compare.side-by-side-key')}
            aria-pressed={!flipping}
            onClick={onSideBySide}
          >
            <Columns2 size={14} /> {message('compare.side-by-side')}
          </button>
          <button
            className="button quiet small"
            title={message('compare.flip-key')}
            aria-pressed={flipping}
            onClick={onFlip}
          >
            <Layers2 size={14} /> {message('compare.flip')}
          </button>
        </>
      )}
      <button
        className="button quiet icon apart"
        aria-label={message('compare.swap-sides')}
        title={message('compare.swap-sides-key')}
        onClick={onSwap}
      >
        <ArrowLeftRight size={15} />
      </button>
      {linked && <ZoomControls {...linked} />}
      {children}
    </div>
  );
}
