import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { message } from '../../../shared/messages/message.ts';
import { word } from '../../../shared/messages/word.ts';
import type { Scan } from '../../../shared/scan.ts';
import { refreshOverview, rescan } from '../../state/session.ts';
import { attempt } from '../../ui/notify.ts';
import { facts } from '../../ui/text/labels.ts';
import './banner.css';

export function UnfinishedBanner({ scan }: { scan: Scan }): ReactNode {
  if (scan.state === 'done') return null;

  return (
    <section className="banner" aria-label={message('review.unfinished-scan')}>
      <TriangleAlert size={18} />
      <p role="status">
        <strong>{message(`unfinished.${scan.state}.what`)}</strong>{' '}
        {facts(scan.error && word(scan.error), message(`unfinished.${scan.state}.next`))}
      </p>
      {scan.state === 'running' ? (
        <button className="button" onClick={() => attempt(refreshOverview)}>
          {message('common.refresh')}
        </button>
      ) : (
        <button className="button" onClick={() => attempt(() => rescan(scan.id))}>
          {message('common.scan-again')}
        </button>
      )}
    </section>
  );
}
