import { Fragment, useEffect, useState, type ReactNode } from 'react';
import type { Diagnosis } from '../../../shared/desktop.ts';
import { sectionsOf } from '../../../shared/diagnosis.ts';
import { message } from '../../../shared/messages/message.ts';
import { closeDialog } from '../../state/shown-dialog.ts';
import { bridge } from '../../ui/bridge.ts';
import { Dialog } from '../../ui/dialog.tsx';
import { messageOf } from '../../ui/notify.ts';
import './about-dialog.css';

export function DoctorDialog(): ReactNode {
  const [diagnosis, setDiagnosis] = useState<Diagnosis>();
  /** Null once it is answered. */
  const [question, setQuestion] = useState<{ asksForFolder: boolean } | null>({ asksForFolder: false });
  const [status, setStatus] = useState('');
  const fail = (error: unknown): void => setStatus(messageOf(error));
  useEffect(() => {
    if (!question) return;
    void bridge
      .request('diagnose', question)
      .then((found) => (found && setDiagnosis(found), setStatus('')), fail)
      .then(() => setQuestion(null));
  }, [question]);

  const copy = (): void =>
    void bridge.request('copy-diagnosis').then(() => setStatus(message('about.copied')), fail);
  const buttons = (
    <>
      <span className="apart muted" role="status">
        {question ? message('doctor.running') : status}
      </span>
      <button
        className="button"
        disabled={question !== null}
        onClick={() => setQuestion({ asksForFolder: true })}
      >
        {message('doctor.other-folder')}
      </button>
      <button className="button" disabled={!diagnosis} onClick={copy}>
        {message('doctor.copy')}
      </button>
      <button className="button primary" data-first onClick={closeDialog}>
        {message('common.done')}
      </button>
    </>
  );
  return (
    <Dialog title={message('doctor.title')} wide onClose={closeDialog} buttons={buttons}>
      <p className="muted">{message('doctor.lead')}</p>
      {diagnosis &&
        sectionsOf(diagnosis).map(({ title, rows }) => (
          <section key={title} className="doctor-section" aria-label={title} tabIndex={0}>
            <h3>{title}</h3>
            <dl className="about-facts">
              {rows.map(({ name, text, isFine }) => (
                <Fragment key={name}>
                  <dt className="muted">{name}</dt>
                  <dd>{isFine ? text : <strong>{text}</strong>}</dd>
                </Fragment>
              ))}
            </dl>
          </section>
        ))}
    </Dialog>
  );
}
