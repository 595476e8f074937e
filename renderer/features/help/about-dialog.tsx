import { Fragment, useEffect, useState, type ReactNode } from 'react';
import type { About } from '../../../shared/desktop.ts';
import { bridge } from '../../ui/bridge.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { messageOf } from '../../ui/notify.ts';
import { visibleText } from '../../ui/text/path-parts.ts';
import { closeDialog } from '../../state/shown-dialog.ts';
import './about-dialog.css';

export function AboutDialog(): ReactNode {
  const [about, setAbout] = useState<About>();
  // Said here, because a notice would lie behind the dialog.
  const [status, setStatus] = useState('');
  useEffect(() => {
    bridge.request('get-about').then(setAbout, (error: unknown) => setStatus(messageOf(error)));
  }, []);

  function ask(name: 'copy-about' | 'show-log' | 'show-licences', done = ''): void {
    bridge.request(name).then(
      () => setStatus(done),
      (error: unknown) => setStatus(messageOf(error)),
    );
  }

  const facts = about && {
    Twinsift: about.version,
    ...about.versions,
    'Data folder': visibleText(about.dataFolder),
    Log: visibleText(about.logFile),
  };
  const buttons = (
    <>
      <span className="apart muted" role="status">
        {status}
      </span>
      <button className="button primary" data-first onClick={closeDialog}>
        Done
      </button>
    </>
  );
  return (
    <Dialog title="About Twinsift" onClose={closeDialog} buttons={buttons}>
      <p className="muted">
        Finds duplicate photos, videos and music, and removes them without costing a file. Nothing leaves this
        computer.
      </p>
      <dl className="about-facts">
        {Object.entries(facts ?? {}).map(([name, value]) => (
          <Fragment key={name}>
            <dt className="muted">{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
      </dl>
      <div className="button-row">
        <button className="button small" onClick={() => ask('copy-about', 'Copied.')}>
          Copy versions
        </button>
        <button className="button small" onClick={() => ask('show-log')}>
          Show log
        </button>
        <button className="button small" onClick={() => ask('show-licences')}>
          Licences
        </button>
      </div>
    </Dialog>
  );
}
