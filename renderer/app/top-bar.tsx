import { ArrowLeft, History, Plus, Settings } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { showHistory } from '../state/history.ts';
import { HOME_JOBS } from '../state/home-jobs.ts';
import { leaveHistory, shownJob, showStart, useSession } from '../state/session.ts';
import { showSettings } from '../state/settings.ts';
import { dateText, scanTitle } from '../ui/text/labels.ts';
import { visibleText } from '../ui/text/path-parts.ts';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import './top-bar.css';

export function TopBar(): ReactNode {
  const scan = useSession((session) => session.overview?.scan);
  const running = useSession((session) => session.runningId !== null);
  const inHistory = useSession((session) => session.inHistory);
  const job = useSession(shownJob);
  const toggleHistory = (): void => (inHistory ? leaveHistory() : showHistory());
  const offersHistory = inHistory || !running;
  useShortcuts({ h: offersHistory && toggleHistory });
  return (
    <header className="top-bar">
      <span className="brand">
        <svg width="22" height="22" viewBox="0 0 22 22" aria-hidden="true">
          <rect x="7" y="1" width="14" height="14" rx="4" opacity="0.4" />
          <rect x="1" y="7" width="14" height="14" rx="4" />
        </svg>
        <span>{message('app.name')}</span>
      </span>
      {inHistory && <h1>{message('common.history')}</h1>}
      {job && <h1>{message(HOME_JOBS[job].title)}</h1>}
      {scan && !inHistory && (
        <>
          <h1 className="one-line" title={scan.options.roots.slice(0, 20).map(visibleText).join('\n')}>
            {scanTitle(scan)}
          </h1>
          <span className="muted top-bar-date">{dateText(scan.started)}</span>
        </>
      )}
      <div className="top-bar-buttons">
        {offersHistory && (
          <button
            className={inHistory ? 'button' : 'button quiet'}
            title={inHistory ? message('app.back-key') : message('app.history-key')}
            aria-keyshortcuts="h"
            onClick={toggleHistory}
          >
            {inHistory ? <ArrowLeft size={16} /> : <History size={16} />}{' '}
            {inHistory ? message('app.back') : message('common.history')}
          </button>
        )}
        {job && (
          <button className="button" onClick={showStart}>
            <ArrowLeft size={16} /> {message('app.back')}
          </button>
        )}
        {scan && !running && !inHistory && (
          <button className="button" onClick={showStart}>
            <Plus size={16} /> {message('common.new-scan')}
          </button>
        )}
        <button
          className="button quiet settings-button"
          aria-label={message('common.settings')}
          title={message('common.settings')}
          onClick={showSettings}
        >
          <Settings size={16} /> <span>{message('common.settings')}</span>
        </button>
      </div>
    </header>
  );
}
