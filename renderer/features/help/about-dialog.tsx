import { Fragment, useEffect, useState, type ReactNode } from 'react';
import type { About } from '../../../shared/desktop.ts';
import { message } from '../../../shared/messages/message.ts';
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
    [message('about.data-folder')]: visibleText(about.dataFolder),
    [message('about.log')]: visibleText(about.logFile),
  };
  const buttons = (
    <>
      <span className="apart muted" role="status">
        {status}
      </span>
      <button className="button primary" data-first onClick={closeDialog}>
        {message('common.done')}
      </button>
    </>
  );
  return (
    <Dialog title={message('about.title')} onClose={closeDialog} buttons={buttons}>
      <p className="muted">{message('about.lead')}</p>
      <dl className="about-facts">
        {Object.entries(facts ?? {}).map(([name, value]) => (
          <Fragment key={name}>
            <dt className="muted">{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
      </dl>
      <div className="button-row">
        <button className="button small" onClick={() => ask('copy-about', message('about.copied'))}>
          {message('about.copy-versions')}
        </button>
        <button className="button small" onClick={() => ask('show-log')}>
          {message('about.show-log')}
        </button>
        <button className="button small" onClick={() => ask('show-licences')}>
          {message('about.licences')}
        </button>
      </div>
    </Dialog>
  );
}
