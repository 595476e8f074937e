import { FolderPlus, Images, Sparkles } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { bridge } from '../../ui/bridge.ts';
import { optionsOf, useDraft, WINDOW_SCAN_OPTIONS } from '../../state/draft.ts';
import { sizeProblem } from '../../ui/file-choice.ts';
import { attempt } from '../../ui/notify.ts';
import { startScan, useSession } from '../../state/session.ts';
import { CardOffers } from './card-offers.tsx';
import { FolderList } from './folder-list.tsx';
import { JobList } from './job-list.tsx';
import { LastFolders } from './last-folders.tsx';
import { pickFolders } from '../../state/pick-folders.ts';
import { RecentScans } from './recent-scans.tsx';
import { ScanOptionsForm } from './scan-options-form.tsx';
import './start-screen.css';

function SampleButton(): ReactNode {
  const [making, setMaking] = useState(false);
  const scanSample = async (): Promise<void> => {
    setMaking(true);
    try {
      const roots = [await bridge.request('make-sample-library')];
      // Without the settings, which could leave nothing of the sample to show.
      await startScan({ ...WINDOW_SCAN_OPTIONS, roots });
    } finally {
      setMaking(false);
    }
  };
  return (
    <button className="button big" disabled={making} onClick={() => attempt(scanSample)}>
      <Sparkles size={17} />{' '}
      {making ? message('start.making-the-sample') : message('start.try-a-sample-library')}
    </button>
  );
}

function DropZone(): ReactNode {
  return (
    <div className="drop-zone">
      <span className="emblem">
        <Images size={28} />
      </span>
      <h2>{message('home.free-space')}</h2>
      <p>{message('home.free-space-note')}</p>
      <p className="muted small-text">{message('home.drop-note')}</p>
      <div className="button-row">
        <button className="button primary big" onClick={() => attempt(pickFolders)}>
          <FolderPlus size={18} /> {message('start.add-folder')}
        </button>
        <SampleButton />
      </div>
    </div>
  );
}

function ChosenFolders(): ReactNode {
  const problem = useDraft(sizeProblem);
  const starting = useSession((session) => session.starting);
  return (
    <section className="card" aria-label={message('start.folders-to-scan')}>
      <FolderList />
      <ScanOptionsForm />
      <div className="button-row start-actions">
        <button className="button big" onClick={() => attempt(pickFolders)}>
          <FolderPlus size={18} /> {message('start.add-folder')}
        </button>
        <p role="alert" className="small-text">
          {problem}
        </p>
        <button
          className="button primary big"
          autoFocus
          disabled={starting || problem !== null}
          onClick={() => attempt(() => startScan(optionsOf(useDraft.getState()), { remember: true }))}
        >
          {starting ? message('common.starting') : message('start.find-duplicates')}
        </button>
      </div>
    </section>
  );
}

export function StartScreen(): ReactNode {
  const hasFolders = useDraft((draft) => draft.folders.length > 0);
  return (
    <main className="start-screen">
      <div className="start-column">
        <div className="start-heading">
          <h1>{message('home.title')}</h1>
          <p className="muted">{message('start.lead')}</p>
        </div>
        <div className="start-choices">
          {!hasFolders && <CardOffers />}
          {hasFolders ? <ChosenFolders /> : <DropZone />}
          {!hasFolders && <LastFolders />}
          <JobList />
        </div>
        <RecentScans />
      </div>
    </main>
  );
}
