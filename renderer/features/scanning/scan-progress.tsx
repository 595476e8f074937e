import { Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { shareDone } from '../../../shared/progress.ts';
import { attempt } from '../../ui/notify.ts';
import { cancelScan, pauseScan, useSession } from '../../state/session.ts';
import { progressFigures, stageText } from './progress-text.ts';
import './scan-progress.css';
import '../../ui/progress-bar.css';

/** A card while there is nothing else to show, then a strip above the groups. */
export function ScanProgress({ layout }: { layout: 'card' | 'strip' }): ReactNode {
  const { progress, paused, cancelling } = useSession();
  const share = progress && shareDone(progress);
  const percent = share === null ? undefined : Math.floor(share * 100);
  return (
    <section className={`scan-progress ${layout}`} aria-label={message('scanning.scan-progress')}>
      <h2 aria-live="polite">{stageText(progress, paused, cancelling)}</h2>
      <div
        className="progress-bar"
        role="progressbar"
        aria-label={message('scanning.this-stage')}
        aria-valuenow={percent}
        data-paused={paused}
      >
        <div style={share === null ? undefined : { width: `${share * 100}%` }} />
      </div>
      <dl>
        {progressFigures(progress, paused).map(({ label, value }) => (
          <div key={label}>
            <dt className="muted">{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <div className="button-row">
        <button className="button" disabled={cancelling} onClick={() => attempt(() => pauseScan(!paused))}>
          {paused ? <Play size={15} /> : <Pause size={15} />}{' '}
          {paused ? message('scanning.resume') : message('common.pause')}
        </button>
        <button className="button" disabled={cancelling} onClick={() => attempt(cancelScan)}>
          {message('common.cancel')}
        </button>
      </div>
    </section>
  );
}
