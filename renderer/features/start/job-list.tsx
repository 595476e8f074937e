import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { HOME_JOBS } from '../../state/home-jobs.ts';

export function JobList(): ReactNode {
  return (
    <ul className="job-list" aria-label={message('home.other-jobs')}>
      {Object.values(HOME_JOBS).map(({ icon: Icon, title, note, open }) => (
        <li key={title}>
          <button className="card entry job-entry" onClick={open}>
            <Icon size={22} strokeWidth={1.75} />
            <span className="entry-text">
              <strong>{message(title)}</strong>
              <span className="muted small-text">{message(note)}</span>
            </span>
            <ChevronRight size={18} />
          </button>
        </li>
      ))}
    </ul>
  );
}
