import { CircleCheck, Info, TriangleAlert, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../shared/messages/message.ts';
import { dismiss, useNotices } from './notify.ts';
import './notices.css';

const ICONS = { done: CircleCheck, info: Info, problem: TriangleAlert };

export function Notices(): ReactNode {
  const notices = useNotices((state) => state.notices);
  return (
    <section className="notices" aria-label={message('common.notices')} aria-live="polite">
      {notices.map((notice) => {
        const Icon = ICONS[notice.tone];
        return (
          <div
            key={notice.text}
            className={`notice ${notice.tone}`}
            role={notice.tone === 'problem' ? 'alert' : undefined}
          >
            <Icon size={18} />
            <p>{notice.text}</p>
            {notice.action && (
              <button className="button small" onClick={notice.action.run}>
                {notice.action.label}
              </button>
            )}
            <button
              className="button quiet icon"
              aria-label={message('common.dismiss')}
              onClick={() => dismiss(notice)}
            >
              <X size={16} />
            </button>
          </div>
        );
      })}
    </section>
  );
}
