import { ArrowLeftRight, Columns2, Diff, Layers2, LayoutGrid, ZoomIn, ZoomOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../../shared/messages/message.ts';
import { ZOOM_STEP, type LinkedView } from './use-linked-view.ts';

export type Mode = 'side-by-side' | 'flip' | 'difference';

const MODES = {
  'side-by-side': Columns2,
  flip: Layers2,
  difference: Diff,
};

interface Props {
  /** Null where there is nothing to zoom into. */
  linked: LinkedView | null;
  modes: Mode[];
  mode: Mode;
  onMode: (mode: Mode) => void;
  /** Null where the two lie alike anyway. */
  aligned: boolean | null;
  onAlign: () => void;
  /** Only in a series. */
  onGrid: (() => void) | undefined;
  onSwap: () => void;
  children: ReactNode;
}

export function ZoomControls({ view, actual, zoomBy, fit, showActual }: LinkedView): ReactNode {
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

export function ViewControls({
  linked,
  modes,
  mode,
  onMode,
  aligned,
  onAlign,
  onGrid,
  onSwap,
  children,
}: Props): ReactNode {
  return (
    <div className="view-controls">
      {onGrid && (
        <button
          className="button quiet small"
          title={message('series.all-shots-key')}
          aria-pressed={false}
          onClick={onGrid}
        >
          <LayoutGrid size={14} /> {message('series.all-shots')}
        </button>
      )}
      {modes.map((one) => {
        const Icon = MODES[one];
        return (
          <button
            key={one}
            className="button quiet small"
            title={message(`compare.${one}-key`)}
            aria-pressed={mode === one}
            onClick={() => onMode(one)}
          >
            <Icon size={14} /> {message(`compare.${one}`)}
          </button>
        );
      })}
      <button
        className="button quiet icon apart"
        aria-label={message('compare.swap-sides')}
        title={message('compare.swap-sides-key')}
        onClick={onSwap}
      >
        <ArrowLeftRight size={15} />
      </button>
      {aligned !== null && (
        <label className="align-switch small-text" title={message('compare.align-key')}>
          <input type="checkbox" checked={aligned} onChange={onAlign} /> {message('compare.align')}
        </label>
      )}
      {linked && <ZoomControls {...linked} />}
      {children}
    </div>
  );
}
